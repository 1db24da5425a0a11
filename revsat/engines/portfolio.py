"""A run: the best complete set and the best lower bound, until they meet or the time is up.

No engine is trusted. A set counts only once the plain checker has re-simulated it, and one that
misses faults not yet stated begins a new round with those stated too.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from revsat.engines import lineup
from revsat.engines.board import Bound, Finding
from revsat.engines.conflicts import counting
from revsat.engines.first import completed
from revsat.engines.greedy import best_columns, greedy
from revsat.engines.parts import Part, merged, split
from revsat.engines.remote import Workers
from revsat.engines.scheduler import Job, schedule
from revsat.engines.statement import Statement
from revsat.faults.bits import NONE, Indices, bits_of, strings_of, unpacked
from revsat.faults.problem import Problem

_REFINED = 1000  # missed faults that are stated in one round


@dataclass(frozen=True)
class Standing:
    """`vectors` detect every fault but the untestable and the unresolved."""

    vectors: tuple[str, ...]
    outputs: tuple[str, ...]
    untestable: Indices
    unresolved: Indices
    bound: Bound


class Portfolio:
    """`run` works in a thread; on `news` its caller looks at `standing`, until `finished`."""

    def __init__(
        self, problem: Problem, method: str, seed: int, cores: int, limit: float, begun: float
    ):
        self.problem, self.method, self._cores = problem, method, cores
        self._limit, self._deadline = limit, begun + limit
        self.standing: Standing | None = None
        self.finished, self.news = threading.Event(), threading.Event()
        self.warnings: list[str] = []
        self._rng = np.random.default_rng(seed)
        self._workers = Workers()
        self._lock = threading.Lock()
        self._parts: list[Part] = []
        self._missed = NONE

    def stop(self) -> None:
        self.finished.set()
        self.news.set()
        self._workers.close()

    def run(self, start: Sequence[str] | None = None) -> None:
        """Improves on a greedy set, or takes the one given as it is."""
        problem = self.problem
        statement = Statement(problem, NONE)
        vectors = strings_of(greedy(statement.task, self._rng)) if start is None else start
        first = completed(problem, vectors, self._rng, self._deadline, self.finished.is_set)
        self._excused = np.union1d(first.untestable, first.unresolved)
        if len(self._excused):
            statement = Statement(problem, self._excused)
        bound = counting(statement.task)
        self.standing = Standing(**vars(first), bound=bound)
        self.news.set()
        self._missed = np.setdiff1d(problem.likely(), self._excused)
        while start is None and not self._settled() and not len(first.unresolved):
            statement.add(self._missed)
            self._round(statement)
            if not len(self._missed):
                break

    def _round(self, statement: Statement) -> None:
        assert self.standing
        self._filling = bits_of(self.standing.vectors, self.problem.circuit.width)
        parts = split(statement.task, self._filling)
        with self._lock:
            self._parts, self._missed = parts, NONE
            for part in parts:
                self._raise(part.counted)
            self._propose()
        for part in parts:
            for entry in lineup.opening(self.method, part.task):
                self._schedule([(part, entry)], 1)
        stage = [
            (p, e)
            for p in parts
            for e in lineup.main_stage(self.method, p.task, self._cores, self._limit)
        ]
        self._schedule(stage, self._cores)

    def _schedule(self, entries: list[tuple[Part, lineup.Entry]], cores: int) -> None:
        jobs = []
        for (part, entry), rng in zip(entries, self._rng.spawn(len(entries)), strict=True):
            given = part.task, part.board, rng
            findings = self._workers.run(entry, *given) if entry.remote else entry(*given)
            jobs.append(Job(entry.name.split(".")[0], entry.share, part, findings))
        schedule(jobs, cores, self)

    def _settled(self) -> bool:
        assert self.standing
        return self.finished.is_set() or len(self.standing.vectors) <= self.standing.bound.size

    def urgency(self, part: Part) -> float:
        with self._lock:
            board, parts = part.board, self._parts
            if self._settled() or part not in parts or board.size <= board.bound:
                return 0
            return 1 if board.size == max(each.board.size for each in parts) else 0.2

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def consider(self, part: Part, finding: Finding) -> bool:
        board = part.board
        with self._lock:
            if part not in self._parts or finding is None:
                return False
            if isinstance(finding, Bound):
                if finding.argument == "clique":
                    board.clique = finding.leading
                progress = finding.size > board.bound
                self._raise(finding)
            elif progress := len(finding) < board.size:
                before, board.vectors = board.vectors, finding
                try:
                    self._propose()
                except RuntimeError:
                    board.vectors = before
                    raise
            if self._settled():
                self.finished.set()
            if progress:
                self.news.set()
            return progress

    def _raise(self, bound: Bound) -> None:
        assert self.standing
        if bound.size > len(self.standing.vectors):
            raise RuntimeError(f"its bound of {bound.size} is above the size of a complete set")
        if bound.size > self.standing.bound.size:
            self.standing = replace(self.standing, bound=bound)
        for part in self._parts:
            part.board.bound = self.standing.bound.size

    def _propose(self) -> None:
        """Checks the parts' sets together. Missing a fault that no part states ends the round."""
        assert self.standing
        problem, best = self.problem, self.standing.vectors
        proposal = merged(self._parts, self._filling)
        if len(proposal) >= len(best):
            return
        vectors = strings_of(proposal)
        missed = self._adopt(vectors)
        if not len(missed):
            return
        if any(len(part.task.unmet(part.board.vectors)) for part in self._parts):
            raise RuntimeError("its set failed the check")
        self._parts, self._missed = [], self._rng.permutation(missed)[:_REFINED]
        cures = best_columns(
            unpacked(problem.detections(self._missed, problem.trace(best)), len(best))
        )
        if len(vectors) + len(cures) < len(best):
            self._adopt(vectors + [best[cure] for cure in cures])

    def _adopt(self, vectors: list[str]) -> Indices:
        """Makes these the best set, or returns some faults that they miss."""
        assert self.standing
        trace = self.problem.trace(self.problem.allowed(vectors))
        missed = self.problem.some_missed(trace, self._excused, _REFINED)
        if not len(missed):
            outputs = tuple(trace.outputs())
            self.standing = replace(self.standing, vectors=tuple(vectors), outputs=outputs)
        return missed


def quick_bound(problem: Problem, vectors: Sequence[str], excused: Indices) -> Bound:
    """What the opening alone shows of any set that detects all that these vectors do."""
    statement = Statement(problem, excused)
    statement.add(np.setdiff1d(problem.likely(), excused))
    best, rng = counting(statement.task), np.random.default_rng(0)
    for part in split(statement.task, bits_of(vectors, problem.circuit.width)):
        board = part.board
        for entry in lineup.opening("auto", part.task):
            for finding in entry(part.task, board, rng) if board.bound < board.size else ():
                board.take(finding)
                if isinstance(finding, Bound) and finding.size > best.size:
                    best = finding
                if board.bound >= board.size:
                    break
    return best
