"""The smallest diagnostic set: detect the faults, sort them into classes, and tell those apart."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from revsat.engines.bounds.cliques import pigeonhole
from revsat.engines.findings import Bound
from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.completion import FirstSet, classified
from revsat.errors import InputError
from revsat.faults.problem import Problem
from revsat.locating.bounds import by_hard_pairs, by_responses, highest
from revsat.locating.grading import Located, Sorting
from revsat.locating.pairs import LIKELY, Pairs
from revsat.locating.tabled import pairs_of
from revsat.logic.bits import NONE, Indices, unpacked, without
from revsat.portfolio.compaction import compacted
from revsat.portfolio.methods import admit
from revsat.portfolio.run import Outcome, Progress, quick_bound, solve
from revsat.portfolio.tuning import SHORT
from revsat.threads import awaited, now

_DETECTING = 0.2  # of the time, for a detecting set and its bound
_PROVING = 0.7  # of the time left, for hard faults, then for hard pairs, and again if some remains
_QUICK = 0.25  # seconds to simulate every fault, below which a search is begun however late
_TELLING, _CONFUSED = 1024, 4096  # vectors and pairs, among which a first set is chosen at a time


def locating_set(
    problem: Problem,
    *,
    limit: float,
    method: str = "auto",
    seed: int = 0,
    cores: int = 1,
    progress: Progress | None = None,
    begun: float | None = None,
) -> tuple[Outcome, Located]:
    """As `solve`, for a problem that is `comparable`."""
    if method in ("decompose", "levels"):
        raise InputError(f"the method {method} only detects faults; to locate them, use auto")
    admit(method, problem)
    begun = now() if begun is None else begun
    search = partial(solve, seed=seed, cores=cores, begun=begun)
    deadline = begun + limit

    # With unobserved outputs detecting has engines of its own, whose bound is worth some time.
    detecting, bound, interrupted = search(
        problem, limit=_DETECTING * limit, method=method if problem.unobserved else "greedy"
    )
    if len(detecting.unresolved) and not interrupted:
        try:
            detecting = _decided(problem, detecting, seed, _part_way(deadline))
        except KeyboardInterrupt:
            interrupted = True
    vectors, sorted_from = list(detecting.vectors), now()
    sorting = Sorting(problem, vectors, detecting.untestable)
    sweep = now() - sorted_from  # a search takes as long to start, and so does the verdict
    last = max(deadline, begun + SHORT) if limit > 0 else inf  # for a first set
    while True:
        try:
            if not interrupted:
                sorting.settle(_part_way(deadline))
        except KeyboardInterrupt:
            interrupted = True
        members = np.setdiff1d(sorting.members(), detecting.excused)
        pairs = pairs_of(problem, members, detecting.excused)
        extended_from = now()
        vectors, hard = _extended(pairs, vectors, list(sorting.classes.telling), last)
        pairs.vectors, bound = vectors, highest(bound, by_responses(problem, len(members)))
        sweep = max(sweep, now() - extended_from)
        spared = min(sweep, limit / 8) if sweep > _QUICK else 0
        if not interrupted and len(members) > LIKELY and now() < deadline:
            try:
                with suppress(TimeoutError):
                    bound = highest(bound, awaited(partial(by_hard_pairs, pairs, hard), deadline))
            except KeyboardInterrupt:
                interrupted = True
        if not interrupted and (limit <= 0 or sweep < _QUICK or now() + sweep < deadline):
            best, proved, interrupted = search(
                pairs,
                start=vectors,
                bound=bound,
                limit=limit - spared,
                method=method,
                progress=progress,
            )
            vectors, bound, pairs.over = list(best.vectors), highest(bound, proved), True
        if sorting.classes.settled or interrupted or now() + spared >= deadline:
            break

    # The verdict rests on a simulation of every fault, and not of the members alone.
    best = _detecting_too(problem, vectors, detecting)
    located = sorting.located(sorting.signatures(best.vectors))
    return Outcome(best, _worded(bound, problem), interrupted), located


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
    bound = highest(
        awaited(lambda _: quick_bound(pairs, subset, NONE)),
        pigeonhole(problem, missed),
        by_responses(problem, len(members)),
    )
    return subset, proved, _worded(bound, problem)


def _part_way(deadline: float) -> float:
    return now() + _PROVING * (deadline - now())


def _decided(problem: Problem, found: FirstSet, seed: int, deadline: float) -> FirstSet:
    """The detecting set, after more work on its undecided faults."""
    rng = np.random.default_rng(seed)
    more = awaited(partial(classified, problem, found.unresolved, rng, deadline))
    vectors, untestable = (*found.vectors, *more.vectors), [found.untestable, more.untestable]
    outputs = tuple(problem.circuit.run(vectors))
    return FirstSet(vectors, outputs, np.union1d(*untestable), more.open)


def _detecting_too(problem: Problem, vectors: Sequence[str], detecting: FirstSet) -> FirstSet:
    """A fault that is not proved to behave like its member may have been lost. This restores it."""
    lost, spare = np.setdiff1d(problem.missed(vectors), detecting.untestable), detecting.vectors
    table = unpacked(problem.detections(lost, problem.trace(spare)), len(spare))
    vectors = (*vectors, *(spare[pick] for pick in best_columns(table)))
    outputs = tuple(problem.circuit.run(vectors))
    return FirstSet(vectors, outputs, detecting.untestable, lost[~table.any(axis=1)])


def _extended(
    pairs: Pairs, vectors: Sequence[str], telling: Sequence[str], deadline: float
) -> tuple[list[str], Indices]:
    """The vectors with some telling ones, and the pairs that those are for, the rarest first."""
    vectors, confused, hard = list(vectors), pairs.chained(pairs.trace(vectors)), NONE
    rarity = NONE
    for first in range(0, len(telling), _TELLING):
        some, done = telling[first : first + _TELLING], NONE
        trace = pairs.trace(some)
        while len(waiting := without(confused, done)) and now() < deadline:
            sample = np.sort(np.random.default_rng(0).permutation(waiting)[:_CONFUSED])
            table = unpacked(pairs.detections(sample, trace), len(some))
            picks, counts = best_columns(table), table.sum(axis=1)
            hard, rarity = (
                np.append(hard, sample[counts > 0]),
                np.append(rarity, counts[counts > 0]),
            )
            vectors, done = vectors + [some[pick] for pick in picks], np.append(done, sample)
            if picks:
                confused = pairs.chained(pairs.trace(vectors), confused)
    return vectors, hard[np.argsort(rarity, kind="stable")]


def _worded(bound: Bound, problem: Problem) -> Bound:
    """The engines speak of faults to detect, where some are pairs to tell apart."""
    if (
        bound.argument in ("counting", "clique", "conflicts")
        and (bound.faults >= problem.count).any()
    ):
        needs = f"{bound.size:,} things that the set must do (detect a fault, or tell two apart)"
        return replace(bound, reason=f"no vector does two of {needs}") if bound.size > 1 else bound
    return bound
