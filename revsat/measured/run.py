"""A run on a measured circuit: decide every fault, and then let the portfolio shrink the set."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import replace
from functools import partial
from itertools import compress
from threading import Event
from typing import Any

import numpy as np

from revsat.engines.bounds.essential_faults import essential_cliques
from revsat.engines.findings import Bound
from revsat.engines.testability.completion import FirstSet
from revsat.errors import counted
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, distinct, first_lanes, strings_of, without
from revsat.measured.addresses import few_inputs
from revsat.measured.deciding import Search
from revsat.measured.packing import sat_packing
from revsat.measured.problem import MeasuredProblem
from revsat.measured.windows import Windows
from revsat.portfolio.methods import admit
from revsat.portfolio.report import log
from revsat.portfolio.run import Outcome, solve
from revsat.portfolio.selection import Entry
from revsat.portfolio.tuning import FEW
from revsat.threads import GRACE, TICK, awaited, now, started

_CONFLICTS, _GROWTH = 2000, 8  # of a SAT call in the first sweep, and from sweep to sweep
_SHRINKING, _LONGEST_SHRINKING = 0.2, 2  # the share of the limit, in seconds at most, kept for that
_FINISHING = 0.75  # of the time that compiling took, for the passes that follow the search
_ONE_SOLVER = 200_000  # signals, past which proofs of conflicts take gigabytes in vain
_FAULTS = 1 << 17  # that are simulated at a time
_ANY = Bound(1, "counting", "there is a fault to detect")


def smallest_set(
    problem: MeasuredProblem,
    *,
    limit: float,
    begun: float,
    method: str,
    seed: int,
    targets: Targets | None = None,
    **run: Any,
) -> Outcome:
    """As `solve`. It keeps some of the time for the shots and the responses.

    `targets` are those of its faults that the set is for, if not all.
    """
    admit(method, problem)
    limit, left = max(limit - _FINISHING * problem.seconds, 0), Event()
    end = begun + limit - min(_SHRINKING * limit, _LONGEST_SHRINKING)
    end = max(end, now() + GRACE + problem.seconds / 4)
    work = started(lambda: _first_set(problem, seed, lambda: left.is_set() or now() > end))
    while not work.done():
        try:
            wait([work], TICK)
        except KeyboardInterrupt:
            if left.is_set():
                raise
            left.set()
    first = work.result()
    if left.is_set() or (problem.seconds > GRACE and now() + problem.seconds > begun + limit):
        return Outcome(
            first, _ANY if first.vectors and not targets else Bound.none(), left.is_set()
        )
    # To the portfolio the undecided are as good as untestable, for it could do no more for them.
    start = replace(first, untestable=first.excused, unresolved=NONE)
    engines = [Entry(sat_packing, 8), Entry(few_inputs, 8)]
    if len(first.vectors) > FEW and len(problem.netlist) <= _ONE_SOLVER:
        engines.append(Entry(essential_cliques, 4))
    run |= {"limit": limit, "begun": begun, "method": method, "seed": seed}
    run["engines"] = engines if method in ("auto", "sat") else []
    best, bound, interrupted = solve(targets or problem, start=start, **run)
    unresolved = first.unresolved
    if len(unresolved):
        unresolved = np.intersect1d(unresolved, (targets or problem).missed(best.vectors))
    best = replace(best, untestable=first.untestable, unresolved=unresolved)
    return Outcome(best, bound, interrupted)


def classified(
    problem: MeasuredProblem, vectors: Sequence[str], missed: Indices, deadline: float
) -> tuple[Indices, Indices]:
    """Of the faults that the vectors miss, those that none detects, and those left undecided."""
    end = max(deadline, now() + GRACE + problem.seconds / 4)
    search = awaited(lambda left: _decided(problem, missed, 0, lambda: left() or now() > end))
    undecided = search.open
    if problem.mixed.sampled:  # outcomes too rare for the sample may excite these after all
        mixed = without(missed[problem.excitations.mixed[missed]], search.untestable)
        for trace in problem.traces(vectors):
            undecided = distinct(undecided, mixed[problem.may_detect(mixed, trace).any(axis=1)])
    return np.sort(search.untestable), undecided


def _first_set(problem: MeasuredProblem, seed: int, late: Callable[[], bool]) -> FirstSet:
    """Reverse-order fault simulation drops the vectors that later ones make needless.

    It also has the last word on what is detected. The outputs are left to `fault_free`.
    """
    search = _decided(problem, np.arange(problem.count), seed, late)
    vectors, kept = strings_of(search.vectors[::-1]), list[str]()
    missed = np.delete(np.arange(problem.count), search.untestable)
    for trace in problem.traces(vectors):
        needed, still = np.zeros(trace.lanes, bool), [NONE]
        for first in range(0, len(missed), _FAULTS):
            some = missed[first : first + _FAULTS]
            rows = problem.detections(some, trace)
            detected = rows.any(axis=1)
            needed[first_lanes(rows[detected])] = True
            still.append(some[~detected])
        kept += compress(trace.vectors, needed)
        missed = np.concatenate(still)
    return FirstSet(tuple(kept), ("",) * len(kept), np.sort(search.untestable), missed)


def _decided(
    problem: MeasuredProblem, faults: Indices, seed: int, late: Callable[[], bool]
) -> Search:
    search = Search(problem.excitations, faults, np.random.default_rng(seed), late)
    log.info("%s: compiled in %.2f seconds", problem.name, problem.seconds)

    def run(name: str, stage: Callable[[], None]) -> None:
        begun = now()
        stage()
        left = counted(len(search.open), "fault")
        log.info("after %.2f seconds of %s: %s undecided", now() - begun, name, left)

    run("patterns", search.by_patterns)
    windows, conflicts = Windows(search), _CONFLICTS
    stages = {"SAT in windows": windows.find, "proofs along the windows": windows.prove}
    stages = (stages if windows else {}) | {"SAT": search.by_sat}
    while search.busy:
        for name, stage in stages.items():
            if search.busy:
                run(name, partial(stage, conflicts))
        conflicts *= _GROWTH
    return search
