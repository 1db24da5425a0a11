"""A run: state the problem, find a first set, then improve set and bound until they meet."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from revsat.engines.bounds.cliques import evident
from revsat.engines.findings import Bound
from revsat.engines.sets.greedy import greedy
from revsat.engines.testability.completion import FirstSet, completed
from revsat.errors import warn
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices, bits_of, strings_of
from revsat.portfolio import selection
from revsat.portfolio.methods import admit, construction
from revsat.portfolio.parts import Part, split
from revsat.portfolio.referee import Referee
from revsat.portfolio.scheduler import Job, schedule
from revsat.portfolio.tuning import TICK
from revsat.portfolio.workers import Workers
from revsat.threads import started

Progress: TypeAlias = Callable[[int, int, float], object]


class Outcome(NamedTuple):
    best: FirstSet
    bound: Bound
    interrupted: bool


def solve(
    problem: Problem,
    *,
    limit: float,
    method: str = "auto",
    seed: int = 0,
    cores: int = 1,
    max_wires: int = 8,
    start: Sequence[str] = (),
    bound: Bound | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """The best set and bound after `limit` seconds, or at Ctrl-C if there is a set by then.

    `start` has vectors to begin with, and `bound` is one that is already known.
    """
    admit(method, problem)
    run, interrupted = _Run(problem, method, seed, cores, limit), False
    work = started(lambda: run.work(start, bound, max_wires))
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
        warn(f"the search ended early ({str(error) or type(error).__name__})")
    for message in dict.fromkeys(run.warnings):
        warn(message)
    assert run.referee
    return Outcome(run.referee.best, run.referee.bound, interrupted)


class _Run:
    """`work` goes on in a thread, so that `watch` can always answer the deadline or Ctrl-C."""

    def __init__(self, problem: Problem, method: str, seed: int, cores: int, limit: float) -> None:
        self._problem, self._method, self._cores, self._limit = problem, method, cores, limit
        self._seed, self._rng = seed, np.random.default_rng(seed)
        self._begun, self._workers = time.monotonic(), Workers()
        self._news, self._stopped = threading.Event(), False
        self.referee: Referee | None = None
        self.warnings: list[str] = []

    def work(self, start: Sequence[str], known: Bound | None, max_wires: int) -> None:
        problem, deadline = self._problem, self._begun + self._limit
        conditions = Conditions(problem, NONE)

        built = construction(self._method, problem, max_wires, self._seed, deadline)
        vectors = built or start or strings_of(greedy(conditions.task, self._rng))
        first = completed(problem, vectors, self._rng, deadline, lambda: self._stopped)
        if len(first.excused):
            conditions = Conditions(problem, first.excused)
        bound = evident(problem, conditions.task, first.excused)
        bound = known if known and known.size > bound.size else bound
        referee = self.referee = Referee(problem, first, bound, self._news.set)
        self._news.set()
        if built is not None or len(first.unresolved):
            return

        unstated = np.setdiff1d(problem.likely(), first.excused)
        while not self._stopped and not referee.over:
            conditions.add(unstated)
            self._round(referee, referee.begin_round(conditions.task))
            if not len(unstated := referee.missed):
                return

    def _round(self, referee: Referee, parts: list[Part]) -> None:
        """Lasts until set and bound meet, or until a set misses faults that are not yet stated."""
        method, cores = self._method, self._cores
        for part in parts:
            for entry in selection.opening(method, part.task):
                schedule([self._job(part, entry)], 1, referee, self.warnings.append)
        jobs = [
            self._job(part, entry)
            for part in parts
            for entry in selection.main_stage(method, part.task, cores, self._limit)
        ]
        schedule(jobs, cores, referee, self.warnings.append)
        self._workers.dismiss()

    def _job(self, part: Part, entry: selection.Entry) -> Job:
        engine, given = entry.engine, (part.task, part.board, self._rng.spawn(1)[0])
        findings = self._workers.run(engine, *given) if entry.remote else engine(*given)
        return Job(entry.name, entry.share, part, findings)

    def watch(self, progress: Progress | None) -> None:
        """Returns when the run is over, or when the deadline has passed and there is a set."""
        while True:
            self._news.clear()
            pause, referee = TICK, self.referee
            if referee:
                seconds = time.monotonic() - self._begun
                if progress:
                    progress(len(referee.best.vectors), referee.bound.size, seconds)
                pause = 0 if referee.over else min(pause, self._limit - seconds)
            if self._stopped or pause <= 0:
                return
            self._news.wait(pause)

    def stop(self) -> None:
        self._stopped = True
        if self.referee:
            self.referee.stopped = True
        self._news.set()
        self._workers.close()


def quick_bound(problem: Problem, vectors: Sequence[str], excused: Indices) -> Bound:
    """What the opening alone shows of any set that detects all that these vectors do."""
    conditions = Conditions(problem, excused)
    conditions.add(np.setdiff1d(problem.likely(), excused))
    best, rng = evident(problem, conditions.task, excused), np.random.default_rng(0)
    for part in split(conditions.task, bits_of(vectors, problem.circuit.width)):
        board, best = part.board, max(best, part.counted, key=lambda bound: bound.size)
        for entry in selection.opening("auto", part.task):
            for finding in entry.engine(part.task, board, rng) if board.bound < board.size else ():
                board.take(finding)
                if isinstance(finding, Bound) and finding.size > best.size:
                    best = finding
                if board.bound >= board.size:
                    break
    return best
