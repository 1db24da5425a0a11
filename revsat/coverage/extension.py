"""Topping up a set: the problem of the faults that its vectors miss."""

from collections.abc import Iterator, Sequence

import numpy as np

from revsat.coverage.classes import Classes
from revsat.coverage.curve import gains, has_curve
from revsat.faults.targets import Targets, Wrapper
from revsat.logic.bits import NONE, Indices
from revsat.logic.cubes import Cubes
from revsat.logic.trace import Trace

_FEW = 64  # vectors, which cost no more to simulate than one


class Remaining(Wrapper):
    """A complete set for it is one that completes the given vectors, and so for its bounds."""

    def __init__(self, inner: Targets, given: Sequence[str]) -> None:
        super().__init__(inner)
        self._given = list(dict.fromkeys(given))
        if len(self._given) > _FEW and has_curve(inner):
            useful = np.flatnonzero(gains(inner, self._given)).tolist()
            self._given = [self._given[index] for index in useful]
        self._trace = inner.trace(self._given)

    def listed(self) -> tuple[Cubes, Indices]:
        cubes, faults = self.inner.listed()
        kept = self._missed(faults)
        return cubes.take(kept), faults[kept]

    def likely(self) -> Indices:
        faults = self.inner.likely()
        return faults[self._missed(faults)]

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        return self.inner.undetected(self.inner.trace([*self._given, *trace.vectors]), excused)

    def _missed(self, faults: Indices) -> Indices:
        """The places of those of the faults that remain."""
        parts = Classes(faults, faults).simulated(self.inner, self._trace)
        return np.flatnonzero(np.concatenate([~rows.any(axis=1) for _, rows in parts]))
