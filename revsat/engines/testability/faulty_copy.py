"""One faulty copy of a circuit as CNF, in which a selector picks the fault.

A miter for each fault would take longer to load than to solve. Here every flip is a node of the
copy, f = base XOR (selector AND guard), and a fault is asked for by assuming its selector. Beside
its value f and its fault-free value g, each node has two variables that let a solver propagate:

    (d, -f, g) (d, f, -g)  (-d, d of each input, selector)   d: it may differ, if an input may
    (-a, f, g) (-a, -f, -g) (-a, d)  (-a, a of each reader)  a: it is on the way out (Larrabee)
    (-selector, a of each of its flips)  (-selector, l) for each literal of its cube

The way out ends at an observed output. A ladder of variables allows one selector at most. Only
the gates that lie between some fault and some such output are copied.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Indices, without
from revsat.logic.cnf import and_clauses, gate_clauses, signed
from revsat.logic.cubes import Cubes
from revsat.logic.factoring import factored
from revsat.logic.fault_effects import View
from revsat.logic.merging import translated


class FaultyCopy:
    """Its signals run from `first` up to `stop`. `selectors` has a literal for each cube.

    `new` has the solver's literal for each fault-free signal.
    """

    def __init__(self, task: PropagatedTask, new: Indices, first: int) -> None:
        self._task, self._new, flips = task, new, task.effects
        self._gates = reached(task)
        self._good = np.concatenate([self._gates, flips.signals.literals])
        times = np.concatenate([np.zeros_like(self._gates), flips.cuts[flips.owners]])
        keys = self._key(self._good, times)
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]
        nodes, faults = len(keys), len(task.cubes)
        self._f, self._d, self._a = 2 * (first + np.arange(3 * nodes).reshape(3, nodes))
        self.selectors = 2 * (first + 3 * nodes + np.arange(faults))
        self.stop = first + 3 * nodes + 2 * faults
        self.clauses = list(self._clauses())

    def _key(self, signals: Indices, times: Indices | int) -> Indices:
        keys: Indices = signals.astype(np.int64) * (len(self._task.netlist) + 1) + times
        return keys

    def _node(self, signals: Indices, places: Indices) -> Indices:
        """The node before each place among the keys, or -1 if it is no version of the signal."""
        if not len(self._order):
            return np.full(len(signals), -1)
        nodes = self._order[places - 1]
        return np.where((places > 0) & (self._good[nodes] == signals), nodes, -1)

    def _latest(self, signals: Indices, times: Indices | int) -> Indices:
        return self._node(signals, self._keys.searchsorted(self._key(signals, times), "right"))

    def _clauses(self) -> Iterator[Indices]:
        task, gates, f, d, a = self._task, self._gates, self._f, self._d, self._a
        netlist, flips, nodes, new = task.netlist, task.effects, np.arange(len(f)), self._new
        gate_nodes, flip_nodes = nodes[: len(gates)], nodes[len(gates) :]
        selected, g = self.selectors[flips.owners], new[self._good]

        controls = netlist.controls.take(gates)
        readers = gate_nodes.repeat(controls.lengths)
        read = self._latest(controls.literals >> 1, gates[readers])
        faulty = np.where(read < 0, new[controls.literals >> 1], f[read]) ^ controls.literals & 1
        bases = np.concatenate([netlist.base[gates], flips.signals.literals])
        before = np.concatenate(
            [
                self._latest(netlist.base[gates], gates),
                self._node(flips.signals.literals, np.argsort(self._order)[flip_nodes]),
            ]
        )
        guards = flip_nodes.repeat(flips.guards.lengths), translated(flips.guards.literals, new)
        enabling = _grouped(len(f), (readers, faulty), (flip_nodes, selected), guards)
        enabling, ands = factored(enabling, self.stop)
        yield from and_clauses(self.stop, ands)
        yield from gate_clauses(f, np.where(before < 0, new[bases], f[before]), enabling)
        self.stop += len(ands)

        rungs = self.selectors + 2 * len(self.selectors)
        for columns in (
            (d, f ^ 1, g),
            (d, f, g ^ 1),
            (a ^ 1, f, g),
            (a ^ 1, f ^ 1, g ^ 1),
            (a ^ 1, d),
            (self.selectors.repeat(task.cubes.lengths) ^ 1, translated(task.cubes.literals, new)),
            (self.selectors ^ 1, rungs),
            (rungs[:-1] ^ 1, rungs[1:]),
            (rungs[:-1] ^ 1, self.selectors[1:] ^ 1),
        ):
            yield signed(np.column_stack(columns))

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
            yield from (signed(literals) for _, literals in ragged.by_length())


def reached(task: PropagatedTask) -> Indices:
    """The gates that some flip may reach, and that an observed output depends on."""
    flips, live = task.effects, task.view.live
    order = np.argsort(-flips.cuts[flips.owners], kind="stable")
    times, signals = (
        flips.cuts[flips.owners][order].tolist(),
        flips.signals.literals[order].tolist(),
    )
    disturbed, gates, reads = set[int](), [], _reads(task.view)
    for place in range(live.searchsorted(flips.cuts.min()), len(live)):
        gate, read = reads[place]
        while times and times[-1] <= gate:
            times.pop()
            disturbed.add(signals.pop())
        if not disturbed.isdisjoint(read):
            disturbed.add(gate)
            gates.append(gate)
    return np.array(gates, np.int64)


@lru_cache(maxsize=1)
def _reads(view: View) -> list[tuple[int, tuple[int, ...]]]:
    """Each live signal, with its base and the signals of its controls."""
    controls, bases = view.netlist.controls.take(view.live), view.netlist.base[view.live].tolist()
    signals = Cubes(controls.starts, controls.literals >> 1)
    rows = zip(view.live.tolist(), bases, signals, strict=True)
    return [(gate, (base, *read)) for gate, base, read in rows]


def fault_free_signals(task: PropagatedTask) -> Indices:
    """Those that a faulty copy reads."""
    gates, flips = reached(task), task.effects
    literals = task.netlist.controls.take(gates).literals, flips.guards.literals
    signals = gates, task.netlist.base[gates], flips.signals.literals
    return np.concatenate([*signals, *(each >> 1 for each in literals)])


def _grouped(count: int, *entries: tuple[Indices, Indices]) -> Cubes:
    """So many lists of literals, from pairs of arrays that say which list each literal is in."""
    owners, literals = (np.concatenate(arrays) for arrays in zip(*entries, strict=True))
    lengths = np.bincount(owners, minlength=count)
    return Cubes.sized(lengths, literals[np.argsort(owners, kind="stable")])
