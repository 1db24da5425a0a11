"""The bounds that come from a greedy argument: Propositions 3c and 7c, and the iterated bound.

Each has two halves. The *step* says that some vector covers so many of the open faults, and the
*count* that so many such steps leave none.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil

import z3

from revsat.errors import counted
from revsat.paper import bounds
from revsat.paper.bounds import Sizes
from revsat.paper.proofs.propositions.set_sizes import any_depth, none_smaller, paper_bound
from revsat.paper.proofs.results import Counterexample
from revsat.paper.proofs.symbolic import replay
from revsat.paper.proofs.symbolic.claims import Claim, Claims, Size, Twin, gate_sizes
from revsat.paper.proofs.symbolic.faulty_copies import Bench
from revsat.paper.proofs.symbolic.terms import (
    TABLE_PINS,
    all_of,
    any_of,
    lane,
    total,
    unknown_circuit,
)

_SITE_BITS = 64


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
    words = f"the step at {any_depth(model, wires)}, by induction on the open faults"
    gains = [z3.Int(f"gain{vector}") for vector in range(1 << wires)]
    hits = [z3.Int(f"detects{vector}") for vector in range(1 << wires)]
    shares, share = z3.Ints("shares share")
    balanced = z3.Sum(gains) == shares
    grown = z3.Sum([gain + hit for gain, hit in zip(gains, hits, strict=True)])
    yield Claim(words, [balanced, z3.Sum(hits) == share], grown == shares + share)
    yield Claim(words, [balanced], any_of(gain * len(gains) >= shares for gain in gains))


def _step(model: str, scope: Size) -> Iterator[Claim]:
    for words, circuit in scope.circuits():
        yield _good_vector(f"the step on {words}", Bench(circuit, model))
    yield from _averaging(model, scope.wires)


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
    yield from _step("stuck-at", scope)

    sites = z3.Int("sites")
    left = [2 * sites, *(z3.Int(f"open{step}") for step in range(1, _SITE_BITS + 3))]
    halving = [z3.And(later >= 0, 2 * later <= earlier) for earlier, later in pairwise(left)]
    done = []
    for bits in range(1, _SITE_BITS + 1):
        fewest, most = 1 << bits - 1, (1 << bits) - 1
        steps = min(paper_bound("stuck-at", "c", 1, {1: count - 1}) for count in (fewest, most))
        done.append(z3.Implies(sites <= most, left[steps] == 0))
    words = f"the count of steps for fewer than 2^{_SITE_BITS} fault sites"
    yield Claim(words, [sites >= 1, *halving], all_of(done))
    yield _one_fault_more("stuck-at")


def _steps_suffice(words: str, part: str, sizes: Sizes) -> Claim:
    """However the steps fall among the gates, the bound's number of them leaves no fault open.

    Z3 is told how many faults may be open after each step, and checks that no more are.
    """
    most = [bounds.cell_faults(sizes)]
    for _ in range(paper_bound("cell", part, TABLE_PINS, sizes)):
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
    yield from _step("cell", scope)
    yield from _counting("c", 2 * scope.gates)
    yield none_smaller("c")


def iterated_bound(scope: Size) -> Claims:
    yield from _step("cell", scope)
    yield from _counting("iterated", 2 * scope.gates)
    million = {3: 10**6}
    steps = paper_bound("cell", "iterated", 64, million)
    words = f"the count of {steps} steps for a million gates of 3 pins"
    yield _steps_suffice(words, "iterated", million)
    yield _one_fault_more("cell")
