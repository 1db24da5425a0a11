"""Fault effects, for when outputs are unobserved and to excite a fault is not yet to detect it.

Any fault flips some signals at one cut. It is detected when that changes an observed output.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from revsat.logic.bits import Indices
from revsat.logic.cubes import TRUE, Cubes, starts_of
from revsat.logic.netlist import Netlist


@dataclass(frozen=True, eq=False)
class View:
    """The signals of a circuit's netlist that a tester observes."""

    netlist: Netlist
    outputs: Indices

    @cached_property
    def live(self) -> Indices:
        """The inputs, and the signals that the outputs depend on."""
        return self.netlist.cone(np.append(self.outputs, np.arange(self.netlist.width + 1)))

    @cached_property
    def last_readers(self) -> Indices:
        """For each signal the last live one that reads it, or one past them all for an output."""
        netlist, gates = self.netlist, self.live[self.netlist.width + 1 :]
        controls, last = netlist.controls.take(gates), np.zeros(len(netlist), np.int64)
        np.maximum.at(last, controls.literals >> 1, gates.repeat(controls.lengths))
        last[netlist.base[gates]], last[self.outputs] = gates, len(netlist)
        return last


@dataclass(frozen=True)
class FaultEffects:
    """Fault i flips each of `signals[i]` at `cuts[i]`, where that flip's cube in `guards` holds.

    Guards read fault-free values. A signal may be listed twice, and two flips of it cancel.
    """

    cuts: Indices
    signals: Cubes
    guards: Cubes

    @classmethod
    def of(
        cls, cuts: Indices, counts: Indices, literals: Indices, guards: Cubes | None = None
    ) -> "FaultEffects":
        """Each fault has so many of the literals. Without guards, their signals always flip."""
        if guards is None:
            guards = Cubes.units(np.full(len(literals), TRUE))
        return cls(cuts, Cubes(starts_of(counts), (literals >> 1).astype(np.int32)), guards)

    @classmethod
    def joined(cls, parts: Sequence["FaultEffects"]) -> "FaultEffects":
        return cls(
            np.concatenate([part.cuts for part in parts]),
            Cubes.joined(part.signals for part in parts),
            Cubes.joined(part.guards for part in parts),
        )

    @property
    def owners(self) -> Indices:
        """The fault of each flip."""
        return np.repeat(np.arange(len(self.cuts)), self.signals.lengths)

    def take(self, indices: Indices) -> "FaultEffects":
        numbered = Cubes(self.signals.starts, np.arange(len(self.guards), dtype=np.int32))
        chosen = numbered.take(indices)
        signals = Cubes(chosen.starts, self.signals.literals[chosen.literals])
        return FaultEffects(self.cuts[indices], signals, self.guards.take(chosen.literals))
