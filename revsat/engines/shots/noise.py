"""Shots, and how many of them may be wrong, on a device whose noise spoils some.

Noise strikes each shot on its own, with a chance of at most e, and may do anything to it. A good
device is then wrong in a shot with a chance of at most e, and one with a fault of chance c with at
least c(1 - e). A vector *fails* if more of its shots are wrong than it allows. Two risks must stay
within 1 - confidence: that a good device fails some vector, and that a faulty one fails none.

Every vector gets enough to catch a fault of chance 1 by itself, which serves the classical models.
Fainter faults are gathered on few vectors, which is cheaper than spreading them. The shots are
enough, but not proved the fewest.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.engines.shots.binomial import log_at_most, log_more_than
from revsat.engines.shots.tables import Floats

_TRIMMED = 32  # vectors whose shots are lowered again, as each takes a pass over the table


class Threshold(NamedTuple):
    shots: int
    allowed_wrong: int


@dataclass(frozen=True)
class Noise:
    """For a set of so many `vectors`. A table of chances has faults by vectors."""

    rate: float
    confidence: float
    vectors: int

    @cached_property
    def _risk(self) -> float:
        """The logarithm of the risk that may be run."""
        return math.log1p(-self.confidence)

    @cached_property
    def _share(self) -> float:
        """Each vector's equal part of the logarithm of a good device's chance to pass."""
        return math.log(self.confidence) / max(self.vectors, 1)

    def lost(self, chances: Floats) -> NDArray[np.bool_]:
        """Which faults have some chance, but too faint a one to be told from noise."""
        most = Threshold(limits.NOISY_SHOTS, self._allowance(limits.NOISY_SHOTS, self._share))
        best = chances.max(axis=1, initial=0)
        faint = (best * (1 - self.rate) <= self.rate) | (self._escapes(best, most) > self._risk)
        lost: NDArray[np.bool_] = faint & (best > 0) & (best < 1)
        return lost

    def thresholds(self, chances: Floats) -> list[Threshold]:
        """Those that catch each fault of the table. Each has some chance, and none is lost."""
        floor = self._least(self._share, partial(self._catches, np.ones(1), self._risk))
        found = [floor] * self.vectors
        chances = np.unique(chances[chances.max(axis=1, initial=0) < 1], axis=0)
        best, escapes = chances.max(axis=1, initial=0), self._table(chances, found)
        faintest = np.ones(self.vectors)  # the chance that each vector catches by itself
        while len(short := np.flatnonzero(escapes.sum(axis=1) > self._risk)):
            fault = short[best[short].argmin()]
            serves = chances[short] >= best[fault]
            vector = (serves.sum(axis=0) * (chances[fault] == best[fault])).argmax()
            faintest[vector] = min(faintest[vector], best[fault])
            catches = partial(self._catches, faintest[vector, None], self._risk)
            found[vector] = self._least(self._share, catches)
            escapes[:, vector] = self._escapes(chances[:, vector], found[vector])
        for vector in np.argsort(faintest, kind="stable")[: min(_TRIMMED, sum(faintest < 1))]:
            found[vector] = self._trimmed(vector, found, chances[:, vector], escapes)
            escapes[:, vector] = self._escapes(chances[:, vector], found[vector])
        return found

    def _trimmed(
        self, vector: int, found: list[Threshold], chances: Floats, escapes: Floats
    ) -> Threshold:
        """The least for one vector, with all the risk that the others leave."""
        others = found[:vector] + found[vector + 1 :]
        share = math.log(self.confidence) - math.fsum(map(self._passes, others))
        left = self._risk - np.delete(escapes, vector, axis=1).sum(axis=1)
        needing = left < 0
        chances, left = np.append(chances[needing], 1), np.append(left[needing], self._risk)
        return self._least(share, partial(self._catches, chances, left), found[vector])

    def allowing(self, shots: Sequence[int]) -> list[Threshold]:
        """For given shots, few allowed wrong ones with which a good device passes."""
        found = [Threshold(count, self._allowance(count, self._share)) for count in shots]
        spare = math.fsum(map(self._passes, found)) - math.log(self.confidence)
        for vector in sorted(range(len(shots)), key=shots.__getitem__, reverse=True)[:_TRIMMED]:
            share = self._passes(found[vector]) - spare
            allowed = min(found[vector].allowed_wrong, self._allowance(shots[vector], share))
            found[vector] = Threshold(shots[vector], allowed)
            spare = self._passes(found[vector]) - share
        return found

    def passing(self, thresholds: Sequence[Threshold]) -> float:
        """The least chance that a good device passes every vector."""
        total = math.fsum(map(self._passes, thresholds))
        return math.nextafter(math.exp(total), 0) if total else 1.0

    def catching(self, chances: Floats, thresholds: Sequence[Threshold]) -> float:
        """The least chance that a device with one of these faults fails some vector."""
        escape = self._table(chances, thresholds).sum(axis=1).max(initial=-math.inf)
        return 1.0 if escape == -math.inf else math.nextafter(-math.expm1(escape), 0) + 0.0

    def _passes(self, threshold: Threshold) -> float:
        fails = log_more_than(threshold.allowed_wrong, threshold.shots, self.rate)
        if fails == -math.inf:
            return 0.0
        return math.log1p(-math.exp(max(fails, -700))) if fails < -1e-15 else -math.inf

    def _escapes(self, chances: Floats, threshold: Threshold) -> Floats:
        """For each chance, the logarithm of the risk that the fault passes one vector."""
        distinct, back = np.unique(chances, return_inverse=True)
        wrong = distinct * (1 - self.rate)
        wrong = np.nextafter(wrong, 0) if self.rate else wrong
        shots, allowed = threshold
        return np.array([log_at_most(allowed, shots, chance) for chance in wrong.tolist()])[back]

    def _table(self, chances: Floats, thresholds: Sequence[Threshold]) -> Floats:
        table = np.zeros(chances.shape)
        for threshold in set(thresholds):
            columns = [at for at, each in enumerate(thresholds) if each == threshold]
            some = chances[:, columns]
            table[:, columns] = self._escapes(some.ravel(), threshold).reshape(some.shape)
        return table

    def _catches(self, chances: Floats, risks: Floats | float, threshold: Threshold) -> bool:
        return bool((self._escapes(chances, threshold) <= risks).all())

    def _allowance(self, shots: int, share: float, least: int = 0) -> int:
        return _first(least, lambda allowed: self._passes(Threshold(shots, allowed)) >= share)

    def _least(
        self, share: float, catches: Callable[[Threshold], bool], known: Threshold | None = None
    ) -> Threshold:
        """More shots need a higher allowance, and that more shots. Raise each until both hold."""
        shots, allowed = 1, 0
        while True:
            shots = _first(shots, lambda count: catches(Threshold(count, allowed)))  # noqa: B023
            if known and shots >= known.shots:
                return known
            if (needed := self._allowance(shots, share, allowed)) == allowed:
                return Threshold(shots, allowed)
            allowed = needed


def _first(least: int, holds: Callable[[int], bool]) -> int:
    """The first number from `least` for which it holds, given that it then does for all."""
    step = 1
    while not holds(least + step - 1):
        least, step = least + step, 2 * step
    return least + bisect_left(range(least, least + step - 1), True, key=holds)
