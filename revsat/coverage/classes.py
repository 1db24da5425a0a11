"""Faults with weights. Coverage counts every fault, but equivalent ones are simulated once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from revsat.faults.targets import Targets
from revsat.logic.bits import Indices, Words, distinct
from revsat.logic.trace import Trace

_WORDS = 1 << 19  # that are simulated at a time
_SAMPLE = 1 << 18  # faults
_PROPAGATED = 500_000_000  # faults times gates in a sample, which is about a second


@dataclass(frozen=True)
class Classes:
    """Each of the `faults` stands for as many as its weight."""

    faults: Indices
    weights: Indices

    @classmethod
    def of(cls, problem: Targets, faults: Indices | None = None) -> "Classes":
        """Collapsing pays only where faults are propagated one by one."""
        faults = np.arange(problem.count) if faults is None else faults
        if problem.propagation:
            return cls(*np.unique(problem.equivalents(faults), return_counts=True))
        return cls(faults, np.ones(len(faults), np.int32))

    @classmethod
    def sample(cls, problem: Targets, most: int, rng: np.random.Generator) -> "Classes":
        """All the faults or, if they are too many to simulate often, a random sample."""
        most = min(most, _SAMPLE, problem.count * _PROPAGATED // max(problem.propagation, 1))
        if problem.count <= most:
            return cls.of(problem)
        return cls.of(problem, distinct(rng.integers(problem.count, size=max(most, 1))))

    def __len__(self) -> int:
        return len(self.faults)

    def __getitem__(self, chosen: Any) -> "Classes":
        return Classes(self.faults[chosen], self.weights[chosen])

    def parts(self, trace: Trace) -> Iterator["Classes"]:
        """At least one, each small enough to simulate on the trace."""
        step = max(1, _WORDS // trace.row)
        return (self[first : first + step] for first in range(0, max(len(self), 1), step))

    def simulated(self, problem: Targets, trace: Trace) -> Iterator[tuple["Classes", Words]]:
        for some in self.parts(trace):
            none = np.zeros((0, trace.row), np.uint64)
            yield some, problem.detections(some.faults, trace) if len(some) else none
