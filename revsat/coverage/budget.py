"""A budget of vectors: those that detect the most faults, and a number that no such set exceeds.

A complete set, put in order and cut short, is the start. With few free inputs, or among given
vectors, a matrix holds every candidate, and local search alternates with branch and bound.
Otherwise each vector climbs among its neighbours, and only counting gives a bound.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from revsat import limits
from revsat.coverage.branching import Search
from revsat.coverage.classes import Classes
from revsat.coverage.curve import CURVE_FAULTS, gains, has_curve, ordered
from revsat.coverage.exclusion import unavoidable_misses
from revsat.coverage.matrix import CELLS, Matrix, Simulator, tabulated
from revsat.coverage.swapping import climbs, swaps
from revsat.errors import InputError
from revsat.faults.targets import Targets
from revsat.logic.bits import Indices, strings_of
from revsat.threads import awaited, now

_TRACE_BITS = 1 << 30  # signals times vectors
_SIMULATED_WORDS = 1 << 26  # faults times words, for the matrix
_TURNS = 6  # slices of branch and bound for each of local search
_HEAD = 3  # slices of local search that go first


def admit(problem: Targets) -> None:
    if not has_curve(problem):
        raise InputError(
            f"--max-vectors counts faults one by one, and {problem.count:,} are over the limit of "
            f"{CURVE_FAULTS:,}; test the circuit in parts, or use another model",
            problem.name,
        )


class Budget:
    """The best `vectors` so far, of at most `size`, and how many faults they have `detected`.

    `pool` detects all that is known to be testable. With `among`, only its vectors may be chosen,
    and `most` speaks of them alone. `may_detect` is for a problem whose `detections` overlook some.
    """

    def __init__(
        self,
        problem: Targets,
        size: int,
        pool: Sequence[str],
        seed: int = 0,
        among: bool = False,
        may_detect: Simulator | None = None,
    ) -> None:
        self._problem, self.size, self._among = problem, size, among
        self._rng, self._best = np.random.default_rng(seed), (0, list[str]())
        self.most, self._may_detect = problem.count, may_detect
        self.draw_on(pool)
        self._work, self._turn = self._slices(), threading.Lock()

    @property
    def vectors(self) -> list[str]:
        return self._best[1]

    @property
    def detected(self) -> int:
        return self._best[0]

    @property
    def proved(self) -> bool:
        return self.detected >= self.most

    def draw_on(self, pool: Sequence[str]) -> None:
        distinct = list(dict.fromkeys(pool))
        self._pool = [distinct[index] for index in ordered(self._problem, distinct)]
        self.offer(self._pool[: self.size])

    def offer(self, vectors: Sequence[str]) -> None:
        """No search is trusted with a count: each set is simulated."""
        counts = gains(self._problem, vectors)
        found = int(counts.sum()), [vectors[index] for index in np.flatnonzero(counts).tolist()]
        self._best = max(self._best, found, key=lambda each: (each[0], -len(each[1])))

    def cap(self, most: int) -> None:
        self.most = min(self.most, most)

    def learn(self, untestable: Indices, needed: int = 0) -> None:
        """Takes in faults that no candidate detects, and the size that a complete set needs.

        One more vector would detect any testable fault, so each vector too few costs a fault.
        """
        misses = max(needed - self.size, unavoidable_misses(self._problem, self.size, untestable))
        self.cap(self._problem.count - len(untestable) - misses)

    def search(self, deadline: float) -> None:
        """Goes on until the set is proved best, or the time is up."""

        def work(left: Callable[[], bool]) -> None:
            with self._turn:
                while not (self.proved or left() or now() > deadline):
                    if next(self._work, True):
                        return

        with suppress(TimeoutError):
            awaited(work, deadline)

    def _slices(self) -> Iterator[None]:
        problem, vectors = self._problem, self._candidates()
        if vectors:
            trace, classes = problem.trace(vectors), Classes.of(problem)
            if sure := (yield from tabulated(problem.detections, classes, trace)):
                hoped: Matrix | None = sure
                if self._may_detect:
                    hoped = yield from tabulated(self._may_detect, classes, trace)
                yield from self._on_matrix(sure, hoped)
                return
        yield from self._climbing()

    def _candidates(self) -> list[str]:
        """Every vector that may be chosen, or none if they are too many."""
        problem, free = self._problem, len(self._problem.inputs.free)
        count = len(self._pool) if self._among else 1 << min(free, 64)
        if (
            (free > limits.ILP_WIRES and not self._among)
            or count * len(problem.netlist) > _TRACE_BITS
            or count // 64 * problem.count > _SIMULATED_WORDS
        ):
            return []
        return self._pool if self._among else strings_of(problem.inputs.every())

    def _on_matrix(self, sure: Matrix, hoped: Matrix | None) -> Iterator[None]:
        """Sets come from what vectors are known to detect, and bounds from what they may."""
        proof = Search(hoped, self.size, _Incumbent(self, hoped)).run() if hoped else iter(())
        place = {vector: column for column, vector in enumerate(sure.vectors)}
        start = [place[vector] for vector in self.vectors if vector in place]
        for turn, columns in enumerate(swaps(sure, self.size, start, self._rng), 1):
            if sure.detected(columns) > self.detected:
                self.offer([sure.vectors[column] for column in columns])
            yield
            yield from islice(proof, _TURNS if turn >= _HEAD or self.size <= 2 else 0)

    def _climbing(self) -> Iterator[None]:
        if not self._pool:
            return
        problem, rng = self._problem, self._rng
        sets: Iterator[list[str]]
        if self._among:  # a sample of the faults, on the most promising of the vectors
            pool = self._pool[: max(self.size, min(_TRACE_BITS // len(problem.netlist), 1 << 12))]
            classes = Classes.sample(problem, CELLS // len(pool), rng)
            if not (
                matrix := (yield from tabulated(problem.detections, classes, problem.trace(pool)))
            ):
                return
            sets = (
                [matrix.vectors[c] for c in found] for found in swaps(matrix, self.size, [], rng)
            )
        else:
            classes = Classes.sample(problem, CELLS // self.size, rng)
            sets = climbs(problem, classes, self._pool, self.size, rng)
        last = self.vectors
        for found in sets:
            if found != last:
                self.offer(last := list(found))
            yield


class _Incumbent:
    """The budget, as branch and bound on one matrix sees it."""

    def __init__(self, budget: Budget, matrix: Matrix) -> None:
        self._budget, self._matrix, self._found = budget, matrix, 0

    @property
    def floor(self) -> int:
        return max(self._found, self._budget.detected)

    def offer(self, columns: list[int], weight: int) -> None:
        self._found = weight
        self._budget.offer([self._matrix.vectors[column] for column in columns])

    def cap(self, most: int) -> None:
        self._budget.cap(max(most, self.floor))
