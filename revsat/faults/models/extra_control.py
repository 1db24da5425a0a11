"""The model with a fault for each gate and each wire off it.

A wide circuit has tens of millions, so their conditions are made only as they are asked for.
"""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from revsat.circuit import Circuit
from revsat.faults import effects
from revsat.faults.fault import Fault
from revsat.faults.models.fault_list import FaultList, skipped_gates
from revsat.faults.models.sites import GATE, gate_at, wire_named
from revsat.logic.bits import NONE, Indices, Words, scrambled
from revsat.logic.cubes import FALSE, Cubes, ranks_of, starts_of, values_of
from revsat.logic.fault_effects import FaultEffects
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

_LISTED = 1_500_000  # literals that are stated at the outset, which takes half a second
_BLOCK = 1 << 20  # words that are compared at a time


def _extra_control(circuit: Circuit, gate: str, wire: str) -> Fault:
    index = gate_at(circuit, gate)
    others = sorted(set(range(circuit.width)) - set(circuit.gates[index].wires))
    control = wire_named(circuit, wire, others, "the wires that the gate does not touch")
    return effects.extra_control(circuit, index, control)


class ExtraControl(FaultList):
    """Excited when the gate changes the state and the wire is 0."""

    forms: ClassVar = {rf"{GATE} extra control (.*)": _extra_control}
    examples = ("gate 2 extra control c",)

    def __init__(self, signals: Signals) -> None:
        super().__init__(signals)
        width, sizes = self.circuit.width, signals.pins.lengths[:-1]
        self._starts = starts_of(width - sizes)
        self.count = int(self._starts[-1])
        # A gate's pins in order, each as the rank that it would have among the wires off the gate.
        pins = slice(signals.pins.starts[-2])
        self._gaps = np.sort(signals.pin_positions[pins] * width + signals.pin_wires[pins])
        self._gaps -= ranks_of(sizes)

    def _sites(self, indices: Indices) -> tuple[Indices, Indices]:
        gates = self._starts.searchsorted(indices, side="right") - 1
        ranks = indices - self._starts[gates]
        passed = self._gaps.searchsorted(gates * self.circuit.width + ranks, side="right")
        return gates, ranks + passed - self.signals.pins.starts[gates]

    def _cubes(self, indices: Indices) -> Cubes:
        gates, wires = self._sites(indices)
        moves, zeros = self.signals.moves.take(gates), self.signals.literals(gates, wires) ^ 1
        return Cubes.sized(moves.lengths + 1, np.insert(moves.literals, moves.starts[1:], zeros))

    def fault(self, index: int) -> Fault:
        [gate], [wire] = self._sites(np.array([index]))
        return effects.extra_control(self.circuit, int(gate), int(wire))

    def names(self, indices: Indices) -> list[str]:
        (gates, wires), names = self._sites(indices), self.circuit.wires
        sites = zip(self._gate_names(gates), wires.tolist(), strict=True)
        return [f"{gate} extra control {names[wire]}" for gate, wire in sites]

    def listed(self) -> tuple[Cubes, Indices]:
        """All of them if they are few, and else about as many scattered wires for each gate."""
        counts, lengths = np.diff(self._starts), self.signals.moves.lengths + 1
        indices = np.arange(self.count if counts @ lengths <= _LISTED else 0)
        if len(indices) < self.count:
            gates = np.flatnonzero(counts).repeat(max(1, _LISTED // int(lengths.sum())))
            draws = (scrambled(np.arange(len(gates))) >> np.uint64(1)).astype(np.int64)
            indices = np.unique(self._starts[gates] + draws % counts[gates])
        return self._cubes(indices), indices

    def likely(self) -> Indices:
        return NONE

    def doubtful(self, indices: Indices) -> Indices:
        moves = self.signals.moves
        return indices.compress(moves.literals[moves.starts[self._sites(indices)[0]]] == FALSE)

    def excitation(self, index: int, probes: Probes) -> list[int]:
        return self._cubes(np.array([index]))[0]

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        return self._cubes(indices), skipped_gates(self.signals, self._sites(indices)[0])

    def excited(self, indices: Indices, trace: Trace) -> Words:
        gates, wires = self._sites(indices)
        distinct, places = np.unique(gates, return_inverse=True)
        moving = trace.trimmed(self.signals.moves.met(trace.words, distinct))
        return moving[places] & values_of(self.signals.literals(gates, wires) ^ 1, trace.words)

    def unexcited(self, trace: Trace) -> Iterator[Indices]:
        signals, width, total = self.signals, self.circuit.width, len(self.circuit.gates)
        step = max(1, _BLOCK // (width * trace.row))
        for first in range(0, total, step):
            gates = np.arange(first, min(first + step, total))
            moving = trace.trimmed(signals.moves.met(trace.words, gates))
            missed = (
                np.bitwise_or.reduce(moving & ~trace.rows(signals.states(gates)), axis=2).T == 0
            )
            pins = slice(*signals.pins.starts[[first, gates[-1] + 1]])
            off = np.ones_like(missed)
            off[signals.pin_positions[pins] - first, signals.pin_wires[pins]] = False
            yield self._starts[first] + np.flatnonzero(missed[off])
