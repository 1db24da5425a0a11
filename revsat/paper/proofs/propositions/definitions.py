"""That revsat's gates and faults are the paper's, and the two properties of reversibility."""

from dataclasses import replace
from itertools import chain, permutations, product
from math import comb

import z3

from revsat.circuit import Circuit, Fredkin, Gate, Peres, TableGate, Toffoli
from revsat.circuit.gates import matches
from revsat.errors import counted
from revsat.faults import effects
from revsat.paper.proofs.propositions import any_size
from revsat.paper.proofs.results import Counterexample
from revsat.paper.proofs.symbolic import replay
from revsat.paper.proofs.symbolic.claims import Claim, Claims, Size, Twin
from revsat.paper.proofs.symbolic.faulty_copies import Bench
from revsat.paper.proofs.symbolic.terms import (
    Table,
    Term,
    after,
    all_of,
    differing,
    library_gates,
    size,
    unknown_circuit,
    unknown_state,
    wire_names,
)


def _same(one: list[Term], other: list[Term]) -> Term:
    return differing(one, other) == 0


def _flips_when(gate: Toffoli, state: list[Term], active: Term) -> list[Term]:
    return [z3.If(active, ~bit, bit) if w == gate.target else bit for w, bit in enumerate(state)]


def gates(scope: Size) -> Claims:
    state = unknown_state("state", scope.wires, 1)
    [unknown] = (circuit := unknown_circuit("NCT", scope.wires, 1)).gates
    library = library_gates("NCT", range(scope.wires))
    words = f"every NCT gate on {counted(scope.wires, 'wire')}"
    # The unknown gate must leave none out, or "all circuits" would mean fewer.
    placed = sum(scope.wires * comb(scope.wires - 1, controls) for controls in range(3))
    yield Claim(words, [], z3.BoolVal(len(set(library)) == placed))
    for (chosen, _), gate in zip(unknown.options, library, strict=True):
        wanted = _flips_when(gate, state, all_of(state[wire] == 1 for wire in gate.controls))
        yield Claim(words, [circuit.valid, chosen], _same(circuit.run(state), wanted))

    state = unknown_state("state", 4, 1)
    tables = [TableGate((2, 0), table) for table in permutations(range(4))]
    lookups = [Table(g.wires, [z3.BitVecVal(image, 2) for image in g.table]) for g in tables]
    yield Claim(
        "every table gate of 2 pins",
        [],
        all_of(
            _same(after(gate.apply, state), after(lookup.apply, state))
            for gate, lookup in zip(tables, lookups, strict=True)
        ),
    )
    others: list[Gate] = [*tables, Peres(0, 1, 2), Peres(0, 1, 2, inverted=True)]
    for signs in chain.from_iterable(product("+-", repeat=count) for count in range(4)):
        controls = tuple(range(len(signs)))
        negative = frozenset(wire for wire in controls if signs[wire] == "-")
        others.append(Toffoli(controls, 3, negative))
        if len(controls) < 3:
            others.append(Fredkin(controls, (2, 3), negative))
    yield Claim(
        "the inverses of those tables, and of Toffoli, Fredkin and Peres gates of up to 4 pins",
        [],
        all_of(_same(after(g.inverse().apply, after(g.apply, state)), state) for g in others),
    )
    yield _either_control()


def _either_control() -> Twin:
    bench = Bench(unknown_circuit("NCT", 3, 1), given=unknown_state("state", 3, 1))
    chosen, gate = bench.circuit.gates[0].options[-1]
    assert isinstance(gate, Toffoli)
    a, b = (bench.inputs[wire] == 1 for wire in gate.controls)

    def replayed(example: Counterexample) -> str:
        [vector] = example.vectors
        replay.require(example.responses == [vector] and "1" in [vector[c] for c in gate.controls])
        return "a control is 1 and the target stays"

    claim = Claim(
        "A Toffoli gate flips its target when either control is 1.",
        [bench.circuit.valid, chosen],
        _same(bench.states[-1], _flips_when(gate, bench.inputs, z3.Or(a, b))),
        bench.example(z3.BitVecVal(1, 1), []),
    )
    return Twin(claim, replayed)


def faults(scope: Size) -> Claims:
    state, names = unknown_state("state", scope.wires, 1), wire_names(scope.wires)
    wires = counted(scope.wires, "wire")
    fixed = []
    for wire, stuck in product(range(scope.wires), (0, 1)):
        wanted = [z3.BitVecVal(stuck, 1) if w == wire else bit for w, bit in enumerate(state)]
        fault = effects.stuck_at(Circuit(names), 0, wire, stuck)
        fixed.append(_same(after(fault.effect, state), wanted))
    yield Claim(f"every stuck-at fault on {wires}", [], all_of(fixed))

    wrong = []
    for gate in library_gates("NCT", range(scope.wires)):
        right, patterns = after(gate.apply, state), range(1 << len(gate.wires))
        pins = z3.Concat(z3.BitVecVal(0, 1), *(state[wire] for wire in reversed(gate.wires)))
        for pattern, flips in product(patterns, patterns[1:]):
            flipped = {wire for pin, wire in enumerate(gate.wires) if flips >> pin & 1}
            seen = pins == pattern
            wanted = [z3.If(seen, ~b, b) if w in flipped else b for w, b in enumerate(right)]
            fault = effects.cell(Circuit(names, (gate,)), 0, pattern, flips)
            wrong.append(_same(after(fault.effect, state), wanted))
    yield Claim(f"every wrong answer of every NCT gate on {wires}", [], all_of(wrong))

    bench = Bench(unknown_circuit("NCT", 2, 1))
    tests = bench.unknown_set()
    claim = Claim(
        "A stuck-at fault changes the response to every vector.",
        [bench.circuit.valid, size(tests) == 1],
        bench.complete(tests),
        bench.example(tests),
    )
    yield Twin(claim, lambda example: replay.escape_from(1, example))


def controllability(scope: Size) -> Claims:
    """No two inputs meet at a level; there being as many states as inputs, each is reached."""
    one, other = (unknown_state(name, scope.wires, 1) for name in ("one", "other"))
    for words, circuit in scope.circuits():
        ones, others = (Bench(circuit, given=vector).levels for vector in (one, other))
        apart = all_of(z3.Not(_same(a, b)) for a, b in zip(ones, others, strict=True))
        yield Claim(words, [circuit.valid, z3.Not(_same(one, other))], apart)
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
            [circuit.valid, z3.Not(_same(state, changed))],
            all_of(z3.Not(_same(rest.run(state), rest.run(changed))) for rest in rests),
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
