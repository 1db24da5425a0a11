"""The fault models of a measured circuit. Measurements, resets and classical bits have none."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revsat.circuit.measured import Instruction, MeasuredCircuit, Op
from revsat.faults.fault import Fault, skip
from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes, ranks_of, starts_of
from revsat.measured.compiling import Compiled


def per_gate(circuit: MeasuredCircuit, count: Callable[[Instruction], int]) -> Indices:
    """A number for each gate. Each distinct instruction is asked once."""
    counts = np.fromiter(map(count, circuit.distinct), np.int32, len(circuit.distinct))
    return counts[circuit.order[circuit.gates]]


def gate_name(circuit: MeasuredCircuit, gate: int) -> str:
    line = circuit.lines[circuit.gates[gate]]
    return f"gate {gate + 1}" + (f" (line {line})" if line else "")


def _gate(circuit: MeasuredCircuit, gate: int) -> Instruction:
    return circuit.instruction(int(circuit.gates[gate]))


def _once(circuit: MeasuredCircuit) -> Indices:
    return np.ones(len(circuit.gates), np.int32)


def _missing_gates(circuit: MeasuredCircuit, built: Compiled) -> Cubes:
    return built.fires


def _missing_gate_name(circuit: MeasuredCircuit, gate: int, rank: int) -> str:
    return f"{gate_name(circuit, gate)} missing"


def _controls(circuit: MeasuredCircuit) -> Indices:
    """CZ is symmetric, so either qubit is a control. The one qubit of Z is none."""
    return per_gate(circuit, lambda gate: len(gate.controls) * (len(gate.wires) > 1))


def _missing_controls(circuit: MeasuredCircuit, built: Compiled) -> Cubes:
    counts = _controls(circuit)
    cubes = built.fires.take(np.repeat(np.arange(len(counts)), counts))
    cubes.literals[cubes.starts[:-1] + ranks_of(counts)] ^= 1
    return cubes


def _missing_control_name(circuit: MeasuredCircuit, gate: int, rank: int) -> str:
    wire = circuit.wires[_gate(circuit, gate).controls[rank]]
    return f"{gate_name(circuit, gate)} missing control {wire}"


def _qubits(circuit: MeasuredCircuit) -> list[int]:
    return [wire for wire in range(circuit.width) if wire not in circuit.classical]


def _two_a_pin(circuit: MeasuredCircuit) -> Indices:
    pins = per_gate(circuit, lambda gate: 2 * len(gate.wires))
    return np.append(pins, 2 * len(_qubits(circuit)))


def _stuck_at(circuit: MeasuredCircuit, built: Compiled) -> Cubes:
    outputs = np.array([built.outputs[wire] for wire in _qubits(circuit)], np.int32)
    literals = np.repeat(np.append(built.pins, outputs), 2)
    literals[1::2] ^= 1
    return Cubes.units(literals)


def _stuck_at_name(circuit: MeasuredCircuit, gate: int, rank: int) -> str:
    if gate == len(circuit.gates):
        wire = _qubits(circuit)[rank >> 1] if circuit.classical else rank >> 1
        return f"output {circuit.wires[wire]} stuck-at-{rank & 1}"
    wire = _gate(circuit, gate).wires[rank >> 1]
    return f"{gate_name(circuit, gate)} wire {circuit.wires[wire]} stuck-at-{rank & 1}"


class _Model(NamedTuple):
    """The number of faults at each gate, the cube that excites each fault, and its name."""

    counts: Callable[[MeasuredCircuit], Indices]
    cubes: Callable[[MeasuredCircuit, Compiled], Cubes]
    name: Callable[[MeasuredCircuit, int, int], str]
    flips_wires: bool = False  # even at a phase gate; it also needs the pins


MODELS = {
    "stuck-at": _Model(_two_a_pin, _stuck_at, _stuck_at_name, flips_wires=True),
    "missing-gate": _Model(_once, _missing_gates, _missing_gate_name),
    "missing-control": _Model(_controls, _missing_controls, _missing_control_name),
}


def fault_counts(circuit: MeasuredCircuit) -> dict[str, int]:
    return {name: int(model.counts(circuit).sum()) for name, model in MODELS.items()}


def needs_pins(models: Sequence[str]) -> bool:
    return any(MODELS[model].flips_wires for model in models)


class Faults:
    """Numbered from 0, by model and then by gate. The outputs count as one last gate."""

    def __init__(self, circuit: MeasuredCircuit, models: Sequence[str]) -> None:
        self.circuit, self.models = circuit, tuple(models)
        self._sites = len(circuit.gates) + 1
        counts = [MODELS[model].counts(circuit) for model in models]
        padded = [np.pad(each, (0, self._sites - len(each))) for each in counts]
        self._starts = starts_of(np.concatenate(padded))
        self.count = int(self._starts[-1])

    def cubes(self, built: Compiled) -> Cubes:
        return Cubes.joined(MODELS[model].cubes(self.circuit, built) for model in self.models)

    def sites(self, faults: Indices) -> tuple[Indices, Indices, Indices]:
        """Each fault's model, its gate, and its rank at that gate."""
        sites = self._starts.searchsorted(faults, side="right") - 1
        return sites // self._sites, sites % self._sites, faults - self._starts[sites]

    def between(self, first: int, stop: int) -> Indices:
        """The faults of a range of gates."""
        origins = range(0, len(self._starts) - 1, self._sites)
        starts = self._starts
        return np.concatenate([np.arange(starts[at + first], starts[at + stop]) for at in origins])

    def names(self, faults: Indices) -> tuple[str, ...]:
        sites = zip(*(each.tolist() for each in self.sites(faults)), strict=True)
        namers = [MODELS[model].name for model in self.models]
        return tuple(namers[model](self.circuit, gate, rank) for model, gate, rank in sites)

    def lost_gates(self, faults: Indices) -> Indices:
        """The gates of those that are missing gates."""
        models, gates, _ = self.sites(faults)
        return np.compress(models == self.models.index("missing-gate"), gates)

    @cached_property
    def toffolis(self) -> Indices:
        """1 for each gate that costs a Toffoli gate."""
        return per_gate(self.circuit, lambda gate: gate.is_toffoli)

    def fault(self, index: int) -> Fault:
        """Its name and place, for a diagram. It has no effect on bits alone."""
        gate = int(self.sites(np.array([index]))[1][0])
        stop = min(gate + 1, len(self.circuit.gates))
        wires = _gate(self.circuit, gate).wires if gate < stop else ()
        return Fault(self.names(np.array([index]))[0], gate, stop, skip, wires)

    def erasable(self, faults: Indices) -> NDArray[np.bool_]:
        """Whether a fault flips wires that a later HMR or reset may clear, hiding it by chance."""
        circuit = self.circuit
        models, gates, _ = self.sites(faults)
        last = circuit.positions(lambda each: each.op in (Op.HMR, Op.RESET)).max(initial=-1)
        flipping = np.append(per_gate(circuit, lambda gate: gate.op is not Op.TURN), 0) > 0
        always = np.array([MODELS[model].flips_wires for model in self.models])
        erasable: NDArray[np.bool_] = flipping[gates] | always[models]
        return erasable & (gates < int(circuit.gates.searchsorted(last)))
