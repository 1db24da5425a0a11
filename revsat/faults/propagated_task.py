"""A task with unobserved outputs, stated exactly and without miters."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from revsat import kernels
from revsat.logic.bits import Bits, Indices, Words
from revsat.logic.fault_effects import FaultEffects, View
from revsat.logic.task import Task


@dataclass(frozen=True, eq=False)
class PropagatedTask(Task):
    """A cube counts only under a vector that lets its `effects` reach the outputs in `view`."""

    effects: FaultEffects
    view: View

    @cached_property
    def dead(self) -> Indices:
        """The faults that flip nothing on the way to an observed output."""
        flips, owners = self.effects, self.effects.owners
        read = self.view.last_readers[flips.signals.literals] >= flips.cuts[owners]
        return np.flatnonzero(np.bincount(owners[read], minlength=len(self.cubes)) == 0)

    def propagator(self) -> "kernels.propagator.Propagator":
        return kernels.propagator.Propagator(self, self.effects, self.view)

    def met(self, vectors: Bits) -> Words:
        return self.propagator().met(vectors)

    def unmet(self, vectors: Bits) -> Indices:
        return self.propagator().unmet(vectors)

    def only(self, cubes: Indices, cut: int = 0) -> "PropagatedTask":
        """It keeps every signal, since any may lie on a fault's way out."""
        flips = self.effects.take(cubes)
        return replace(self, cubes=self.cubes.take(cubes), faults=self.faults[cubes], effects=flips)

    with_cubes = only
