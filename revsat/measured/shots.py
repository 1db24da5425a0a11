"""How often to run each vector of a measured circuit, so that each fault shows with a confidence.

Most faults are served by one shot of each vector, so only the others are tabulated. A small table
goes to the ILP of `engines.shots`, and a large one is topped up greedily.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from revsat.engines.shots.allotment import Shots, allotted, needed
from revsat.engines.shots.tables import Floats
from revsat.logic.bits import Indices, packed, unpacked
from revsat.measured.problem import MeasuredProblem

_NEGLIGIBLE = 1e-17  # a chance of escape that no confidence below 1 can tell from 0
_ILP_VECTORS, _ILP_FAULTS = 64, 4000
_BLOCK = 1 << 21  # faults times vectors that are tabulated at a time


def escapes(problem: MeasuredProblem, vectors: Sequence[str], counts: Sequence[int]) -> Floats:
    """For each fault, at most the chance that no shot shows it. That is 1 if it is undetected."""
    found, mixed, done = np.ones(problem.count), problem.excitations.mixed, 0
    for trace in problem.traces(vectors):
        shots, done = np.array(counts[done : done + trace.lanes], float), done + trace.lanes
        faults, step = np.flatnonzero(found > _NEGLIGIBLE), 16 * _BLOCK // max(trace.lanes, 64) + 1
        masks = {count: packed(shots[None] == count) for count in set(shots.tolist())}
        for first in range(0, len(faults), step):
            some = faults[first : first + step]
            rows = problem.may_detect(some, trace)
            tries = sum(n * np.bitwise_count(rows & mask).sum(axis=1) for n, mask in masks.items())
            found[some] *= np.where(mixed[some], 1, (1 - problem.chances[some]) ** tries)
            some = some[mixed[some] & rows.any(axis=1)]
            found[some] *= ((1 - problem.mixed_chances(some, trace.vectors)) ** shots).prod(axis=1)
    return found


def reached(problem: MeasuredProblem, vectors: Sequence[str], counts: Sequence[int]) -> float:
    """The least chance of being caught, among the faults that these vectors detect."""
    found = escapes(problem, vectors, counts)
    return float(1 - found[found < 1].max(initial=0))


def table(problem: MeasuredProblem, vectors: Sequence[str]) -> Iterator[tuple[Indices, Floats]]:
    """Every fault, a few at a time, with the least chance that a shot of each vector shows it."""
    trace, step = problem.trace(vectors), _BLOCK // max(len(vectors), 1) + 1
    for first in range(0, problem.count, step):
        faults = np.arange(first, min(first + step, problem.count))
        rows = unpacked(problem.may_detect(faults, trace), len(vectors))
        found, mixed = rows * problem.chances[faults, None], problem.excitations.mixed[faults]
        found[mixed] = problem.mixed_chances(faults[mixed], vectors)
        yield faults, found


def _distinct_rows(
    problem: MeasuredProblem, vectors: Sequence[str], faults: Indices
) -> Iterator[Floats]:
    """Those of the `table` for these faults, the sparsest first."""
    mixed, step = problem.excitations.mixed[faults], _BLOCK // max(len(vectors), 1) + 1
    plain = faults[~mixed]
    rows = np.hstack([problem.may_detect(plain, trace) for trace in problem.traces(vectors)])
    keys = np.column_stack([rows, problem.chances[plain].view(np.uint64)])
    kept = np.unique(keys.view(f"V{8 * keys.shape[1]}").ravel(), return_index=True)[1]
    kept = kept[np.argsort(np.bitwise_count(rows[kept]).sum(axis=1), kind="stable")]
    for first in range(0, len(kept), step):
        some = kept[first : first + step]
        yield unpacked(rows[some], len(vectors)) * problem.chances[plain[some], None]
    for first in range(0, int(mixed.sum()), step):
        yield problem.mixed_chances(faults[mixed][first : first + step], vectors)


def enough_shots(
    problem: MeasuredProblem, vectors: Sequence[str], confidence: float, deadline: float
) -> Shots:
    """Every vector runs at least once."""
    counts, fewest = np.ones(len(vectors), np.int64), False
    once = escapes(problem, vectors, counts.tolist())
    short, small = np.flatnonzero((once > 1 - confidence) & (once < 1)), list[Floats]()
    for block in _distinct_rows(problem, vectors, short):
        for row in block:
            _top_up(counts, row, confidence)
        small += [block] if len(vectors) <= _ILP_VECTORS else []
    if 0 < sum(map(len, small)) <= _ILP_FAULTS:
        solved, fewest = allotted(np.concatenate(small), confidence, deadline)
        counts = min(counts, solved, key=np.sum)
    listed = tuple(counts.tolist())
    return Shots(listed, reached(problem, vectors, listed), fewest)


def _top_up(counts: Indices, row: Floats, confidence: float) -> None:
    """The shots that a fault lacks go to its best vector, and among equals to the busiest."""
    own = np.flatnonzero(row)
    escape = float(((1 - row[own]) ** counts[own]).prod())
    if escape > 1 - confidence:
        best = own[np.lexsort((counts[own], row[own]))[-1]]
        counts[best] += max(1, needed(row[best], 1 - (1 - confidence) / escape) - 1)
        _top_up(counts, row, confidence)
