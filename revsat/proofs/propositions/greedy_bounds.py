"""The bounds that come from a greedy argument: Propositions 3c and 7c, and the iterated bound.

Each has two halves. The *step* says that some vector covers so many of the open faults, and the
*count* that so many such steps leave none.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, product
from math import ceil

import z3

import revsat
from revsat.circuit.vectors import sliced
from revsat.errors import counted, in_words
from revsat.paper import bounds
from revsat.paper.bounds import Sizes
from revsat.proofs.propositions.set_sizes import (
    Builder,
    by_method,
    none_smaller,
    paper_bound,
    real_set,
)
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import EXCITATION, Claim, Claims, Size, Twin, gate_sizes
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    TABLE_PINS,
    Term,
    all_of,
    any_of,
    lane,
    takes_both_values,
    total,
    unknown_circuit,
)

_SITE_BITS = 64
_WIDE, _LONG = (8, 16, 64), 100  # wires and gates
_STEP_FEWER = "with one step fewer"
_STEP_WIRES = 3  # 70 sets of inputs can detect a stuck-at fault; on 4 wires, 12,870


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


def _at_any_depth(model: str, wires: int) -> Iterator[Claim]:
    """The step for a circuit of any gates and any depth, with any of its faults open.

    All that matters of a fault is which inputs detect it. Each state reaches its site from just one
    input, so those are one of a few sets. The unknowns are how many open faults each set detects.
    """
    words = f"the step at any depth on {counted(wires, 'wire')}"
    words += f", given controllability and {EXCITATION[model]}"
    inputs = range(1 << wires)
    bench = Bench(unknown_circuit("NCT", wires, 1), model)
    claim = Claim(words, [bench.circuit.valid], bench.shared_evenly())
    yield claim.but_not(
        replace(bench, constant=True).shared_evenly(), "with an input held constant"
    )

    rows = (row for share in {r.share for r in bench.rows} for row in combinations(inputs, share))
    left = {row: z3.Real("open_for_" + "_".join(map(str, row))) for row in rows}
    gains = [sum(count for row, count in left.items() if vector in row) for vector in inputs]
    # A gate's cell faults weigh 1 in all, so the open ones weigh l less the weight of the covered.
    weight = sum(count * len(row) for row, count in left.items()) / len(inputs)
    premises = [*(count >= 0 for count in left.values()), weight > 0]
    claim = Claim(words, premises, any_of(gain >= weight for gain in gains))
    yield claim.but_not(any_of(gain > weight for gain in gains), "for a vector that covers more")


def _step(model: str, scope: Size) -> Iterator[Claim]:
    for words, circuit in scope.circuits(EXCITATION[model]):
        yield _good_vector(f"the step on {words}", Bench(circuit, model))
    yield from _at_any_depth(model, min(scope.wires, _STEP_WIRES))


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


def _real_count(lengths: range) -> Claim:
    """The sites are shared out among the wires and the gates of each size, in several ways."""
    wrong = 0
    for length, wires, pins in product(lengths, (1, 2, *_WIDE), range(1, TABLE_PINS + 2)):
        for sites in (1 << length - 1, (1 << length) - 1):
            gates, rest = divmod(sites - wires, pins)
            sizes = Counter({pins: gates}) + Counter({1: rest})
            wrong += gates >= 0 and paper_bound("stuck-at", "c", wires, sizes) != length + 1
    words = "`stuck_at_bounds` gives that count at each power of 2 and just below it"
    return Claim(f"{words}, on 1 to {max(_WIDE)} wires", [], z3.IntVal(wrong) == 0)


def _on_a_wide_circuit(greedy: Builder, wires: int) -> Claim:
    """On 3 wires, almost any set is within the bound. Here only a good one is."""
    circuit = revsat.random_circuit(wires, _LONG)
    vectors = greedy(circuit)
    bound = paper_bound("stuck-at", "c", wires, replay.sizes(circuit))
    state = [z3.BitVecVal(lanes, max(len(vectors), 1)) for lanes in sliced(vectors, wires)]
    values = list(state)
    for gate in circuit.gates:
        gate.apply(state)
        values += [state[wire] for wire in gate.wires]
    holds = takes_both_values({value.get_id(): value for value in values}.values(), -1)
    words = f"`--method greedy` on one random circuit of {_LONG} gates"
    words += f" for each of {in_words([*map(str, _WIDE)])} wires"
    return Claim(
        f"{words}, given {EXCITATION['stuck-at']}", [], z3.And(holds, len(vectors) <= bound)
    )


def proposition_3c(scope: Size) -> Claims:
    yield from _step("stuck-at", scope)

    sites = z3.Int("sites")
    left = [2 * sites, *(z3.Int(f"open{step}") for step in range(1, _SITE_BITS + 3))]
    halving = [z3.And(later >= 0, 2 * later <= earlier) for earlier, later in pairwise(left)]
    lengths = range(1, _SITE_BITS + 1)

    def none_left(fewer: int) -> Term:
        return all_of(z3.Implies(sites < 1 << n, left[n + 1 - fewer] == 0) for n in lengths)

    words = f"the count of steps for fewer than 2^{_SITE_BITS} fault sites, given the step"
    claim = Claim(words, [sites >= 1, *halving], none_left(0))
    yield claim.but_not(none_left(1), _STEP_FEWER)
    yield _real_count(lengths)
    greedy = partial(by_method, "greedy", "stuck-at")
    single = Size(scope.wires, 1)  # longer circuits on so few wires would show no more
    yield from real_set("`--method greedy`", "stuck-at", "c", single, greedy)
    yield from (_on_a_wide_circuit(greedy, wires) for wires in _WIDE)
    yield _one_fault_more("stuck-at")


def _steps_suffice(words: str, part: str, sizes: Sizes) -> Claim:
    """However the steps fall among the gates, the bound's number of them leaves no fault open.

    Z3 is told how many faults may be open after each step, and checks that no more are. The count
    does not depend on the wires, but it assumes the step, which is proved only where it says.
    """
    most = [bounds.cell_faults(sizes)]
    steps = paper_bound("cell", part, TABLE_PINS, sizes)
    for _ in range(steps):
        most.append(most[-1] - _least_gain(most[-1], sizes))
    left = {pins: z3.Int(f"open_in_gates_of_{pins}_pins") for pins in sizes}
    gain, count = z3.Int("gain"), sum(left.values())
    weight = sum(faults * (1 << TABLE_PINS - pins) for pins, faults in left.items())
    premises = [z3.And(left[pins] >= 0, left[pins] <= sizes[pins] << pins) for pins in sizes]
    kept = (z3.Implies(count <= one, count - gain <= other) for one, other in pairwise(most))
    stated = steps == _stated(sizes) if part == "c" else most[-2] > 0
    claim = Claim(words, premises, z3.And(*kept, most[-1] == 0, stated))
    return claim.needing(gain * (1 << TABLE_PINS) >= weight, "the step")


def _stated(sizes: Sizes) -> int:
    """The sum of Proposition 7c, term by term."""
    widths = sorted(Counter(sizes).elements(), reverse=True)
    return sum(ceil(Fraction(1 << pins, rank)) for rank, pins in enumerate(widths, 1))


def _least_gain(left: int, sizes: Sizes) -> int:
    """A step promises least when the open faults fill the widest gates."""
    weight = Fraction(0)
    for pins in sorted(sizes, reverse=True):
        here = min(left, sizes[pins] << pins)
        weight, left = weight + Fraction(here, 1 << pins), left - here
    return ceil(weight)


def _counting(part: str, gates: int) -> Iterator[Claim]:
    words = f"the count of steps for up to {counted(gates, 'gate')} of up to {TABLE_PINS} pins"
    words += ", given the step"
    return (_steps_suffice(words, part, sizes) for sizes in gate_sizes(gates, TABLE_PINS) if sizes)


def proposition_7c(scope: Size) -> Claims:
    yield from _step("cell", scope)
    yield from _counting("c", 2 * scope.gates)
    yield none_smaller("c")


def iterated_bound(scope: Size) -> Claims:
    yield from _step("cell", scope)
    yield from _counting("iterated", 2 * scope.gates)
    million = {3: 10**6}
    steps = paper_bound("cell", "iterated", TABLE_PINS, million)
    words = f"the count of {steps} steps for a million gates of 3 pins, given the step"
    yield _steps_suffice(words, "iterated", million)
    yield _one_fault_more("cell")
