"""One faulty copy of a circuit as CNF, in which a selector picks the fault.

A miter for each fault would take longer to load than to solve. Here every flip is a node of the
copy, f = base XOR (selector AND guard), and a fault is asked for by assuming its selector. Beside
its value f and its fault-free value g, each node has two variables that let a solver propagate:

    (d, -f, g) (d, f, -g)  (-d, d of each input, selector)   d: it may differ, if an input may
    (-a, f, g) (-a, -f, -g) (-a, d)  (-a, a of each reader)  a: it is on the way out (Larrabee)
    (-selector, a of each of its flips)  (-selector, l) for each literal of its cube

The way out ends at an observed output. A ladder of variables allows one selector at most.
"""

from collections.abc import Iterator

import numpy as np

from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Indices, without
from revsat.logic.cnf import Clauses, blocks, gate_clauses, signed
from revsat.logic.cubes import Cubes


class FaultyCopy:
    """Its signals run from `first` up to `stop`. `selectors` has a literal for each cube."""

    def __init__(self, task: PropagatedTask, first: int) -> None:
        self._task, flips, live = task, task.effects, task.view.live
        self._gates = live[live >= flips.cuts.min()]
        self._good = np.concatenate([self._gates, flips.signals.literals])
        times = np.concatenate([np.zeros_like(self._gates), flips.cuts[flips.owners]])
        keys = self._key(self._good, times)
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]
        nodes, faults = len(keys), len(task.cubes)
        self._f, self._d, self._a = 2 * (first + np.arange(3 * nodes).reshape(3, nodes))
        self.selectors = 2 * (first + 3 * nodes + np.arange(faults))
        self.stop = first + 3 * nodes + 2 * faults

    def _key(self, signals: Indices, times: Indices | int) -> Indices:
        keys: Indices = signals.astype(np.int64) * (len(self._task.netlist) + 1) + times
        return keys

    def _node(self, signals: Indices, places: Indices) -> Indices:
        """The node before each place among the keys, or -1 if it is no version of the signal."""
        nodes = self._order[places - 1]
        return np.where((places > 0) & (self._good[nodes] == signals), nodes, -1)

    def _latest(self, signals: Indices, times: Indices | int) -> Indices:
        return self._node(signals, self._keys.searchsorted(self._key(signals, times), "right"))

    def clauses(self) -> Iterator[Clauses]:
        task, gates, f, d, a = self._task, self._gates, self._f, self._d, self._a
        netlist, flips, nodes = task.netlist, task.effects, np.arange(len(f))
        gate_nodes, flip_nodes = nodes[: len(gates)], nodes[len(gates) :]
        selected, g = self.selectors[flips.owners], 2 * self._good

        controls = netlist.controls.take(gates)
        readers = gate_nodes.repeat(controls.lengths)
        read = self._latest(controls.literals >> 1, gates[readers])
        faulty = np.where(read < 0, controls.literals, f[read] + (controls.literals & 1))
        bases = np.concatenate([netlist.base[gates], flips.signals.literals])
        before = np.concatenate(
            [
                self._latest(netlist.base[gates], gates),
                self._node(flips.signals.literals, np.argsort(self._order)[flip_nodes]),
            ]
        )
        guards = flip_nodes.repeat(flips.guards.lengths), flips.guards.literals
        enabling = _grouped(len(f), (readers, faulty), (flip_nodes, selected), guards)
        arrays = [*gate_clauses(f >> 1, np.where(before < 0, bases, f[before] >> 1), enabling)]

        rungs = self.selectors + 2 * len(self.selectors)
        for columns in (
            (d, f ^ 1, g),
            (d, f, g ^ 1),
            (a ^ 1, f, g),
            (a ^ 1, f ^ 1, g ^ 1),
            (a ^ 1, d),
            (self.selectors.repeat(task.cubes.lengths) ^ 1, task.cubes.literals),
            (self.selectors ^ 1, rungs),
            (rungs[:-1] ^ 1, rungs[1:]),
            (rungs[:-1] ^ 1, self.selectors[1:] ^ 1),
        ):
            arrays.append(signed(np.column_stack(columns)))

        sources, sinks = np.concatenate([read, before]), np.concatenate([readers, nodes])
        sources, sinks = sources[sources >= 0], sinks[sources >= 0]
        ends = self._latest(task.view.outputs, len(netlist))
        onwards = _grouped(len(f), (nodes, a ^ 1), (sources, a[sinks]))
        faults = np.arange(len(self.selectors))
        for ragged in (
            _grouped(len(f), (nodes, d ^ 1), (sinks, d[sources]), (flip_nodes, selected)),
            onwards.take(without(nodes, ends)),
            _grouped(len(faults), (faults, self.selectors ^ 1), (flips.owners, a[flip_nodes])),
        ):
            arrays += [signed(literals) for _, literals in ragged.by_length()]
        for array in arrays:
            yield from blocks(array)


def _grouped(count: int, *entries: tuple[Indices, Indices]) -> Cubes:
    """So many lists of literals, from pairs of arrays that say which list each literal is in."""
    owners, literals = (np.concatenate(arrays) for arrays in zip(*entries, strict=True))
    lengths = np.bincount(owners, minlength=count)
    return Cubes.sized(lengths, literals[np.argsort(owners, kind="stable")])
