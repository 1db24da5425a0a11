"""A run of test pattern generation (ATPG) for a minimum test set.

Random patterns give a first set, SAT decides the faults that it misses, and then engines shrink the
set and raise the lower bound until the two meet.
"""

import threading
from collections.abc import Callable, Sequence
from itertools import islice
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from revsat.engines.bounds.cliques import evident
from revsat.engines.findings import Bound
from revsat.engines.sets.greedy import greedy
from revsat.engines.testability.completion import FirstSet, first_set
from revsat.errors import warn
from revsat.faults.conditions import Conditions
from revsat.faults.simulators import COMPILED
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, bits_of, strings_of
from revsat.portfolio import selection
from revsat.portfolio.methods import SEARCHING, admit, construction
from revsat.portfolio.parts import split
from revsat.portfolio.referee import Referee
from revsat.portfolio.report import Report, log
from revsat.portfolio.scheduler import Stream, schedule
from revsat.portfolio.streams import Classifying, Improving
from revsat.portfolio.tuning import BRIEF_STAGES, GRACE_A_GATE, HEAD, HEAD_SLICES, LAST_WORD, SHORT
from revsat.portfolio.workers import Workers
from revsat.threads import GRACE, TICK, now, started

Progress: TypeAlias = Callable[[int, int, float], object]


class Outcome(NamedTuple):
    best: FirstSet
    bound: Bound
    interrupted: bool


def solve(
    problem: Targets,
    *,
    limit: float,
    method: str = "auto",
    seed: int = 0,
    cores: int = 1,
    max_wires: int = 8,
    start: Sequence[str] | FirstSet = (),
    engines: Sequence[selection.Entry] = (),
    bound: Bound | None = None,
    progress: Progress | None = None,
    begun: float | None = None,
) -> Outcome:
    """The best set and bound after `limit` seconds, or at Ctrl-C if there is a set by then.

    `start` has vectors to begin with, or is a `FirstSet`, whose word is taken. `bound` is one that
    is already known, and `engines` join those of the method. The seconds count from `begun` on the
    clock `threads.now`. A limit of 0 asks for a first set, however long that takes.
    """
    admit(method, problem)
    run, interrupted = _Run(problem, method, limit, now() if begun is None else begun), False
    work = started(lambda: run.work(start, engines, bound, seed, cores, max_wires))
    work.add_done_callback(lambda _: run.stop())
    try:
        run.watch(progress)
    except KeyboardInterrupt:
        if run.referee is None:
            raise
        interrupted = True
    finally:
        run.stop()
    if work.done() and (error := work.exception()):
        if run.referee is None:
            raise error
        log.info("the search ended early", exc_info=error)
        warn(f"the search ended early ({str(error) or type(error).__name__})")
    for message in dict.fromkeys(run.warnings):
        warn(message)
    assert run.referee
    run.report.stage("interrupted" if interrupted else "end", run.referee)
    return Outcome(run.referee.best, run.referee.bound, interrupted)


class _Run:
    """`work` goes on in a thread, so that `watch` can always answer the deadline or Ctrl-C."""

    def __init__(self, problem: Targets, method: str, limit: float, begun: float) -> None:
        self._problem, self._method, self._limit, self._begun = problem, method, limit, begun
        self._workers, self._news = Workers(), threading.Event()
        self._stopped = self._bounded = False
        self._patient = limit <= 0 or method not in SEARCHING
        self._grace = max(limit, min(limit + GRACE, SHORT) + GRACE_A_GATE * len(problem.netlist))
        self.referee: Referee | None = None
        self.warnings: list[str] = []
        self.report = Report(begun)

    def work(
        self,
        start: Sequence[str] | FirstSet,
        engines: Sequence[selection.Entry],
        known: Bound | None,
        seed: int,
        cores: int,
        max_wires: int,
    ) -> None:
        problem, method, rng = self._problem, self._method, np.random.default_rng(seed)

        def run(stage: str, streams: list[Stream], until: Callable[[], bool]) -> None:
            if not until():
                self.report.stage(stage, referee)
                schedule(streams, cores, until, self.warnings.append)
                self._workers.dismiss()

        # State the problem, and find a first set.
        self.report.heading(problem)
        conditions = None if start or problem.propagation >= COMPILED else Conditions(problem, NONE)
        built = construction(method, problem, max_wires, seed, self._begun + self._limit)
        if not (start := built or start) and conditions:
            start = strings_of(greedy(conditions.task, rng, self._late))
        first = start if isinstance(start, FirstSet) else first_set(problem, start, rng, self._late)
        referee = self.referee = Referee(problem, first, self._progressed)
        self._progressed("first set")

        # Decide the faults that it misses. In most circuits these first slices do for them all.
        classifying = Classifying(problem, referee, rng.spawn(cores))
        head = self._begun + HEAD * self._limit if cores > 1 and self._limit >= SHORT else inf
        run(
            "deciding",
            [classifying.stream(HEAD_SLICES)],
            until=lambda: referee.decided() or self._late() or now() > head,
        )
        if not conditions or len(first.excused):
            conditions = Conditions(problem, referee.best.excused)
        referee.raise_to(evident(problem, conditions.task, referee.best.excused))
        referee.raise_to(known or Bound.none())
        self._bounded = True
        self._progressed("counting")

        # Improve set and bound until they meet. A bound for some faults holds for all, so this does
        # not wait for those still undecided, and starts anew only if any of them proves testable.
        improving = Improving(
            problem, referee, method, cores, self._limit, rng, self._workers, engines
        )
        if not referee.decided():
            excused = len(conditions.excused)
            run(
                "deciding and improving",
                [classifying.stream(), *improving.streams(conditions)],
                until=lambda: (
                    referee.over() or (referee.decided() and len(referee.best.excused) < excused)
                ),
            )
            conditions = Conditions(problem, referee.best.excused)
        if built is None and not referee.over():
            if 0 < problem.propagation < COMPILED:
                opening = islice(improving.rounds(conditions, brief=True), BRIEF_STAGES)
                run("opening", [opening], until=referee.over)
            run("improving", improving.streams(conditions), until=referee.over)

    def _progressed(self, cause: str) -> None:
        if self.referee:
            self.report.gain(cause, self.referee)
        self._news.set()

    def _late(self) -> bool:
        return self._stopped or (not self._patient and now() - self._begun > self._grace)

    def watch(self, progress: Progress | None) -> None:
        """Returns when the run is over, or when the time is up and there is a set."""
        while True:
            self._news.clear()
            pause, referee, seconds = TICK, self.referee, now() - self._begun
            if referee and (self._bounded or not self._patient):
                if progress and self._bounded:
                    progress(len(referee.best.vectors), referee.bound.size, seconds)
                end = self._limit if self._bounded and referee.decided() else self._grace
                end += 0 if self._bounded else LAST_WORD
                pause = 0 if self._bounded and referee.over() else min(pause, end - seconds)
            if self._stopped or pause <= 0:
                return
            self._news.wait(pause)

    def stop(self) -> None:
        self._stopped = True
        if self.referee:
            self.referee.stopped = True
        self._news.set()
        self._workers.close()


def quick_bound(problem: Targets, vectors: Sequence[str], excused: Indices) -> Bound:
    """What the opening alone shows of any set that detects all that these vectors do."""
    conditions = Conditions(problem, excused)
    task = conditions.stated()
    best, rng = evident(problem, task, excused), np.random.default_rng(0)
    for part in split(task, bits_of(vectors, problem.netlist.width)):
        board, best = part.board, max(best, part.counted, key=lambda bound: bound.size)
        for entry in selection.opening("auto", part.task):
            for finding in entry.engine(part.task, board, rng) if board.bound < board.size else ():
                board.take(finding)
                if isinstance(finding, Bound) and finding.size > best.size:
                    best = finding
                if board.bound >= board.size:
                    break
    return best
