"""Local search for a set of the same size that needs fewer shots. It proves nothing.

It takes shots away, and then replaces vectors and moves shots between them until no fault is
short. A fault that stays short weighs more with each step, which leads out of local minima.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from revsat.engines.shots.allotment import allotted, needed, shares
from revsat.engines.shots.tables import Floats, quantum_faults
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Bits, Indices, bits_of, strings_of, unpacked
from revsat.logic.inputs import FREE, every_vector
from revsat.threads import now, with_grace

_PATIENCE = 200  # steps in which no fewer faults are short than before
_OPTIONS = 256  # vectors that are tried in a step
_CELLS = 1 << 22  # faults times options, so that a step takes a moment
_ENOUGH = 1 - 1e-9  # of what a fault needs; the exact count is made afterwards


def cheaper(
    problem: Problem,
    vectors: Sequence[str],
    confidence: float,
    deadline: float,
    *,
    seed: int = 0,
    among: Sequence[str] = (),
) -> tuple[str, ...]:
    """As many vectors, which detect all that these do in no more shots; if given, from `among`."""
    if not vectors or not problem.circuit.written:
        return tuple(vectors)
    search = _Search(problem, vectors, confidence, among, seed, with_grace(deadline))
    best = bits_of(vectors, problem.circuit.width)
    counts = search.allotted(best)
    while True:
        for aim in _aims(counts, search.least):
            found = search.fitted(best, aim)
            if found is not None and (fewer := search.allotted(found)).sum() < counts.sum():
                best, counts = found, fewer
                break
        else:
            return tuple(strings_of(best))


def _aims(counts: Indices, least: int) -> Iterator[Indices]:
    """Allotments with fewer shots: one in which a further vector runs only once, and one less.

    The first is far off, but the way there shows in the number of faults that are short.
    """
    heavy = [vector for vector in np.argsort(counts, kind="stable") if counts[vector] > 1]
    if counts.sum() <= least or not heavy:
        return
    if len(heavy) > 1:
        aim = counts.copy()
        aim[heavy[0]] = 1
        aim[heavy[-1]] += max(0, least - aim.sum())
        yield aim
    yield counts - (np.arange(len(counts)) == heavy[-1])


class _Search:
    """No set that detects as much as these vectors needs fewer shots than `least`."""

    def __init__(
        self,
        problem: Problem,
        vectors: Sequence[str],
        confidence: float,
        among: Sequence[str],
        seed: int,
        deadline: float,
    ) -> None:
        circuit, faults = problem.circuit, quantum_faults(problem)
        self._problem, self._faults, self._confidence = problem, faults, confidence
        self._rng, self._deadline = np.random.default_rng(seed), deadline
        self._among = bits_of(among, circuit.width)
        shown = faults.excited(faults.firsts, problem.trace(vectors)).any(axis=1)
        self._sites = faults.firsts[shown]
        self._others = NONE  # faults of other models, taken on when a set loses them
        self._given = vectors
        self.least = max(len(vectors), needed(faults.best[shown].min(initial=1), confidence))

    @cached_property
    def _excused(self) -> Indices:
        return self._problem.missed(self._given)

    @cached_property
    def _free(self) -> Indices:
        """The inputs that are worth changing."""
        circuit = self._problem.circuit
        touched = {wire for gate in (circuit.written or circuit).gates for wire in gate.wires}
        return np.array(sorted(touched - set(self._problem.held)), np.int64)

    def allotted(self, vectors: Bits) -> Indices:
        chances = self._faults.chances(self._sites, self._problem.trace(strings_of(vectors)))
        return allotted(chances, self._confidence, self._deadline)[0]

    def fitted(self, vectors: Bits, counts: Indices) -> Bits | None:
        """Vectors for which this total of shots is enough, and that lose no fault."""
        vectors, table = vectors.copy(), self._shares(vectors)
        weights, fewest, vain = np.ones(len(table)), len(table) + 1, 0
        while vain < _PATIENCE and now() < self._deadline:
            self._step(vectors, counts, table, weights)
            short = table @ counts < _ENOUGH
            weights += short
            if left := int(short.sum()):
                fewest, vain = (left, 0) if left < fewest else (fewest, vain + 1)
                continue
            trace = self._problem.trace(strings_of(vectors))
            lost = self._problem.some_missed(trace, self._excused, _OPTIONS)[:_OPTIONS]
            if not len(lost):
                return vectors
            self._others = np.concatenate([self._others, lost])
            table, weights = self._shares(vectors), np.append(weights, [weights.max()] * len(lost))
        return None

    def _shares(self, vectors: Bits) -> Floats:
        """A row for each fault and a column for each vector: what one shot gives the fault."""
        trace = self._problem.trace(strings_of(vectors))
        rows = shares(self._faults.chances(self._sites, trace), self._confidence)
        others = unpacked(self._problem.detections(self._others, trace), len(vectors))
        return np.vstack([rows, others])

    def _step(self, vectors: Bits, counts: Indices, table: Floats, weights: Floats) -> None:
        """Replaces one vector, and then moves shots between it and another."""

        def best(given: Floats) -> int:
            """The column that leaves the faults least short. Ties fall at random."""
            lacking = weights @ np.maximum(0, _ENOUGH - given)
            return int((lacking + 1e-10 * self._rng.random(len(lacking))).argmin())

        at, other = self._rng.integers(len(counts), size=2)
        options = self._options(vectors[at], max(8, min(_OPTIONS, _CELLS // len(table))))
        offered = self._shares(options)
        rest = table @ counts - table[:, at] * counts[at]
        chosen = best(rest[:, None] + offered * counts[at])
        vectors[at], table[:, at] = options[chosen], offered[:, chosen]

        moves = np.unique([0, *np.linspace(1 - counts[at], counts[other] - 1, 32).round()])
        moved = (table @ counts)[:, None] + np.outer(table[:, at] - table[:, other], moves)
        move = int(moves[best(moved)])
        counts[at] += move
        counts[other] -= move

    def _options(self, vector: Bits, count: int) -> Bits:
        """The vector itself, with all others if they are few, and else mostly with near ones."""
        free, rng = self._free, self._rng
        if len(self._among):
            return np.vstack([vector, self._among[rng.permutation(len(self._among))[:count]]])
        if 1 << len(free) <= count:
            flips = every_vector(np.full(len(free), FREE))
        else:
            rates = float(len(free)) ** -(rng.random((count, 1)) ** 0.5) / 2
            flips = (rng.random((count, len(free))) < rates).astype(np.uint8)
            flips[np.arange(count), rng.integers(len(free), size=count)] = 1
            flips[0] = 0
        options = np.tile(vector, (len(flips), 1))
        options[:, free] ^= flips
        return self._problem.inputs.allowed(options)
