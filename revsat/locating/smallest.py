"""The smallest locating set: detect the faults, sort them into classes, and tell those apart."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from revsat.engines.bounds.cliques import pigeonhole
from revsat.engines.findings import Argument, Bound
from revsat.engines.sets.greedy import best_columns
from revsat.errors import InputError, counted
from revsat.faults.problem import Problem
from revsat.locating.grading import Located, Sorting
from revsat.locating.pairs import Pairs
from revsat.locating.tabled import pairs_of
from revsat.logic.bits import NONE, Indices, unpacked
from revsat.portfolio.compaction import compacted
from revsat.portfolio.methods import admit
from revsat.portfolio.run import Outcome, Progress, quick_bound, solve
from revsat.threads import awaited

_SORTING = 0.7  # of the time left, for hard pairs; it gets more if the set is then soon minimal
_TELLING = 1024  # vectors among which a first set is chosen at a time


def locating_set(
    problem: Problem,
    *,
    limit: float,
    method: str = "auto",
    seed: int = 0,
    cores: int = 1,
    progress: Progress | None = None,
) -> tuple[Outcome, Located]:
    """As `solve`, for a problem that is `definite`."""
    begun = time.monotonic()
    if method in ("decompose", "levels"):
        raise InputError(f"the method {method} only detects faults; to locate them, use auto")
    admit(method, problem)

    def left() -> float:
        return 0 if interrupted else begun + limit - time.monotonic()

    def report(size: int, bound: int, _: float) -> None:
        if progress:
            progress(size, bound, time.monotonic() - begun)

    best, bound, interrupted = solve(problem, limit=_SORTING * limit, method="greedy", seed=seed)
    untestable, unresolved, excused = best.untestable, best.unresolved, best.excused
    sorting = Sorting(problem, best.vectors, untestable)
    while True:
        try:
            sorting.settle(time.monotonic() + _SORTING * left())
        except KeyboardInterrupt:
            interrupted = True
        members = np.setdiff1d(sorting.members(), excused)
        pairs = pairs_of(problem, members, excused)
        pairs.vectors = _extended(pairs, best.vectors, list(sorting.classes.telling))
        best, bound, stopped = solve(
            pairs,
            start=pairs.vectors,
            bound=max(bound, _by_responses(problem, len(members)), key=lambda each: each.size),
            limit=left(),
            method=method,
            seed=seed,
            cores=cores,
            progress=report,
        )
        interrupted |= stopped
        if sorting.classes.settled or left() <= 0:
            break
    certain = sorting.classes.settled and not len(excused) - len(untestable) + len(best.excused)
    labels = sorting.labels() if certain else sorting.signatures(best.vectors)
    if len(unresolved):
        unresolved = unresolved[
            ~problem.detections(unresolved, problem.trace(best.vectors)).any(axis=1)
        ]
    best = replace(best, untestable=untestable, unresolved=unresolved)
    return Outcome(best, _worded(bound, problem), interrupted), sorting.located(labels)


def locating_subset(
    problem: Problem, vectors: Sequence[str], missed: Indices, deadline: float
) -> tuple[list[str], bool, Bound]:
    """The fewest of the vectors that tell as many faults apart, and whether that is proved.

    The bound holds for any vectors that do so.
    """
    members = Sorting(problem, vectors, missed).members()
    pairs = pairs_of(problem, members, missed)
    subset, proved = compacted(pairs, vectors, NONE, deadline)
    pairs.vectors = subset
    bounds = (
        awaited(lambda _: quick_bound(pairs, subset, NONE)),
        pigeonhole(problem, missed),
        _by_responses(problem, len(members)),
    )
    return subset, proved, _worded(max(bounds, key=lambda each: each.size), problem)


def _extended(pairs: Pairs, vectors: Sequence[str], telling: Sequence[str]) -> list[str]:
    """The vectors, and a few of the telling ones for the pairs that they confuse."""
    vectors, confused = list(vectors), pairs.missed(vectors)
    for first in range(0, len(telling), _TELLING):
        some = telling[first : first + _TELLING]
        trace = pairs.trace(some)
        while picks := best_columns(unpacked(pairs.detections(confused, trace), len(some))):
            vectors += [some[pick] for pick in picks]
            confused = pairs.confused(pairs.trace(vectors), pairs.members_of(confused))
    return vectors


def _by_responses(problem: Problem, classes: int) -> Bound:
    """Each class needs responses of its own, and so does the fault-free circuit."""
    outputs = max(len(problem.observed), 1)
    size = -(-classes.bit_length() // outputs)
    reason = (
        f"fewer vectors have too few responses on {counted(outputs, 'output')} "
        f"to name {classes:,} classes of faults"
    )
    return Bound(size if size > 1 else 0, cast(Argument, "responses"), reason)


def _worded(bound: Bound, problem: Problem) -> Bound:
    """The engines speak of faults to detect, where some are pairs to tell apart."""
    if bound.argument in ("counting", "clique") and (bound.faults >= problem.count).any():
        needs = f"{bound.size:,} things that the set must do (detect a fault, or tell two apart)"
        return replace(bound, reason=f"no vector does two of {needs}") if bound.size > 1 else bound
    return bound
