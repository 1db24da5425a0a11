"""Keeps the best complete set and the best lower bound of a run, and judges what engines find.

No engine is trusted with a set: it counts only once the plain checker has re-simulated it. One that
misses faults not yet stated ends the round, so that the next can state those too.
"""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from revsat.engines.findings import Bound, Finding
from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.completion import FirstSet
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices, bits_of, strings_of, unpacked
from revsat.logic.task import Task
from revsat.portfolio.parts import Part, merged, split
from revsat.portfolio.tuning import LAGGING, REFINED


class Referee:
    """`on_progress` is called whenever `best` or `bound` may have improved."""

    def __init__(
        self, problem: Problem, first: FirstSet, bound: Bound, on_progress: Callable[[], None]
    ) -> None:
        self.best, self.bound, self.missed, self.stopped = first, bound, NONE, False
        self._problem, self._on_progress = problem, on_progress
        self._parts: list[Part] = []
        self._lock = threading.Lock()

    @property
    def over(self) -> bool:
        return self.stopped or len(self.best.vectors) <= self.bound.size

    def begin_round(self, task: Task) -> list[Part]:
        self._filling = bits_of(self.best.vectors, self._problem.circuit.width)
        parts = split(task, self._filling)
        with self._lock:
            self._parts, self.missed = parts, NONE
            for part in parts:
                self._raise(part.counted)
            self._propose()
        self._on_progress()
        return parts

    def urgency(self, part: Part) -> float:
        """How much work on the part matters now; 0 if not at all."""
        with self._lock:
            board, parts = part.board, self._parts
            if self.over or part not in parts or board.size <= board.bound:
                return 0
            return 1 if board.size == max(each.board.size for each in parts) else LAGGING

    def consider(self, part: Part, finding: Finding) -> bool:
        """Whether the finding was progress. One that is false raises RuntimeError."""
        board = part.board
        with self._lock:
            if part not in self._parts:
                return False
            before, gap = board.vectors, board.size - board.bound
            if isinstance(finding, Bound):
                self._raise(finding)
            board.take(finding)
            try:
                if board.vectors is not before:
                    self._propose()
            except Exception:
                board.vectors = before
                raise
            progress = board.size - board.bound < gap
        if progress:
            self._on_progress()
        return progress

    def _raise(self, bound: Bound) -> None:
        if bound.size > len(self.best.vectors):
            raise RuntimeError(f"its bound of {bound.size} is above the size of a complete set")
        self.bound = max(self.bound, bound, key=lambda each: each.size)
        for part in self._parts:
            part.board.bound = self.bound.size

    def _propose(self) -> None:
        """Checks the parts' sets together."""
        problem, best = self._problem, self.best.vectors
        vectors = strings_of(merged(self._parts, self._filling))
        if len(vectors) >= len(best) or not len(missed := self._adopt(vectors)):
            return
        if any(len(part.task.unmet(part.board.vectors)) for part in self._parts):
            raise RuntimeError("its set failed the check")
        spread = np.random.default_rng(0).permutation(np.unique(problem.equivalents(missed)))
        spread = spread[:REFINED]
        self._parts, self.missed = [], spread
        cures = best_columns(unpacked(problem.detections(spread, problem.trace(best)), len(best)))
        if len(vectors) + len(cures) < len(best):
            self._adopt(vectors + [best[cure] for cure in cures])

    def _adopt(self, vectors: list[str]) -> Indices:
        """Makes these the best set, or returns some faults that they miss."""
        trace = self._problem.trace(self._problem.allowed(vectors))
        missed = self._problem.some_missed(trace, self.best.excused, REFINED)
        if not len(missed):
            if len(vectors) < self.bound.size:  # the set is checked and the bound is not
                self.bound = Bound(0, "counting", "an engine's bound proved false")
                self.stopped = True
            self.best = replace(self.best, vectors=tuple(vectors), outputs=tuple(trace.outputs()))
        return missed
