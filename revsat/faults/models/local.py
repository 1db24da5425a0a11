"""The models whose faults sit at one gate or pin, each with a cube for its condition."""

import numpy as np

from revsat import limits
from revsat.errors import InputError
from revsat.faults import effects
from revsat.faults.fault import Fault, gate_name
from revsat.faults.models.fault_list import CubeList
from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes, ranks_of, starts_of


def _locate(starts: Indices, index: int) -> tuple[int, int]:
    """The gate that a number falls to, and the number's rank within that gate."""
    gate = int(starts.searchsorted(index, side="right")) - 1
    return gate, index - int(starts[gate])


class StuckAt(CubeList):
    """For each pin and output, 0 then 1: excited when the wire has the other value."""

    def conditions(self) -> Cubes:
        literals = np.repeat(self.signals.pins.literals, 2)
        literals[1::2] ^= 1
        return Cubes(np.arange(len(literals) + 1), literals)

    def fault(self, index: int) -> Fault:
        position, _ = _locate(self.signals.pins.starts, index >> 1)
        wire = int(self.signals.pin_wires[index >> 1])
        return effects.stuck_at(self.circuit, position, wire, index & 1)


class Cell(CubeList):
    """For each gate and input pattern; where outputs are masked, for each wrong answer too."""

    def conditions(self) -> Cubes:
        sizes = self.signals.pins.lengths[:-1]
        if len(sizes) and 1 << int(sizes.max()) > limits.CELL_VECTORS:
            raise InputError(
                f"{gate_name(self.circuit, int(sizes.argmax()))} has {sizes.max()} pins, so its "
                f"cell faults need 2^{sizes.max()} vectors, over the limit of "
                f"{limits.CELL_VECTORS:,}; split that gate, or use another model",
                self.circuit.name,
            )
        self._answers = (1 << sizes) - 1 if self.masked else np.ones_like(sizes)
        counts = self._answers << sizes
        self.admit((counts * sizes).sum())
        self._starts = starts_of(counts)
        gates = np.repeat(np.arange(len(sizes)), counts)
        patterns = (ranks_of(counts) // self._answers[gates]).astype(np.int32)
        cubes = self.signals.pins.take(gates)
        zeros = ~np.repeat(patterns, cubes.lengths) >> ranks_of(cubes.lengths).astype(np.int32) & 1
        return Cubes(cubes.starts, cubes.literals ^ zeros)

    def fault(self, index: int) -> Fault:
        gate, rank = _locate(self._starts, index)
        pattern, answer = divmod(rank, int(self._answers[gate]))
        return effects.cell(self.circuit, gate, pattern, answer + 1 if self.masked else None)


class MissingGate(CubeList):
    """For each gate: excited when the gate changes the state."""

    def conditions(self) -> Cubes:
        return self.signals.moves

    def fault(self, index: int) -> Fault:
        return effects.missing_gate(self.circuit, index)


class MissingControl(CubeList):
    """For each control: excited when it alone keeps the gate from changing the state."""

    def conditions(self) -> Cubes:
        counts = np.array([len(effects.controls_of(g)) for g in self.circuit.gates], np.int64)
        self.admit((counts * self.signals.moves.lengths).sum())
        self._starts = starts_of(counts)
        cubes = self.signals.moves.take(np.repeat(np.arange(len(counts)), counts))
        cubes.literals[cubes.starts[:-1] + ranks_of(counts)] ^= 1
        return cubes

    def fault(self, index: int) -> Fault:
        gate, rank = _locate(self._starts, index)
        wire = effects.controls_of(self.circuit.gates[gate])[rank]
        return effects.missing_control(self.circuit, gate, wire)


class ExtraControl(CubeList):
    """For each gate and wire off it: excited when the gate changes the state and the wire is 0."""

    def conditions(self) -> Cubes:
        signals = self.signals
        counts = self.circuit.width - signals.pins.lengths[:-1]
        self.admit((counts * (signals.moves.lengths + 1)).sum())
        self._starts = starts_of(counts)
        untouched = np.ones((len(signals.pins), self.circuit.width), bool)
        untouched[signals.pin_positions, signals.pin_wires] = False
        gates, self._wires = np.nonzero(untouched)
        moves = signals.moves.take(gates)
        zeros = signals.literals(gates, self._wires) ^ 1
        return Cubes.sized(moves.lengths + 1, np.insert(moves.literals, moves.starts[1:], zeros))

    def fault(self, index: int) -> Fault:
        gate, _ = _locate(self._starts, index)
        return effects.extra_control(self.circuit, gate, int(self._wires[index]))
