"""A circuit as signals: each input, and each value that a gate writes.

A control passes its signal on and NOT only flips a sign. The paper's per-level wire variables are
thus a map from (position, wire) to a literal. Position p lies just before gate p, and position
`len(gates)` is the outputs.
"""

from array import array
from functools import cached_property

import numpy as np

from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.logic.bits import Indices, Words, scrambled
from revsat.logic.cubes import TRUE, Cubes
from revsat.logic.netlist import Netlist, Probes


class Signals:
    """The netlist of a circuit, and where its signals lie.

    `pins` has the literals that enter each gate, and then those at the outputs, as if they were
    one last gate; `pin_wires` has their wires. `cuts[p]` is the number of signals before p.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        width = circuit.width
        state = [2 * (wire + 1) for wire in range(width)]
        base, lengths = array("i", [0] * (width + 1)), array("i", [1] * (width + 1))
        controls = array("i", [TRUE] * (width + 1))
        pins, pin_wires, sizes, cuts = array("i"), array("i"), array("i"), array("i")
        for gate in circuit.gates:  # comprehensions in this loop would make it a fifth slower
            wires = gate.wires
            for wire in wires:
                pins.append(state[wire])
                pin_wires.append(wire)
            sizes.append(len(wires))
            cuts.append(len(base))
            for step in gate.toffolis():
                old = state[step.target]
                if step.controls:
                    for wire in step.controls:
                        controls.append(state[wire] ^ (wire in step.negative))
                    lengths.append(len(step.controls))
                    state[step.target] = 2 * len(base) + (old & 1)
                    base.append(old >> 1)
                else:
                    state[step.target] = old ^ 1
        pins.extend(state)
        pin_wires.extend(range(width))
        sizes.append(width)
        cuts.append(len(base))

        self.pins = Cubes.sized(np.asarray(sizes), np.asarray(pins))
        self.pin_wires: Indices = np.asarray(pin_wires)
        self.cuts: Indices = np.asarray(cuts)
        cubes = Cubes.sized(np.asarray(lengths), np.asarray(controls))
        probes = Probes(Netlist(width, np.asarray(base), cubes, len(base)))
        self._table_moves = {
            index: probes.any(
                probes.xor(self.literal(index, wire), self.literal(index + 1, wire))
                for wire in gate.wires
            )
            for index, gate in enumerate(circuit.gates)
            if type(gate) is TableGate
        }
        self.netlist = probes.netlist()

    @cached_property
    def pin_positions(self) -> Indices:
        return np.repeat(np.arange(len(self.pins)), self.pins.lengths)

    @cached_property
    def written(self) -> Cubes:
        """The wires that each gate may change."""
        gates = self.circuit.gates
        return Cubes.of([[*{step.target for step in gate.toffolis()}] for gate in gates])

    @cached_property
    def _history(self) -> tuple[Indices, Indices]:
        """The pins in order of wire and then position, as keys and literals."""
        keys = self.pin_wires.astype(np.int64) * len(self.pins) + self.pin_positions
        order = np.argsort(keys, kind="stable")
        return keys[order], self.pins.literals[order]

    def literals(self, positions: Indices | int, wires: Indices) -> Indices:
        """What wires carry at positions, which is what the next pin on each of them sees."""
        keys, literals = self._history
        return literals[keys.searchsorted(wires.astype(np.int64) * len(self.pins) + positions)]

    def next_pins(self, positions: Indices, wires: Indices) -> Indices:
        """The position of the next pin on each wire."""
        keys, _ = self._history
        found: Indices = keys[keys.searchsorted(wires * len(self.pins) + positions)]
        return found % len(self.pins)

    def literal(self, position: int, wire: int) -> int:
        if not 0 <= wire < self.circuit.width:
            raise IndexError(wire)
        keys, literals = self._history
        return int(literals[keys.searchsorted(wire * len(self.pins) + position)])

    def state(self, position: int) -> Indices:
        return self.literals(position, np.arange(self.circuit.width))

    def states(self, positions: Indices) -> Indices:
        """The literals on the wires, by wire and by these positions."""
        return self.literals(positions, np.arange(self.circuit.width)[:, None])

    def state_hashes(self, kinds: Indices) -> Words:
        """A hash of the state at each position, given a number for each literal's value."""

        def keys(literals: Indices, wires: Indices) -> Words:
            return scrambled(scrambled(kinds[literals]) + wires.astype(np.uint64))

        pins = slice(self.pins.starts[-2])
        wires = self.pin_wires[pins]
        after = self.literals(self.pin_positions[pins] + 1, wires)
        changes = keys(self.pins.literals[pins], wires) ^ keys(after, wires)
        start = np.bitwise_xor.reduce(keys(self.state(0), np.arange(self.circuit.width)))
        hashes: Words = np.bitwise_xor.accumulate(np.insert(changes, 0, start))
        return hashes[self.pins.starts[:-1]]

    @cached_property
    def moves(self) -> Cubes:
        """For each gate, the condition that it changes the state. Its controls come first."""
        controls = self.netlist.controls
        cuts = self.cuts.tolist()
        tables = {index: len(controls) + i for i, index in enumerate(self._table_moves)}
        deciding = []  # the signal whose controls are that condition; those of signal 0 are TRUE
        for index, gate in enumerate(self.circuit.gates):
            if isinstance(gate, Toffoli):
                deciding.append(cuts[index] if gate.controls else 0)
            elif isinstance(gate, Fredkin):
                deciding.append(cuts[index] + 1)
            elif isinstance(gate, Peres):
                deciding.append(cuts[index] + (not gate.inverted))
            else:
                deciding.append(tables[index])
        table_moves = Cubes.of([[literal] for literal in self._table_moves.values()])
        return Cubes.joined([controls, table_moves]).take(np.array(deciding, np.int64))
