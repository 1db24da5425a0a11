"""What an engine is asked: find the fewest inputs to a netlist that meet every cube."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from revsat.logic.bits import Bits, Indices, Words, integers_of, lane_mask, packed, words_of
from revsat.logic.cubes import TRUE, Cubes
from revsat.logic.inputs import FREE
from revsat.logic.netlist import Netlist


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

    def met(self, vectors: Bits) -> Words:
        """For each cube, the vectors that meet it."""
        lanes = len(vectors)
        values = self.netlist.simulate(integers_of(packed(vectors.T)), lanes)
        return self.cubes.met(words_of(values, lanes)) & lane_mask(lanes)

    def unmet(self, vectors: Bits) -> Indices:
        return np.flatnonzero(~self.met(vectors).any(axis=1))

    def only(self, cubes: Indices, cut: int = 0) -> "Task":
        """The task of these cubes alone, without the signals and inputs that they do not read.

        With a `cut`, the signals below it become free inputs, which no longer stand for wires.
        That is a window on the circuit: it gives lower bounds, but no vectors.
        """
        netlist, chosen = self.netlist, self.cubes.take(cubes)
        first = max(cut, netlist.width + 1)
        kept = _cone(netlist, chosen.literals >> 1, first)
        renamed = np.zeros(len(netlist), np.int32)
        renamed[kept] = np.arange(len(kept))

        def rename(cubes: Cubes) -> Cubes:
            return Cubes(cubes.starts, 2 * renamed[cubes.literals >> 1] + (cubes.literals & 1))

        inputs, nodes = kept[(kept > 0) & (kept < first)], kept[kept >= first]
        unused = Cubes.of([[TRUE]] * (len(inputs) + 1))
        cone = Netlist(
            len(inputs),
            np.concatenate([np.zeros(len(unused), np.int32), renamed[netlist.base[nodes]]]),
            Cubes.joined([unused, rename(netlist.controls.take(nodes))]),
            int((kept < max(first, netlist.reversible)).sum()),
        )
        if first > netlist.width + 1:
            wires = held = np.full(len(inputs), FREE, np.int8)
        else:
            wires, held = self.wires[inputs - 1], self.held[inputs - 1]
        return Task(cone, rename(chosen), self.faults[cubes], wires, held)

    def groups(self) -> list[Indices]:
        """The cubes, split so that no gate or cube joins the wires of two groups."""
        netlist = self.netlist
        # Following bases (for a probe, its last control) leads from each signal to an input.
        root = np.where(netlist.base > 0, netlist.base, netlist.controls.newest)
        root[: netlist.width + 1] = np.arange(netlist.width + 1)
        while root.max() > netlist.width:
            root = root[root]
        owners = root[self.cubes.newest]
        ends = [np.repeat(root, netlist.controls.lengths), np.repeat(owners, self.cubes.lengths)]
        a = np.concatenate(ends)
        b = root[np.concatenate([netlist.controls.literals, self.cubes.literals]) >> 1]
        joined = (b > 0) & (a != b)
        labels = _components(netlist.width + 1, a[joined], b[joined])[owners]
        order = np.argsort(labels, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _cone(netlist: Netlist, signals: Indices, first: int) -> Indices:
    """The signals that these depend on, looking no further back than `first`."""
    needed = bytearray(len(netlist))
    np.frombuffer(needed, np.uint8)[np.append(signals, 0)] = 1
    base, starts = netlist.base.data, netlist.controls.starts.data
    read = (netlist.controls.literals >> 1).data
    for signal in range(int(signals.max(initial=0)), first - 1, -1):
        if needed[signal]:
            needed[base[signal]] = 1
            for control in read[starts[signal] : starts[signal + 1]]:
                needed[control] = 1
    return np.flatnonzero(np.frombuffer(needed, np.uint8))


def _components(count: int, a: Indices, b: Indices) -> Indices:
    """The least node of each node's component, in the graph with edges a-b."""
    labels = np.arange(count)
    while len(a):
        np.minimum.at(labels, np.maximum(a, b), np.minimum(a, b))
        while (labels != labels[labels]).any():
            labels = labels[labels]
        apart = labels[a] != labels[b]
        a, b = labels[a[apart]], labels[b[apart]]
    return labels
