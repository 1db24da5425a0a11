"""Local search for a set of the same size that needs fewer shots. It proves nothing.

It takes one shot away, and then replaces vectors and moves shots between them until no fault is
short. A fault that stays short weighs more with each step, which leads out of local minima.
"""

import time
from collections.abc import Sequence

import numpy as np

from revsat.engines.shots.allotment import Floats, allotted, needed, quantum_faults, shares
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Bits, bits_of, strings_of, unpacked
from revsat.logic.inputs import FREE, every_vector
from revsat.threads import with_grace

_PATIENCE = 300  # steps without a gain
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
    best = tuple(vectors)
    if not best or not problem.circuit.written:
        return best
    deadline = with_grace(deadline)
    search = _Search(problem, best, confidence, among, np.random.default_rng(seed))
    total, vain = search.allot(deadline), 0
    while total > search.least and vain < _PATIENCE and time.monotonic() < deadline:
        search.aim_at(total - 1)
        vain += 1
        if search.step() and search.detects_all() and (found := search.allot(deadline)) < total:
            best, total, vain = tuple(strings_of(search.vectors)), found, 0
    return best


class _Search:
    """`_table` has a row for each fault and a column for each vector: what one shot gives it."""

    def __init__(
        self,
        problem: Problem,
        vectors: Sequence[str],
        confidence: float,
        among: Sequence[str],
        rng: np.random.Generator,
    ) -> None:
        circuit, faults = problem.circuit, quantum_faults(problem)
        self._problem, self._faults, self._confidence, self._rng = problem, faults, confidence, rng
        self.vectors, self._among = bits_of(vectors, circuit.width), bits_of(among, circuit.width)
        shown = faults.excited(faults.firsts, problem.trace(vectors)).any(axis=1)
        self._sites = faults.firsts[shown]
        self._others = NONE  # faults of other models, taken on when a set loses them
        self._excused = problem.missed(vectors)
        self.least = max(len(vectors), needed(faults.best[shown].min(initial=1), confidence))
        touched = {wire for gate in circuit.gates for wire in gate.wires}
        touched.update(wire for f in self._sites.tolist() for wire in faults.fault(f).wires)
        self._free = np.array(sorted(touched - set(problem.held)), np.int64)
        self._table = self._shares(self.vectors)
        self._weights = np.ones(len(self._table))
        self._counts = np.ones(len(vectors), np.int64)

    def _shares(self, vectors: Bits) -> Floats:
        trace = self._problem.trace(strings_of(vectors))
        rows = shares(self._faults.chances(self._sites, trace), self._confidence)
        others = unpacked(self._problem.detections(self._others, trace), len(vectors))
        return np.vstack([rows, others])

    def _shortfall(self, given: Floats) -> Floats:
        """For each column of what the faults are given, what they lack; ties fall at random."""
        lacking: Floats = self._weights @ np.maximum(0, _ENOUGH - given)
        return lacking + 1e-12 * self._rng.random(len(lacking))

    def allot(self, deadline: float) -> int:
        chances = self._faults.chances(self._sites, self._problem.trace(strings_of(self.vectors)))
        self._counts, _ = allotted(chances, self._confidence, deadline)
        self._weights[:] = 1
        return int(self._counts.sum())

    def aim_at(self, total: int) -> None:
        while self._counts.sum() > total:
            spare = np.flatnonzero(self._counts > 1)
            left = (self._table @ self._counts)[:, None] - self._table[:, spare]
            self._counts[spare[self._shortfall(left).argmin()]] -= 1

    def step(self) -> bool:
        """Changes one vector, and then its shots. Says whether every fault now has enough."""
        table, counts = self._table, self._counts
        at, other = self._rng.integers(len(counts), size=2)
        options = self._options(self.vectors[at])
        offered = self._shares(options)
        rest = table @ counts - table[:, at] * counts[at]
        chosen = self._shortfall(rest[:, None] + offered * counts[at]).argmin()
        self.vectors[at], table[:, at] = options[chosen], offered[:, chosen]

        moves = np.unique(np.linspace(1 - counts[at], counts[other] - 1, 32).round())
        moved = (table @ counts)[:, None] + np.outer(table[:, at] - table[:, other], moves)
        move = int(moves[self._shortfall(moved).argmin()])
        counts[at] += move
        counts[other] -= move

        short = table @ counts < _ENOUGH
        self._weights[short] *= 1.5
        return not short.any()

    def _options(self, vector: Bits) -> Bits:
        """The vector itself, with all others if they are few, and else mostly with near ones."""
        free, rng = self._free, self._rng
        count = max(8, min(_OPTIONS, _CELLS // len(self._table)))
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
        return options

    def detects_all(self) -> bool:
        """Asks the checker. Whatever the set has lost is kept in view from now on."""
        trace = self._problem.trace(strings_of(self.vectors))
        lost = self._problem.some_missed(trace, self._excused, _OPTIONS)[:_OPTIONS]
        self._others = np.concatenate([self._others, lost])
        self._table = self._shares(self.vectors)
        self._weights = np.concatenate([self._weights, np.full(len(lost), self._weights.max())])
        return not len(lost)
