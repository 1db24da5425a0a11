"""A run: a first set, and then rounds of engines until size and bound meet or it is stopped."""

import threading
from collections.abc import Sequence

import numpy as np

from revsat.engines.bounds.cliques import counted
from revsat.engines.findings import Bound
from revsat.engines.sets.greedy import greedy
from revsat.engines.testability.completion import completed
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices, bits_of, strings_of
from revsat.portfolio import shares
from revsat.portfolio.parts import Part, split
from revsat.portfolio.referee import Referee
from revsat.portfolio.scheduler import Job, schedule
from revsat.portfolio.workers import Workers


class Portfolio:
    """`run` works in a thread. On `news` its caller asks the `referee`, once there is one."""

    def __init__(self, problem: Problem, method: str, seed: int, cores: int, limit: float) -> None:
        self._problem, self._method, self._cores, self._limit = problem, method, cores, limit
        self._rng = np.random.default_rng(seed)
        self._workers = Workers()
        self.referee: Referee | None = None
        self.news = threading.Event()
        self.stopped = False
        self.warnings: list[str] = []

    def stop(self) -> None:
        self.stopped = True
        if self.referee:
            self.referee.stopped = True
        self.news.set()
        self._workers.close()

    def run(self, start: Sequence[str] | None, deadline: float) -> None:
        """Improves on a greedy set, or takes the one given as it is."""
        problem = self._problem
        conditions = Conditions(problem, NONE)
        vectors = strings_of(greedy(conditions.task, self._rng)) if start is None else start
        first = completed(problem, vectors, self._rng, deadline, lambda: self.stopped)
        if len(first.excused):
            conditions = Conditions(problem, first.excused)
        bound = counted(problem, conditions.task, first.excused)
        referee = self.referee = Referee(problem, first, bound, self.news.set)
        self.news.set()
        if start is not None or len(first.unresolved):
            return
        unstated = np.setdiff1d(problem.likely(), first.excused)
        while not self.stopped and not referee.over:
            conditions.add(unstated)
            self._round(referee, referee.begin_round(conditions.task))
            if not len(unstated := referee.missed):
                return

    def _round(self, referee: Referee, parts: list[Part]) -> None:
        method, cores = self._method, self._cores
        for part in parts:
            for entry in shares.opening(method, part.task):
                schedule([self._job(part, entry)], 1, referee, self.warnings.append)
        jobs = [
            self._job(part, entry)
            for part in parts
            for entry in shares.main_stage(method, part.task, cores, self._limit)
        ]
        schedule(jobs, cores, referee, self.warnings.append)
        self._workers.dismiss()

    def _job(self, part: Part, entry: shares.Entry) -> Job:
        given = part.task, part.board, self._rng.spawn(1)[0]
        findings = self._workers.run(entry, *given) if entry.remote else entry(*given)
        return Job(entry.name.split(".")[0], entry.share, part, findings)


def quick_bound(problem: Problem, vectors: Sequence[str], excused: Indices) -> Bound:
    """What the opening alone shows of any set that detects all that these vectors do."""
    conditions = Conditions(problem, excused)
    conditions.add(np.setdiff1d(problem.likely(), excused))
    best, rng = counted(problem, conditions.task, excused), np.random.default_rng(0)
    for part in split(conditions.task, bits_of(vectors, problem.circuit.width)):
        board, best = part.board, max(best, part.counted, key=lambda bound: bound.size)
        for entry in shares.opening("auto", part.task):
            for finding in entry(part.task, board, rng) if board.bound < board.size else ():
                board.take(finding)
                if isinstance(finding, Bound) and finding.size > best.size:
                    best = finding
                if board.bound >= board.size:
                    break
    return best
