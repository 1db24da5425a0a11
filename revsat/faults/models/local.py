"""The models whose faults sit at one gate or pin, each with a cube for its condition."""

from functools import lru_cache
from typing import ClassVar

import numpy as np

from revsat import limits
from revsat.circuit import Circuit, Peres
from revsat.errors import InputError, printable
from revsat.faults import effects
from revsat.faults.fault import Fault, gate_name, pattern_text
from revsat.faults.models.fault_list import CubeList, skipped_gates
from revsat.faults.models.sites import GATE, gate_at, wire_named
from revsat.formats.files.source import brief
from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes, ranks_of, starts_of
from revsat.logic.fault_effects import FaultEffects
from revsat.logic.netlist import Probes


def _locate(starts: Indices, index: int) -> tuple[int, int]:
    """The gate that a number falls to, and the number's rank within that gate."""
    gate = int(starts.searchsorted(index, side="right")) - 1
    return gate, index - int(starts[gate])


@lru_cache(maxsize=1 << 16)
def _other_answer(first: str, rank: int) -> str:
    """A cell's wrong answer of some rank, from that of rank 0, in which the first pin is wrong."""
    return pattern_text(int(first[::-1], 2) ^ 1 ^ rank + 1, len(first))


def _stuck_pin(circuit: Circuit, gate: str, wire: str, value: str) -> Fault:
    index = gate_at(circuit, gate)
    pin = wire_named(circuit, wire, circuit.gates[index].wires, "that gate's wires")
    return effects.stuck_at(circuit, index, pin, int(value))


def _stuck_output(circuit: Circuit, wire: str, value: str) -> Fault:
    return effects.stuck_at(circuit, len(circuit.gates), wire_named(circuit, wire), int(value))


def _cell(circuit: Circuit, gate: str, pins: str, pattern: str, answer: str | None) -> Fault:
    index = gate_at(circuit, gate)
    wires = circuit.gates[index].wires
    own = ",".join(circuit.wires[wire] for wire in wires)
    if pins not in (own, printable(own)) or {len(pattern), len(answer or pattern)} != {len(wires)}:
        raise InputError(f"that gate's pins are {brief(own, 200)}, and each needs one bit")
    flips = None
    if answer:
        right = dict(zip(wires, map(int, pattern), strict=True))
        circuit.gates[index].apply(right)
        flips = sum(((right[wire] ^ int(answer[pin])) & 1) << pin for pin, wire in enumerate(wires))
        if not flips:
            raise InputError(f"{answer} is the right answer to {pattern}; give a wrong one")
    return effects.cell(circuit, index, int(pattern[::-1], 2), flips)


def _missing_gate(circuit: Circuit, gate: str) -> Fault:
    return effects.missing_gate(circuit, gate_at(circuit, gate))


def _missing_control(circuit: Circuit, gate: str, wire: str) -> Fault:
    index = gate_at(circuit, gate)
    controls = effects.controls_of(circuit.gates[index])
    control = wire_named(circuit, wire, controls, "that gate's controls")
    return effects.missing_control(circuit, index, control)


class StuckAt(CubeList):
    """For each pin and output, 0 then 1: excited when the wire has the other value."""

    forms: ClassVar = {
        rf"{GATE} wire (.*) stuck-at-([01])": _stuck_pin,
        r"output (.*) stuck-at-([01])": _stuck_output,
    }
    examples = (
        "gate 2 wire a stuck-at-0",
        "output a stuck-at-1",
    )

    def conditions(self) -> Cubes:
        literals = np.repeat(self.signals.pins.literals, 2)
        literals[1::2] ^= 1
        return Cubes.units(literals)

    def fault(self, index: int) -> Fault:
        position, _ = _locate(self.signals.pins.starts, index >> 1)
        wire = int(self.signals.pin_wires[index >> 1])
        return effects.stuck_at(self.circuit, position, wire, index & 1)

    def names(self, indices: Indices) -> list[str]:
        signals, names = self.signals, self.circuit.wires
        gates = self._gate_names(signals.pin_positions[indices >> 1])
        sites = zip(gates, signals.pin_wires[indices >> 1].tolist(), indices.tolist(), strict=True)
        return [
            f"{f'{gate} wire' if gate else 'output'} {names[wire]} stuck-at-{index & 1}"
            for gate, wire, index in sites
        ]

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        literals = self.cubes.literals[indices]
        cuts = self.signals.cuts[self.signals.pin_positions[indices >> 1]]
        return Cubes.units(literals), FaultEffects.of(cuts, np.ones_like(indices), literals)


class Cell(CubeList):
    """For each gate and input pattern. While every output is observed, any wrong answer shows."""

    forms: ClassVar = {rf"{GATE} cell (.*)=([01]+)(?: gives ([01]+))?": _cell}
    examples = ("gate 2 cell a,b=01",)

    def conditions(self) -> Cubes:
        sizes = self.signals.pins.lengths[:-1]
        if len(sizes) and 1 << int(sizes.max()) > limits.CELL_VECTORS:
            raise InputError(
                f"{gate_name(self.circuit, int(sizes.argmax()))} has {sizes.max()} pins, so its "
                f"cell faults need 2^{sizes.max()} vectors, over the limit of "
                f"{limits.CELL_VECTORS:,}; split that gate, or use another model",
                self.circuit.name,
            )
        self._answers = self._faults_a_pattern(sizes)
        counts = self._answers << sizes
        self.admit((counts * sizes).sum())
        self._starts = starts_of(counts)
        gates = np.repeat(np.arange(len(sizes)), counts)
        patterns = (ranks_of(counts) // self._answers[gates]).astype(np.int32)
        cubes = self.signals.pins.take(gates)
        zeros = ~np.repeat(patterns, cubes.lengths) >> ranks_of(cubes.lengths).astype(np.int32) & 1
        return Cubes(cubes.starts, cubes.literals ^ zeros)

    def _faults_a_pattern(self, sizes: Indices) -> Indices:
        return np.ones_like(sizes)

    def fault(self, index: int) -> Fault:
        return effects.cell(self.circuit, *_locate(self._starts, index))


class CellAnswers(Cell):
    """For each gate, input pattern and wrong answer."""

    def _faults_a_pattern(self, sizes: Indices) -> Indices:
        return (1 << sizes) - 1

    def fault(self, index: int) -> Fault:
        gate, rank = _locate(self._starts, index)
        pattern, answer = divmod(rank, int(self._answers[gate]))
        return effects.cell(self.circuit, gate, pattern, answer + 1)

    def names(self, indices: Indices) -> list[str]:
        """The wrong answers to one pattern share all of the name but its end."""
        gates = self._starts.searchsorted(indices, side="right") - 1
        answers = (indices - self._starts[gates]) % self._answers[gates]
        firsts = {
            first: self.fault(first).name.rpartition(" ")[::2]
            for first in np.unique(indices - answers).tolist()
        }
        pairs = zip(
            map(firsts.__getitem__, (indices - answers).tolist()), answers.tolist(), strict=True
        )
        return [f"{start} {_other_answer(end, answer)}" for (start, end), answer in pairs]

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        signals, gates = self.signals, self._starts.searchsorted(indices, side="right") - 1
        answers = (indices - self._starts[gates]) % self._answers[gates] + 1
        pins = Cubes(signals.pins.starts, signals.pin_wires).take(gates)
        wrong = np.repeat(answers, pins.lengths) >> ranks_of(pins.lengths) & 1 == 1
        after = signals.literals(np.repeat(gates + 1, pins.lengths)[wrong], pins.literals[wrong])
        counts = np.bitwise_count(answers).astype(np.int64)
        return self.cubes.take(indices), FaultEffects.of(signals.cuts[gates + 1], counts, after)


class MissingGate(CubeList):
    """For each gate: excited when the gate changes the state."""

    forms: ClassVar = {rf"{GATE} missing": _missing_gate}
    examples = ("gate 2 missing",)

    def conditions(self) -> Cubes:
        return self.signals.moves

    def fault(self, index: int) -> Fault:
        return effects.missing_gate(self.circuit, index)

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        return self.cubes.take(indices), skipped_gates(self.signals, indices)


class MissingControl(CubeList):
    """For each control: excited when it alone keeps the gate from changing the state."""

    forms: ClassVar = {rf"{GATE} missing control (.*)": _missing_control}
    examples = ("gate 2 missing control a",)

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

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        """A gate that fires flips all the wires that it writes, unless it is a Peres gate."""
        signals, gates = self.signals, self._starts.searchsorted(indices, side="right") - 1
        if any(isinstance(self.circuit.gates[gate], Peres) for gate in np.unique(gates).tolist()):
            return self.cubes.take(indices), super().fault_effects(indices, probes)[1]
        wires = signals.written.take(gates)
        after = signals.literals(np.repeat(gates + 1, wires.lengths), wires.literals)
        return self.cubes.take(indices), FaultEffects.of(
            signals.cuts[gates + 1], wires.lengths, after
        )
