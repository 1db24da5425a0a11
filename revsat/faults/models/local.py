"""The models whose faults sit at one gate or pin, each with a cube for its condition."""

from functools import lru_cache

import numpy as np

from revsat import limits
from revsat.circuit import Peres
from revsat.errors import InputError
from revsat.faults import effects
from revsat.faults.fault import Fault, gate_name, pattern_text
from revsat.faults.models.fault_list import CubeList, skipped_gates
from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes, ranks_of, starts_of
from revsat.logic.flips import Flips
from revsat.logic.netlist import Probes


def _locate(starts: Indices, index: int) -> tuple[int, int]:
    """The gate that a number falls to, and the number's rank within that gate."""
    gate = int(starts.searchsorted(index, side="right")) - 1
    return gate, index - int(starts[gate])


@lru_cache(maxsize=1 << 16)
def _other_answer(first: str, rank: int) -> str:
    """A cell's wrong answer of some rank, from that of rank 0, in which the first pin is wrong."""
    return pattern_text(int(first[::-1], 2) ^ 1 ^ rank + 1, len(first))


class StuckAt(CubeList):
    """For each pin and output, 0 then 1: excited when the wire has the other value."""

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

    def flips(self, indices: Indices, probes: Probes) -> tuple[Cubes, Flips]:
        literals = self.cubes.literals[indices]
        cuts = self.signals.cuts[self.signals.pin_positions[indices >> 1]]
        return Cubes.units(literals), Flips.of(cuts, np.ones_like(indices), literals)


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

    def names(self, indices: Indices) -> list[str]:
        """The wrong answers to one pattern share all of the name but its end."""
        if not self.masked:
            return super().names(indices)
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

    def flips(self, indices: Indices, probes: Probes) -> tuple[Cubes, Flips]:
        signals, gates = self.signals, self._starts.searchsorted(indices, side="right") - 1
        answers = (indices - self._starts[gates]) % self._answers[gates] + 1
        pins = Cubes(signals.pins.starts, signals.pin_wires).take(gates)
        wrong = np.repeat(answers, pins.lengths) >> ranks_of(pins.lengths) & 1 == 1
        after = signals.literals(np.repeat(gates + 1, pins.lengths)[wrong], pins.literals[wrong])
        counts = np.bitwise_count(answers).astype(np.int64)
        return self.cubes.take(indices), Flips.of(signals.cuts[gates + 1], counts, after)


class MissingGate(CubeList):
    """For each gate: excited when the gate changes the state."""

    def conditions(self) -> Cubes:
        return self.signals.moves

    def fault(self, index: int) -> Fault:
        return effects.missing_gate(self.circuit, index)

    def flips(self, indices: Indices, probes: Probes) -> tuple[Cubes, Flips]:
        return self.cubes.take(indices), skipped_gates(self.signals, indices)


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

    def flips(self, indices: Indices, probes: Probes) -> tuple[Cubes, Flips]:
        """A gate that fires flips all the wires that it writes, unless it is a Peres gate."""
        signals, gates = self.signals, self._starts.searchsorted(indices, side="right") - 1
        if any(isinstance(self.circuit.gates[gate], Peres) for gate in np.unique(gates).tolist()):
            return self.cubes.take(indices), super().flips(indices, probes)[1]
        wires = signals.written.take(gates)
        after = signals.literals(np.repeat(gates + 1, wires.lengths), wires.literals)
        return self.cubes.take(indices), Flips.of(signals.cuts[gates + 1], wires.lengths, after)
