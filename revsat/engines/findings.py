"""What engines share, and what they hand back.

An engine is a generator function of a task, a board and a source of random numbers. It works for a
slice of some tens of milliseconds, and then yields: a set of vectors that meets every cube, a lower
bound, or None. Between slices it may find the board improved by others. It returns when it has
nothing more to try. A slice is measured in work, never by the clock, so that a run on one core
repeats exactly.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from revsat.logic.bits import NONE, Bits, Indices

Argument: TypeAlias = Literal[
    "counting", "pigeonhole", "responses", "clique", "conflicts", "sat", "enumeration", "lp", "ilp"
]


@dataclass(frozen=True)
class Bound:
    """No complete set has fewer than `size` vectors, for these `faults` alone need that many."""

    size: int
    argument: Argument
    reason: str
    faults: Indices = field(default_factory=lambda: NONE)
    leading: Indices = field(default_factory=lambda: NONE)
    """For SAT, the faults that broke the symmetry. For a clique, its cubes in the task."""

    @classmethod
    def none(cls) -> "Bound":
        return cls(0, "counting", "there is no testable fault")


@dataclass(eq=False)
class Board:
    """The best that is known of one task."""

    vectors: Bits
    bound: int
    clique: Indices
    """Cubes of which no two share a vector."""

    @property
    def size(self) -> int:
        return len(self.vectors)

    def take(self, finding: "Finding") -> None:
        if isinstance(finding, Bound):
            self.bound = max(self.bound, finding.size)
            if finding.argument in ("clique", "conflicts") and len(finding.leading) > len(
                self.clique
            ):
                self.clique = finding.leading
        elif finding is not None and len(finding) < self.size:
            self.vectors = finding


Finding: TypeAlias = Bits | Bound | None
Findings: TypeAlias = Generator[Finding, None, None]
Engine: TypeAlias = Callable[[Any, Board, np.random.Generator], Findings]
"""It takes a `Task` or, if it propagates fault effects, a `PropagatedTask`."""
