"""A task behind garbage, stated exactly and without miters."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from revsat import kernels
from revsat.logic.bits import Bits, Indices, Words
from revsat.logic.flips import Flips, View
from revsat.logic.task import Task


@dataclass(frozen=True, eq=False)
class MaskedTask(Task):
    """A cube counts only under a vector that lets its `flips` reach the outputs in `view`."""

    flips: Flips
    view: View

    @cached_property
    def dead(self) -> Indices:
        """The faults that flip nothing on the way to an observed output."""
        flips, owners = self.flips, self.flips.owners
        read = self.view.last_readers[flips.signals.literals] >= flips.cuts[owners]
        return np.flatnonzero(np.bincount(owners[read], minlength=len(self.cubes)) == 0)

    def follower(self) -> "kernels.follower.Follower":
        return kernels.follower.Follower(self, self.flips, self.view)

    def met(self, vectors: Bits) -> Words:
        return self.follower().met(vectors, self.dead)

    def unmet(self, vectors: Bits) -> Indices:
        return self.follower().unmet(vectors, self.dead)

    def only(self, cubes: Indices, cut: int = 0) -> "MaskedTask":
        """It keeps every signal, since any may lie on a fault's way out."""
        flips = self.flips.take(cubes)
        return replace(self, cubes=self.cubes.take(cubes), faults=self.faults[cubes], flips=flips)
