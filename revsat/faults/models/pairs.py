"""The models with a fault for each pair of positions or wires.

They are too many to list, but such a fault is unexcited just when its two ends are equal in every
vector. So the open ones are found by grouping equal values.
"""

import re
from collections.abc import Iterator
from math import isqrt
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from revsat.circuit import Circuit
from revsat.errors import InputError, printable
from revsat.faults import effects
from revsat.faults.fault import Fault
from revsat.faults.models.fault_list import FEW, FaultList, skipping
from revsat.faults.models.sites import GATE, gate_at, wire_named
from revsat.logic.bits import NONE, Indices, Words
from revsat.logic.cubes import TRUE, Cubes, values_of
from revsat.logic.fault_effects import FaultEffects
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

_PIGEONS = 1025  # inputs, whose pairs are listed for the pigeonhole bound


def _pair(index: int) -> tuple[int, int]:
    """Pairs a < b are numbered b(b-1)/2 + a."""
    b = (1 + isqrt(1 + 8 * index)) // 2
    return index - b * (b - 1) // 2, b


def _pairs(indices: Indices) -> tuple[Indices, Indices]:
    """Exact up to 2^49, which is more than the runs of the longest circuit."""
    b = (1 + np.sqrt(1 + 8 * indices).astype(np.int64)) // 2
    return indices - b * (b - 1) // 2, b


def equal_pairs(keys: NDArray[Any]) -> Iterator[tuple[Indices, Indices]]:
    """All a < b with equal keys, the nearest first."""
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    firsts = np.arange(len(keys))
    for gap in range(1, len(keys)):
        firsts = firsts[firsts + gap < len(keys)]
        firsts = firsts[keys[firsts] == keys[firsts + gap]]
        if not len(firsts):
            return
        yield order[firsts], order[firsts + gap]


def _missing_run(circuit: Circuit, first: str, last: str) -> Fault:
    start, stop = gate_at(circuit, first), gate_at(circuit, last) + 1
    if start >= stop:
        raise InputError("a run goes from an earlier gate to a later one")
    return effects.missing_run(circuit, start, stop)


def _bridge(circuit: Circuit, gate: str | None, pair: str, kind: str) -> Fault:
    position = gate_at(circuit, gate) if gate else len(circuit.gates)
    # The names may hold commas themselves.
    known = {*circuit.wires, *map(printable, circuit.wires)}
    cuts = [(pair[: comma.start()], pair[comma.end() :]) for comma in re.finditer(",", pair)]
    a, b = sorted(wire_named(circuit, name) for name in max(cuts, key=known.issuperset))
    if a == b:
        raise InputError("a bridge joins two different wires")
    return effects.bridge(circuit, position, a, b, wired_or=kind == "OR")


class MissingRun(FaultList):
    """For each run of one or more gates: excited when the state differs across it."""

    forms: ClassVar = {rf"run {GATE} to {GATE} missing": _missing_run}
    examples = ("run gate 2 to gate 3 missing",)

    def __init__(self, signals: Signals) -> None:
        super().__init__(signals)
        self.count = len(signals.pins) * (len(signals.pins) - 1) // 2
        self.most_flips = 2 * self.circuit.width

    def fault(self, index: int) -> Fault:
        return effects.missing_run(self.circuit, *_pair(index))

    def names(self, indices: Indices) -> list[str]:
        starts, stops = _pairs(indices)
        ends = zip(self._gate_names(starts), self._gate_names(stops - 1), strict=True)
        return [f"run {first} to {last} missing" for first, last in ends]

    def listed(self) -> tuple[Cubes, Indices]:
        starts = np.arange(len(self.circuit.gates))
        return self.signals.moves, starts * (starts + 1) // 2 + starts

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        written = np.unique(self.signals.written.literals)
        wires = Cubes.sized(np.full(len(indices), len(written)), np.tile(written, len(indices)))
        flips = skipping(self.signals, *_pairs(indices), wires)
        return Cubes.units(np.full(len(indices), TRUE)), flips

    def excited(self, indices: Indices, trace: Trace) -> Words:
        ends = np.column_stack(_pairs(indices))
        rows = np.zeros((len(ends), trace.row), np.uint64)
        step = max(1, (1 << 20) // (self.circuit.width * rows.shape[1]))
        for first in range(0, len(ends), step):
            before, after = (
                trace.rows(self.signals.states(end)) for end in ends[first : first + step].T
            )
            rows[first : first + step] = np.bitwise_or.reduce(before ^ after)
        return trace.trimmed(rows)

    def unexcited(self, trace: Trace) -> Iterator[Indices]:
        """Compares 64-bit hashes of the states. A collision could only call a fault missed."""
        for start, stop in equal_pairs(self.signals.state_hashes(trace.kinds)):
            yield stop * (stop - 1) // 2 + start


class Bridging(FaultList):
    """For each position (inputs and outputs too) and pair of wires, AND then OR: they differ."""

    forms: ClassVar = {rf"(?:before {GATE}|outputs) (.*,.*) (AND|OR)-bridge": _bridge}
    examples = ("before gate 2 a,b AND-bridge",)

    def __init__(self, signals: Signals) -> None:
        super().__init__(signals)
        self._each = self.circuit.width * (self.circuit.width - 1)
        self.count = len(signals.pins) * self._each

    def _site(self, index: int) -> tuple[int, int, int]:
        position, rank = divmod(index, self._each)
        return position, *_pair(rank >> 1)

    def index(self, positions: Indices | int, a: Indices, b: Indices) -> Indices:
        """The number of the AND-bridge between wires a < b. The OR-bridge is next."""
        indices: Indices = positions * self._each + b * (b - 1) + 2 * a
        return indices

    def input_bridges(self, wires: Indices) -> Indices:
        return self.index(0, wires[:_PIGEONS, None], wires[:_PIGEONS])

    def _sites(self, indices: Indices) -> tuple[Indices, Indices, Indices]:
        positions, ranks = np.divmod(indices, max(self._each, 1))
        return positions, *_pairs(ranks >> 1)

    def fault(self, index: int) -> Fault:
        return effects.bridge(self.circuit, *self._site(index), wired_or=bool(index & 1))

    def names(self, indices: Indices) -> list[str]:
        (positions, *ends), wires, kinds = self._sites(indices), self.circuit.wires, ("AND", "OR")
        sites = self._gate_names(positions, "before ", "outputs")
        parts = zip(sites, *(each.tolist() for each in (*ends, indices & 1)), strict=True)
        return [f"{site} {wires[a]},{wires[b]} {kinds[kind]}-bridge" for site, a, b, kind in parts]

    def likely(self) -> Indices:
        """Every pair at the inputs, then the pairs with a wire that the last gate changed."""
        signals, width = self.signals, self.circuit.width
        pins = slice(signals.pins.starts[-2])
        after, wires = signals.pin_positions[pins] + 1, signals.pin_wires[pins].astype(np.int64)
        changed = signals.literals(after, wires) != signals.pins.literals[pins]
        if (width + changed.sum()) * width > 50 * FEW:
            return NONE
        own, others = wires[changed, None], np.arange(width)
        a, b = np.minimum(own, others), np.maximum(own, others)
        later = self.index(after[changed, None], a, b)
        return np.concatenate([np.arange(0, self._each, 2), later[a < b]])

    def equivalents(self, indices: Indices) -> Indices:
        """A bridge does the same anywhere up to the next gate on one of its wires."""
        positions, a, b = self._sites(indices)
        latest = np.minimum(*(self.signals.next_pins(positions, wires) for wires in (a, b)))
        moved: Indices = indices + (latest - positions) * self._each
        return moved

    def doubtful(self, indices: Indices) -> Indices:
        return NONE

    def excitation(self, index: int, probes: Probes) -> list[int]:
        position, a, b = self._site(index)
        return [probes.xor(self.signals.literal(position, a), self.signals.literal(position, b))]

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        """Where the wires differ, AND flips the one that is 1, and OR the one that is 0."""
        positions, *ends = self._sites(indices)
        a, b = (self.signals.literals(positions, wires) ^ indices & 1 for wires in ends)
        twos = np.full(2 * len(indices), 2)
        guards = Cubes.sized(twos, np.column_stack([a, b ^ 1, b, a ^ 1]).ravel())
        flipped = np.column_stack([a, b]).ravel()
        flips = FaultEffects.of(self.signals.cuts[positions], twos[::2], flipped, guards)
        return Cubes.units(np.full(len(indices), TRUE)), flips

    def excited(self, indices: Indices, trace: Trace) -> Words:
        positions, *ends = self._sites(indices)
        a, b = (self.signals.literals(positions, wires) for wires in ends)
        return trace.trimmed(values_of(a, trace.words) ^ values_of(b, trace.words))

    def unexcited(self, trace: Trace) -> Iterator[Indices]:
        width, total = self.circuit.width, len(self.signals.pins)
        step = max(1, (1 << 20) // width)
        for first in range(0, total, step):
            positions = np.arange(first, min(first + step, total))[:, None]
            kinds = trace.kinds[self.signals.literals(positions, np.arange(width))]
            for one, other in equal_pairs((positions * len(trace.kinds) + kinds).ravel()):
                ands = self.index(first + one // width, one % width, other % width)
                yield np.stack([ands, ands + 1], axis=1).ravel()
