"""When a set is complete, for single and for multiple faults: Propositions 1, 2 and 6."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress, groupby
from operator import ne
from random import Random

import z3

import revsat
from revsat.circuit import Circuit
from revsat.circuit.gates import matches
from revsat.proofs.propositions import any_size
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import EXCITATION, Claim, Claims, Size, Twin, about
from revsat.proofs.symbolic.faulty_copies import (
    Bench,
    UnknownFault,
    any_function,
    one_of,
    optional,
)
from revsat.proofs.symbolic.terms import (
    Term,
    UnknownCircuit,
    after,
    all_of,
    any_of,
    every_input,
    lanes_of,
    takes_both_values,
    total,
    unknown_circuit,
    unknown_state,
)

GARBAGE = "The same, with an output unobserved."

_BITS = 8  # enough for the lanes of a listed circuit, and for the number of its faults


def one_vector(bench: Bench) -> Bench:
    return replace(bench, given=unknown_state("vector", bench.circuit.width, 1))


def excited_is_detected(words: str, bench: Bench) -> Claims:
    """The faulty copy answers wrongly just when the fault is excited, for any one vector.

    The claims that follow it may therefore speak of excitation, which is far cheaper.
    """
    single = one_vector(bench)
    for _, rows in groupby(single.rows, key=lambda row: row.fault.start):
        fault, excited = one_of(list(rows))
        yield Claim(
            words,
            [bench.circuit.valid, fault.exists],
            single.detecting([fault]) == excited,
            single.example(z3.BitVecVal(1, 1), [fault]),
        )


def _detecting(bench: Bench, circuit: Circuit) -> list[int]:
    """What `check` and `inject` answer, as numbers.

    First come a set of inputs that varies with the circuit, and for that set: whether it is called
    complete, and how many faults are counted and detected. Then for each of the bench's faults:
    whether the set misses it, and the inputs that detect it according to each function.
    """
    inputs, gates = replay.inputs(circuit), len(circuit.gates)
    some = Random(repr(circuit.gates)).sample(inputs, (len(inputs) + gates) // 2)
    graded, right = revsat.check(circuit, some, bench.model), circuit.run(inputs)
    checked = dict(revsat.check(circuit, inputs, bench.model).detections())
    numbers = [lanes_of(some), graded.complete, graded.faults, graded.detected]
    for unknown in (row.fault for row in bench.rows):
        output = bench.model == "stuck-at" and unknown.start == len(bench.circuit.gates)
        placed = output or unknown.start < gates
        fault = unknown.found(None, circuit, min(unknown.start, gates)) if placed else None
        if fault and fault.name in checked:
            wrong = map(ne, revsat.inject(circuit, fault.name, inputs), right)
            found = [inputs[index] for index in checked[fault.name]], compress(inputs, wrong)
            numbers += [fault.name in graded.undetected, *map(lanes_of, found)]
        else:
            numbers += [0, 0, 0]
    return numbers


def _real_detection(model: str, scope: Size) -> Claims:
    for words, circuit in scope.listed("`check` and `inject`"):
        bench = Bench(circuit, model)
        faults = [row.fault for row in bench.rows]
        numbers = circuit.tabulated(partial(_detecting, bench), 4 + 3 * len(faults), _BITS)
        some, complete, count, detected, *rows = numbers
        holds, missed = [], []
        for fault, first in zip(faults, range(0, len(rows), 3), strict=True):
            listed, checked, injected = rows[first : first + 3]
            lanes = z3.ZeroExt(_BITS - (1 << circuit.width), bench.detecting([fault]))
            right = z3.And(
                checked == lanes, injected == lanes, (listed == 1) == (some & lanes == 0)
            )
            holds.append(z3.Implies(fault.exists, right))
            missed.append(z3.If(fault.exists, listed, 0))
        existing = z3.Extract(_BITS - 1, 0, total((fault.exists, 1) for fault in faults))
        holds += [count == existing, (complete == 1) == (detected == count)]
        yield about(words, circuit, z3.And(*holds, detected + sum(missed) == count))


def _both_values(bench: Bench, tests: Term) -> Term:
    return takes_both_values([wire for state in bench.levels for wire in state], tests)


def proposition_1(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        bench = Bench(circuit)
        tests = bench.unknown_set()
        yield from excited_is_detected(words, bench)
        criterion = bench.excites(tests) == _both_values(bench, tests)
        yield Claim(words, [circuit.valid], criterion, bench.example(tests))
    yield from _real_detection("stuck-at", scope)
    yield from any_size.proposition_1()

    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        for level in range(circuit.depth + 1):
            states = circuit.subcircuit(0, level).run(example.vectors)
            replay.require(states and all(len(set(w)) == 2 for w in zip(*states, strict=True)))
        return f"each wire is 0 and 1 at every level, yet {replay.escape(example)}"

    yield Twin(
        _complete_with_garbage("stuck-at", unknown_circuit("NCT", 3, 1), _both_values), replayed
    )


def _wired(width: int, *pins: set[int]) -> UnknownCircuit:
    """NCT gates on just these wires. Saying where to look keeps the twins of four wires quick."""
    circuit = unknown_circuit("NCT", width, len(pins))
    placed = [
        gate.touches(wire) == (wire in wires)
        for gate, wires in zip(circuit.gates, pins, strict=True)
        for wire in range(width)
    ]
    return replace(circuit, valid=all_of([circuit.valid, *placed]))


def _complete_with_garbage(
    model: str, circuit: UnknownCircuit, criterion: Callable[[Bench, Term], Term]
) -> Claim:
    bench = Bench(circuit, model, garbage=True)
    tests = bench.unknown_set()
    premises = [bench.circuit.valid, criterion(bench, tests)]
    return Claim(GARBAGE, premises, bench.complete(tests), bench.example(tests))


def _any_stuck_wires(bench: Bench) -> tuple[list[UnknownFault], list[Term]]:
    """Any number of stuck-at faults, and the premises that there is one and no site has two."""
    faults = [optional(row.fault, f"fault{i}") for i, row in enumerate(bench.rows)]
    pairs = zip(faults[::2], faults[1::2], strict=True)
    return faults, [
        bench.circuit.valid,
        any_of(fault.exists for fault in faults),
        all_of(z3.Not(z3.And(at_0.exists, at_1.exists)) for at_0, at_1 in pairs),
    ]


def _exciting_the_last(bench: Bench, faults: list[UnknownFault]) -> Term:
    last = bench.rows[0].excited
    for fault, row in zip(faults, bench.rows, strict=True):
        last = z3.If(fault.exists, row.excited, last)
    return last


def proposition_2(scope: Size) -> Claims:
    """A complete set has a vector that excites the last of the faults, and that one shows them."""
    for words, circuit in scope.circuits():
        bench = Bench(circuit)
        single, tests = one_vector(bench), bench.unknown_set()
        faults, premises = _any_stuck_wires(bench)
        yield from excited_is_detected(words, bench)
        yield Claim(
            words,
            [*premises, bench.excites(tests)],
            _exciting_the_last(bench, faults) & tests != 0,
            bench.example(tests, faults),
        )
        yield Claim(
            words,
            [*premises, _exciting_the_last(single, faults) == 1],
            single.detecting(faults) == 1,
            single.example(z3.BitVecVal(1, 1), faults),
        )
    yield from any_size.proposition_2()
    yield _double_fault(GARBAGE, Bench(unknown_circuit("NCT", 3, 2), garbage=True))
    yield _double_fault(
        "The same, with an input held constant.",
        Bench(_wired(4, {0, 1, 2}, {0, 2, 3}), constant=True),
    )


def _double_fault(words: str, bench: Bench) -> Twin:
    """The faults must be testable together, or the counterexample would be too cheap."""
    tests = bench.unknown_set()
    faults, premises = _any_stuck_wires(bench)
    detecting = bench.detecting(faults)
    two = total((fault.exists, 1) for fault in faults) == 2
    premises += [bench.complete(tests), two, detecting != 0]
    claim = Claim(words, premises, detecting & tests != 0, bench.example(tests, faults))
    return Twin(claim, replay.escape_from_complete_set)


def proposition_6(scope: Size) -> Claims:
    """Faults of one wrong pattern show that all are needed; any wrong function, that they do."""
    for words, circuit in scope.circuits():
        bench = Bench(circuit, "cell")
        yield from excited_is_detected(words, bench)
        tests = bench.unknown_set()
        for index in range(len(circuit.gates)):
            fault = any_function(circuit, index)
            yield Claim(
                words,
                [circuit.valid, bench.excites(tests), fault.exists],
                bench.detecting([fault]) & tests != 0,
                bench.example(tests, [fault]),
            )
    yield from _real_detection("cell", scope)
    yield from any_size.proposition_6()

    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        for index, gate in enumerate(circuit.gates):
            states = Circuit(circuit.wires, circuit.gates[:index]).run(example.vectors)
            seen = {tuple(state[wire] for wire in gate.wires) for state in states}
            replay.require(len(seen) == 1 << len(gate.wires))
        return f"each gate sees every pattern, yet {replay.escape(example)}"

    yield Twin(
        _complete_with_garbage("cell", _wired(4, {0, 3}, {1, 2, 3}), Bench.excites), replayed
    )


def _several_cells(
    words: str, bench: Bench, premise: Callable[[list[UnknownFault]], Term]
) -> Claim:
    tests = bench.unknown_set()
    faults = [any_function(bench.circuit, index) for index in range(len(bench.circuit.gates))]
    return Claim(
        words,
        [bench.circuit.valid, bench.excites(tests), premise(faults)],
        bench.detecting(faults) & tests != 0,
        bench.example(tests, faults),
    )


def multiple_cells(scope: Size) -> Claims:
    wires = range(scope.wires)

    def last_is_irreversible(faults: list[UnknownFault]) -> Term:
        verdict = z3.BoolVal(False)
        for fault in faults:
            answers = after(fault.effect, every_input(scope.wires))
            lost = any_of(matches(answers, wires, p) == 0 for p in range(1 << scope.wires))
            verdict = z3.If(fault.exists, lost, verdict)
        return verdict

    for words, circuit in scope.circuits(EXCITATION["cell"]):
        yield _several_cells(words, Bench(circuit, "cell"), last_is_irreversible)
    yield from any_size.multiple_cells()

    bench = Bench(unknown_circuit("NCT", 3, 2), "cell")
    claim = _several_cells(
        "The same, for every multiple cell fault that changes the circuit's function.",
        bench,
        lambda faults: bench.detecting(faults) != 0,
    )
    yield Twin(claim, partial(replay.escape_from_complete_set, model="cell"))
