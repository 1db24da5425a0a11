"""What an engine is asked: find the fewest inputs to a netlist that meet every cube."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from revsat.logic.bits import Bits, Indices, Words, integers_of, lane_mask, packed, words_of
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import FREE
from revsat.logic.netlist import Netlist, roots


@dataclass(frozen=True, eq=False)
class Task:
    """Each cube stands for one of `faults`, which no vector detects without meeting it.

    So a lower bound for any task holds for its problem. For each input, `wires` has its wire in
    the circuit, and `held` its value or FREE.
    """

    netlist: Netlist
    cubes: Cubes
    faults: Indices
    wires: Indices
    held: Indices

    @cached_property
    def free(self) -> Indices:
        return np.flatnonzero(self.held == FREE)

    @cached_property
    def idle(self) -> NDArray[np.bool_]:
        """For each signal, whether it is a free input that nothing reads but cubes of it alone."""
        netlist, cubes = self.netlist, self.cubes
        idle = np.zeros(len(netlist), bool)
        idle[self.free + 1] = True
        idle[netlist.base] = idle[netlist.controls.literals >> 1] = False
        if idle.any():
            idle[cubes.literals[np.repeat(cubes.lengths > 1, cubes.lengths)] >> 1] = False
        return idle

    def met(self, vectors: Bits) -> Words:
        """For each cube, the vectors that meet it."""
        lanes = len(vectors)
        values = self.netlist.simulate(integers_of(packed(vectors.T)), lanes)
        return self.cubes.met(words_of(values, lanes)) & lane_mask(lanes)

    def unmet(self, vectors: Bits) -> Indices:
        return np.flatnonzero(~self.met(vectors).any(axis=1))

    def with_cubes(self, cubes: Indices) -> "Task":
        """The task of these cubes alone, on the same netlist."""
        return replace(self, cubes=self.cubes.take(cubes), faults=self.faults[cubes])

    def only(self, cubes: Indices, cut: int = 0) -> "Task":
        """The task of these cubes alone, without the signals and inputs that they do not read.

        With a `cut`, the signals below it become free inputs, which no longer stand for wires.
        That is a window on the circuit: it gives lower bounds, but no vectors.
        """
        netlist, chosen = self.netlist, self.cubes.take(cubes)
        first = max(cut, netlist.width + 1)
        kept = netlist.cone(chosen.literals >> 1, first)
        cone, renamed = netlist.only(kept, first)
        inputs = kept[1 : cone.width + 1]
        if first > netlist.width + 1:
            wires = held = np.full(len(inputs), FREE, np.int8)
        else:
            wires, held = self.wires[inputs - 1], self.held[inputs - 1]
        return Task(cone, chosen.renamed(renamed), self.faults[cubes], wires, held)

    def groups(self) -> list[Indices]:
        """The cubes, split so that no gate or cube joins the wires of two groups."""
        netlist = self.netlist
        # Following bases (for a probe, its last control) leads from each signal to an input.
        root = np.where(netlist.base > 0, netlist.base, netlist.controls.newest)
        root[: netlist.width + 1] = np.arange(netlist.width + 1)
        root = roots(root)
        owners = root[self.cubes.newest]
        ends = [np.repeat(root, netlist.controls.lengths), np.repeat(owners, self.cubes.lengths)]
        a = np.concatenate(ends)
        b = root[np.concatenate([netlist.controls.literals, self.cubes.literals]) >> 1]
        joined = (b > 0) & (a != b)
        labels = _components(netlist.width + 1, a[joined], b[joined])[owners]
        order = np.argsort(labels, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _components(count: int, a: Indices, b: Indices) -> Indices:
    """The least node of each node's component, in the graph with edges a-b."""
    labels = np.arange(count)
    while len(a):
        np.minimum.at(labels, np.maximum(a, b), np.minimum(a, b))
        labels = roots(labels)
        apart = labels[a] != labels[b]
        a, b = labels[a[apart]], labels[b[apart]]
    return labels
