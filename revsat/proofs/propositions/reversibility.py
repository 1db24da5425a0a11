"""The two properties of reversible circuits on which all else rests."""

from dataclasses import replace
from functools import partial

import z3

from revsat.circuit import Circuit
from revsat.circuit.gates import matches
from revsat.proofs.propositions import any_size
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import Claim, Claims, Size, Twin, about, outputs_of
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    all_of,
    every_input,
    same,
    size,
    unknown_circuit,
    unknown_state,
)


def controllability(scope: Size) -> Claims:
    """No two inputs meet at a level; there being as many states as inputs, each is reached."""
    one, other = (unknown_state(name, scope.wires, 1) for name in ("one", "other"))
    for words, circuit in scope.circuits():
        ones, others = (Bench(circuit, given=vector).levels for vector in (one, other))
        apart = all_of(z3.Not(same(a, b)) for a, b in zip(ones, others, strict=True))
        yield Claim(words, [circuit.valid, z3.Not(same(one, other))], apart)
    for words, circuit in scope.listed("`Circuit.run` in both directions"):
        inputs = every_input(circuit.width)
        outputs, origins = (
            circuit.tabulated(
                partial(outputs_of, backwards=backwards), len(inputs), inputs[0].size()
            )
            for backwards in (False, True)
        )
        both = z3.And(same(outputs, circuit.run(inputs)), same(circuit.run(origins), inputs))
        yield about(words, circuit, both)
    yield from any_size.controllability()

    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        states = set(replay.inputs(Circuit(circuit.wires)))
        unreached = states.difference(circuit.run(replay.inputs(circuit)))
        replay.require(unreached)
        return f"no input gives the outputs {min(unreached)}"

    bench = Bench(unknown_circuit("NCT", 2, 1), constant=True)
    claim = Claim(
        "The same, with an input held constant.",
        [bench.circuit.valid, bench.circuit.gates[0].sized(2)],
        all_of(matches(bench.states[-1], (0, 1), state) != 0 for state in range(4)),
        bench.example(z3.BitVecVal(-1, 4), []),
    )
    yield Twin(claim, replayed)


def observability(scope: Size) -> Claims:
    state, changed = (unknown_state(name, scope.wires, 1) for name in ("state", "changed"))
    for words, circuit in scope.circuits():
        top = len(circuit.gates)
        rests = [circuit.subcircuit(level, top) for level in range(top + 1)]
        yield Claim(
            words,
            [circuit.valid, z3.Not(same(state, changed))],
            all_of(z3.Not(same(rest.run(state), rest.run(changed))) for rest in rests),
        )
    yield from any_size.observability()

    def replayed(example: Counterexample) -> str:
        [fault], circuit = example.faults, example.circuit
        states = Circuit(circuit.wires, circuit.gates[: fault.start]).run(example.vectors)
        bare = Circuit(circuit.wires)
        moved = Counterexample(bare, tuple(states), (replace(fault, start=0, stop=0),))
        replay.require(moved.faulty_responses != moved.responses)
        return f"the fault changes the state, yet {replay.escape(example)}"

    bench = Bench(unknown_circuit("NCT", 3, 1), garbage=True)
    tests = bench.unknown_set()
    shown = [
        replace(r.fault, exists=z3.And(bench.misses(r, tests), r.excited & tests != 0))
        for r in bench.rows
    ]
    claim = Claim(
        "The same, with an output unobserved.",
        [bench.circuit.valid, size(tests) == 1],
        all_of(z3.Not(fault.exists) for fault in shown),
        bench.example(tests, shown, at_most=1),
    )
    yield Twin(claim, replayed)
