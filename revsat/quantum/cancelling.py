"""Dropping the phase terms of blocks that cancel, so that a converted circuit has no needless gate.

An AND in Clifford+T gates leaves a turn on its inputs, and the opposite turn on its output. Both
are the same signal once the ancilla is held at 0, which structural hashing shows.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from revsat.circuit import MeasuredCircuit
from revsat.circuit.measured import Op, Turn
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.merging import Merger, bare_inputs
from revsat.logic.netlist import Probe


def without_cancelling_phases(circuit: MeasuredCircuit, *, held: bool) -> MeasuredCircuit:
    """It has the same phase on every input, or with `held` on those that obey the constants."""
    if all(instruction.op is not Op.PHASE for instruction in circuit.distinct):
        return circuit
    terms = _Terms(circuit)
    inputs = [terms.free() for _ in circuit.wires]
    for wire, value in enumerate(circuit.constants if held else ()):
        inputs[wire] = inputs[wire] if value is None else (terms.zero, terms.one)[value]
    circuit.execute(inputs, terms)
    kept = np.ones(len(circuit.order), bool)
    for literal, turns in terms.turns.items():
        kept[list(turns)] = literal != FALSE and sum(turns.values()) % 2 != 0
    order, lines, routines = (a[kept] for a in (circuit.order, circuit.lines, circuit.routine_of))
    used, places = np.unique(order, return_inverse=True)
    distinct = tuple(circuit.distinct[index] for index in used.tolist())
    return replace(
        circuit, distinct=distinct, order=places.astype(np.int32), lines=lines, routine_of=routines
    )


class _Terms:
    """A machine that gathers, for each signal, the positions and turns of the terms on it."""

    def __init__(self, circuit: MeasuredCircuit) -> None:
        self._circuit, self._inputs = circuit, 0
        self._merger = Merger(bare_inputs(circuit.width + circuit.measurements))
        self.zero, self.one = Probe(self._merger, FALSE), Probe(self._merger, TRUE)
        self.turns: dict[int, dict[int, Turn]] = defaultdict(dict)

    def free(self) -> Probe:
        self._inputs += 1
        return Probe(self._merger, 2 * self._inputs)

    def measure(self, position: int, value: Probe) -> Probe:
        return self.free()

    def reset(self, position: int, value: Probe) -> None:
        pass

    def turn(self, position: int, turn: Turn, where: Probe) -> None:
        if self._circuit.instruction(position).op is Op.PHASE:
            self.turns[where.literal][position] = turn
