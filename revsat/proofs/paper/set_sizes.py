"""The upper bounds of Propositions 3 and 7. Every bound is the value that `theory.bounds` gives."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil

import z3

from revsat.encoding.terms import (
    TABLE_PINS,
    Term,
    all_of,
    any_of,
    lane,
    size,
    total,
    unknown_circuit,
    unknown_state,
)
from revsat.proofs.paper import any_size, replay
from revsat.proofs.paper.bench import Bench
from revsat.proofs.paper.claims import (
    Claim,
    Claims,
    Size,
    Twin,
    bound_of,
    counted,
    gate_sizes,
    no_set_of,
)
from revsat.proofs.paper.results import Counterexample
from revsat.theory import bounds
from revsat.theory.bounds import Sizes

LOWERED = "The same, with one vector fewer."
_LEMMAS = {"stuck-at": "Lemma 1", "cell": "Lemma 2"}
_SITE_BITS = 64


def _bound(model: str, part: str, wires: int, sizes: Sizes) -> int:
    if model == "cell":
        return bounds.cell_bounds(wires, sizes)[part]
    return bounds.stuck_at_bounds(wires, sum(sizes.values()), sizes)[part]


def _bound_for(bench: Bench, part: str) -> Term:
    return bound_of(bench.circuit, partial(_bound, bench.model, part, bench.circuit.width))


def _any_depth(model: str, wires: int) -> str:
    return f"any depth on {counted(wires, 'wire')}, given {_LEMMAS[model]}"


def _condition_widths(model: str, wires: int) -> range:
    """On how many wires a fault's condition may lie. With k, 2^(n-k) inputs detect it."""
    return range(1, wires + 1 if model == "cell" else 2)


def any_vectors(words: str, bench: Bench, fewer: int = 0) -> Claim:
    tests = bench.unknown_set()
    enough = size(tests) >= _bound_for(bench, "a") - fewer
    return Claim(words, [bench.circuit.valid, enough], bench.excites(tests), bench.example(tests))


def pigeonhole(model: str, wires: int) -> Iterator[Claim]:
    """So many vectors cannot all avoid the inputs that detect a fault."""
    tests, row = z3.BitVecs("tests detecting", 1 << wires)
    for widest in _condition_widths(model, wires):
        enough = size(tests) >= _bound(model, "a", wires, {widest: 1})
        premises = [enough, size(row) >= 1 << wires - widest]
        yield Claim(_any_depth(model, wires), premises, tests & row != 0)


def one_vector_fewer(model: str, library: str) -> Twin:
    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        bound = _bound(model, "a", circuit.width, replay.sizes(circuit))
        return replay.escape_from(bound - 1, example)

    bench = Bench(unknown_circuit(library, 3, 1), model)
    claim = any_vectors(LOWERED, bench, fewer=1)
    return Twin(
        replace(claim, premises=[*claim.premises, bench.circuit.gates[0].present]), replayed
    )


def _part_a(model: str, scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        yield any_vectors(words, Bench(circuit, model))
    yield from pigeonhole(model, scope.wires)
    yield one_vector_fewer(model, "NCT")


proposition_3a = partial(_part_a, "stuck-at")
proposition_7a = partial(_part_a, "cell")


def _level_vectors(words: str, bench: Bench, levels: int) -> Claim:
    """Lane 0 is all 0, and lane 1 + j is its complement at level j: all 1, for level 0.

    The lanes of levels past the depth repeat the last, so there are d + 2 vectors at most.
    """
    tests = z3.BitVecVal((1 << levels + 1) - 1, bench.inputs[0].size())
    premises = [bench.circuit.valid, *(z3.Not(lane(wire, 0)) for wire in bench.inputs)]
    for level, state in enumerate(bench.levels):
        premises += [lane(wire, 1 + level) != lane(wire, 0) for wire in state]
    return Claim(words, premises, bench.excites(tests), bench.example(tests))


def proposition_3b(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        levels = len(circuit.gates) + 1
        bench = Bench(circuit, given=unknown_state("vectors", scope.wires, levels + 1))
        yield _level_vectors(words, bench, levels)
    yield from any_size.proposition_3b()

    def replayed(example: Counterexample) -> str:
        replay.require(example.circuit.depth == 1 and example.vectors == ("00", "11"))
        return replay.escape(example)

    bench = Bench(unknown_circuit("NCT", 2, 1), given=unknown_state("vectors", 2, 3))
    yield Twin(_level_vectors("The same, without the last level's vector.", bench, 1), replayed)


def _good_vector(words: str, bench: Bench, extra: int = 0) -> Claim:
    """Some vector covers as many of the open faults as the average vector does, plus `extra`.

    That is half of them for stuck-at faults, and the paper's l - floor(sum of 2^-k over the
    covered faults) for cell faults.
    """
    tests, inputs = bench.unknown_set(), 1 << bench.circuit.width
    rows = [(z3.And(r.fault.exists, r.excited & tests == 0), r) for r in bench.rows]
    if bench.model == "cell":
        covered = total((z3.And(r.fault.exists, z3.Not(left)), r.share) for left, r in rows)
        gates = total((gate.present, 1) for gate in bench.circuit.gates)
        promised = gates - z3.LShR(covered, bench.circuit.width)
    else:
        promised = z3.LShR(total((left, 1) for left, _ in rows) + 1, 1)
    gains = (
        total((z3.And(left, lane(r.excited, vector)), 1) for left, r in rows)
        for vector in range(inputs)
    )
    return Claim(
        words,
        [bench.circuit.valid, any_of(left for left, _ in rows)],
        any_of(gain >= promised + extra for gain in gains),
        bench.example(tests),
    )


def _averaging(model: str, wires: int) -> Iterator[Claim]:
    """The gains of all vectors add up to the shares of the open faults, so one meets the mean.

    The sum is 0 with no open faults, and each further fault keeps it right.
    """
    words = f"the step at {_any_depth(model, wires)}, by induction on the open faults"
    gains = [z3.Int(f"gain{vector}") for vector in range(1 << wires)]
    hits = [z3.Int(f"detects{vector}") for vector in range(1 << wires)]
    shares, share = z3.Ints("shares share")
    balanced = z3.Sum(gains) == shares
    grown = z3.Sum([gain + hit for gain, hit in zip(gains, hits, strict=True)])
    yield Claim(words, [balanced, z3.Sum(hits) == share], grown == shares + share)
    yield Claim(words, [balanced], any_of(gain * len(gains) >= shares for gain in gains))


def _one_fault_more(model: str) -> Twin:
    def replayed(example: Counterexample) -> str:
        inputs = replay.inputs(example.circuit)
        rows = [r for r in replay.table(example.circuit, model) if r.isdisjoint(example.vectors)]
        best = max(sum(vector in row for row in rows) for vector in inputs)
        replay.require(rows and best == -(-sum(map(len, rows)) // len(inputs)))
        return f"with {counted(len(rows), 'fault')} open, no vector covers more than {best}"

    bench = Bench(unknown_circuit("NCT", 2, 2), model)
    claim = _good_vector("Some vector always covers one fault more than the step says.", bench, 1)
    premises = [*claim.premises, bench.circuit.gates[-1].present, bench.unknown_set() != 0]
    return Twin(replace(claim, premises=premises), replayed)


def proposition_3c(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        yield _good_vector(f"the step on {words}", Bench(circuit))
    yield from _averaging("stuck-at", scope.wires)

    sites = z3.Int("sites")
    left = [2 * sites, *(z3.Int(f"open{step}") for step in range(1, _SITE_BITS + 3))]
    halving = [z3.And(later >= 0, 2 * later <= earlier) for earlier, later in pairwise(left)]
    done = []
    for bits in range(1, _SITE_BITS + 1):
        fewest, most = 1 << bits - 1, (1 << bits) - 1
        steps = min(_bound("stuck-at", "c", 1, {1: count - 1}) for count in (fewest, most))
        done.append(z3.Implies(sites <= most, left[steps] == 0))
    words = f"the count of steps for fewer than 2^{_SITE_BITS} fault sites"
    yield Claim(words, [sites >= 1, *halving], all_of(done))
    yield _one_fault_more("stuck-at")


def _none_smaller(part: str) -> Twin:
    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        needed = replay.minimum(circuit, "cell")
        replay.require(needed >= _bound("cell", part, circuit.width, replay.sizes(circuit)))
        return f"no set of fewer than {needed} vectors is complete"

    bench = Bench(unknown_circuit("NCT", 2, 1), "cell")
    lowered = _bound("cell", part, 2, {2: 1}) - 1
    claim = Claim(
        LOWERED,
        [bench.circuit.valid, bench.circuit.gates[0].sized(2)],
        z3.Not(no_set_of(lowered, bench)),
        bench.example(z3.BitVecVal(0, 4), []),
    )
    return Twin(claim, replayed)


def proposition_7b(scope: Size) -> Claims:
    """Any one vector, and then the first input that excites each fault that this one leaves."""
    for words, circuit in scope.circuits():
        bench = Bench(circuit, "cell")
        tests = first = bench.unknown_set("first")
        for row in bench.rows:
            left = z3.And(row.fault.exists, row.excited & first == 0)
            tests = tests | z3.If(left, row.excited & -row.excited, 0)
        yield Claim(
            words,
            [circuit.valid, size(first) == 1],
            z3.And(bench.excites(tests), size(tests) <= _bound_for(bench, "b")),
            bench.example(tests),
        )
    yield _none_smaller("b")


def _steps_suffice(words: str, part: str, sizes: Sizes) -> Claim:
    """However the steps fall among the gates, the bound's number of them leaves no fault open.

    Z3 is told how many faults may be open after each step, and checks that no more are.
    """
    most = [bounds.cell_faults(sizes)]
    for _ in range(_bound("cell", part, TABLE_PINS, sizes)):
        most.append(most[-1] - _least_gain(most[-1], sizes))
    left = {pins: z3.Int(f"open_in_gates_of_{pins}_pins") for pins in sizes}
    gain, count = z3.Int("gain"), sum(left.values())
    weight = sum(faults * (1 << TABLE_PINS - pins) for pins, faults in left.items())
    premises = [z3.And(left[pins] >= 0, left[pins] <= sizes[pins] << pins) for pins in sizes]
    kept = (z3.Implies(count <= one, count - gain <= other) for one, other in pairwise(most))
    return Claim(
        words, [*premises, gain * (1 << TABLE_PINS) >= weight], z3.And(*kept, most[-1] == 0)
    )


def _least_gain(left: int, sizes: Sizes) -> int:
    """A step promises least when the open faults fill the widest gates."""
    weight = Fraction(0)
    for pins in sorted(sizes, reverse=True):
        here = min(left, sizes[pins] << pins)
        weight, left = weight + Fraction(here, 1 << pins), left - here
    return ceil(weight)


def _counting(part: str, gates: int) -> Iterator[Claim]:
    words = f"the count of steps for up to {counted(gates, 'gate')} of up to {TABLE_PINS} pins"
    return (_steps_suffice(words, part, sizes) for sizes in gate_sizes(gates, TABLE_PINS) if sizes)


def proposition_7c(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        yield _good_vector(f"the step on {words}", Bench(circuit, "cell"))
    yield from _averaging("cell", scope.wires)
    yield from _counting("c", 2 * scope.gates)
    yield _none_smaller("c")


def iterated_bound(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        yield _good_vector(f"the step on {words}", Bench(circuit, "cell"))
    yield from _averaging("cell", scope.wires)
    yield from _counting("iterated", 2 * scope.gates)
    million = {3: 10**6}
    steps = _bound("cell", "iterated", 64, million)
    words = f"the count of {steps} steps for a million gates of 3 pins"
    yield _steps_suffice(words, "iterated", million)
    yield _one_fault_more("cell")
