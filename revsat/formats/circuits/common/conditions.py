"""From a program's measurements, resets and branches to the steps of a measured circuit.

Each value that a classical bit takes becomes a wire of its own, after the qubits. A gate in a
branch gets one of those as a further control. A measurement takes in the reset that follows it,
also if that is spelt as a NOT gate on its outcome.
"""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from revsat.circuit import Fredkin, QuantumGate, Toffoli, WrittenGate
from revsat.circuit.gates import POSITIVE
from revsat.errors import InputError
from revsat.formats.circuits.common.definitions import Plain, controlled
from revsat.formats.circuits.common.marks import Branch, Condition, Mark, Outcomes
from revsat.quantum.cutter import Event, Measurement, Step
from revsat.quantum.matrices import HADAMARD, ROUNDING

_Cube: TypeAlias = frozenset[tuple[int, bool]]
"""Wires of bits, each with the value that it must have."""

_ALWAYS: _Cube = frozenset()


class Lowered(NamedTuple):
    """`bits` has, for each wire after the qubits, 0 if it starts so and None for an outcome."""

    steps: Sequence[Step]
    lines: Sequence[int]
    bits: tuple[int | None, ...]
    zeros: set[int]  # the qubits that a reset opens


def lowered(width: int, steps: Sequence[Plain], lines: Sequence[int]) -> Lowered:
    program = _Program(width)
    for step, program.line in zip(steps, lines, strict=True):
        if isinstance(step, Mark):
            program.mark(step)
        else:
            program.gate(step)
    return program.finished()


class _Latest(NamedTuple):
    """A qubit's latest step. `outcome` is the wire of the bit that it wrote, if it measured."""

    position: int
    cube: _Cube
    step: WrittenGate | Event
    outcome: int | None = None


class _Program:
    def __init__(self, width: int) -> None:
        self.line = 0
        self._width = width
        self._steps: list[Step | None] = []
        self._lines = array("I")
        self._bits: list[int | None] = []
        self._wires: dict[int, int] = {}  # that holds each bit of the program now
        self._cubes = [_ALWAYS]  # where the statements run, for each open branch
        self._tests: dict[Branch, _Cube] = {}
        self._computed: dict[_Cube, int] = {}
        self._latest: dict[int, _Latest] = {}
        self._read: set[int] = set()
        self._zeros: set[int] = set()

    def finished(self) -> Lowered:
        """A measurement that nothing depends on only demands a plain bit."""
        steps: list[Step] = []
        lines = array("I")
        for step, line in zip(self._steps, self._lines, strict=True):
            is_idle = isinstance(step, Event) and not (step.gate or step.resets or step.turns)
            if isinstance(step, Event) and is_idle and step.bit not in self._read:
                step = Measurement(step.wires[:1])
            if step:
                steps.append(step)
                lines.append(line)
        return Lowered(steps, lines, tuple(self._bits), self._zeros)

    def gate(self, gate: WrittenGate) -> None:
        cube = self._cubes[-1]
        if not cube:
            if gate.wires:
                self._add(gate, gate)
            return
        is_not = isinstance(gate, Toffoli) and not gate.controls
        if is_not and self._undoes_outcome(gate.wires[0]):
            return
        wire, active = self._literal(cube)
        for part in (gate,) if isinstance(gate, Fredkin | QuantumGate) else gate.toffolis():
            self._add(controlled(part, (wire,), POSITIVE if active else frozenset([wire])), part)

    def mark(self, mark: Mark) -> None:
        if isinstance(mark.value, InputError):
            raise InputError(mark.value.cause, line=self.line)
        if isinstance(branch := mark.value, Branch):
            if mark.name == "if":
                self._tests[branch] = self._cube(branch.condition)
            test = self._tests[branch]
            self._cubes.append(self._cubes[-1] | (self._not(test) if mark.name == "else" else test))
        elif mark.name == "end":
            self._cubes.pop()
        elif mark.name == "reset":
            self._reset(mark.wires[0])
        elif mark.name == "measure":
            assert mark.value is None or isinstance(mark.value, Outcomes)
            self._measure(mark.wires[0], mark.value.bit(mark.wires[0]) if mark.value else None)
        else:
            assert isinstance(mark.value, tuple)
            values = [self._wire(self._cubes[-1] | self._cube(value)) for _, value in mark.value]
            for (bit, _), wire in zip(mark.value, values, strict=True):
                self._store(bit, wire)

    def _measure(self, qubit: int, bit: int | None) -> None:
        cube, latest, turns = self._cubes[-1], self._latest.get(qubit), False
        if cube and latest and latest.cube == cube and _is_hadamard(latest.step):
            self._steps[latest.position], turns = None, True  # or its basis would depend on the bit
        condition, outcome = (self._wire(cube),) if cube else (), self._new(None)
        event = Event((qubit, outcome, *condition), outcome, False, condition, turns)
        self._add(event, event)
        if bit is not None:
            self._store(bit, outcome)
            self._latest[qubit] = self._latest[qubit]._replace(outcome=self._wires[bit])

    def _reset(self, qubit: int) -> None:
        cube, latest = self._cubes[-1], self._latest.get(qubit)
        if not cube and not latest:
            self._zeros.add(qubit)
            return
        if self._undoes_outcome(qubit):
            return
        is_measured = latest and isinstance(latest.step, Event) and latest.step.bit is not None
        if latest and is_measured and cube <= latest.cube:
            self._take_in_reset(qubit)
            if cube == latest.cube:
                return
        condition = (self._wire(cube),) if cube else ()
        event = Event((qubit, *condition), None, True, condition)
        self._add(event, event)

    def _undoes_outcome(self, qubit: int) -> bool:
        """Takes the statement for a reset, if it runs just where the qubit was measured as 1."""
        latest = self._latest.get(qubit)
        if not latest or latest.outcome is None:
            return False
        if undoes := self._cubes[-1] == latest.cube | {(latest.outcome, True)}:
            self._take_in_reset(qubit)
        return undoes

    def _take_in_reset(self, qubit: int) -> None:
        latest = self._latest[qubit]
        assert isinstance(latest.step, Event)
        self._steps[latest.position] = replace(latest.step, resets=True)
        self._latest[qubit] = latest._replace(outcome=None)

    def _add(self, step: Step, written: WrittenGate | Event) -> None:
        latest = _Latest(len(self._steps), self._cubes[-1], written)
        for wire in written.wires:
            self._latest[wire] = latest
        self._steps.append(step)
        self._lines.append(self.line)

    def _store(self, bit: int, wire: int) -> None:
        """The wire is 0 where the statement does not run, and there the bit stays as it was."""
        if (cube := self._cubes[-1]) and bit in self._wires:
            kept = self._not(cube) | {(self._wires[bit], True)}
            wire = self._sum([kept, frozenset([(wire, True)])])
        self._wires[bit] = wire

    def _cube(self, condition: Condition) -> _Cube:
        if isinstance(condition, int):
            if condition not in self._wires:
                self._wires[condition] = self._new(0)
            return frozenset([(self._wires[condition], True)])
        operator, operands = condition
        cubes = [self._cube(operand) for operand in operands]
        if operator == "xor":
            return frozenset([(self._sum(cubes), True)])
        return self._not(cubes[0]) if operator == "not" else _ALWAYS.union(*cubes)

    def _not(self, cube: _Cube) -> _Cube:
        wire, active = self._literal(cube)
        return frozenset([(wire, not active)])

    def _literal(self, cube: _Cube) -> tuple[int, bool]:
        literal = next(iter(cube)) if len(cube) == 1 else (self._wire(cube), True)
        self._read.add(literal[0])
        return literal

    def _wire(self, cube: _Cube) -> int:
        """One that is 1 just where the cube holds."""
        if cube not in self._computed:
            is_wire = len(cube) == 1 and min(cube)[1]
            self._computed[cube] = min(cube)[0] if is_wire else self._sum([cube])
        self._read.add(self._computed[cube])
        return self._computed[cube]

    def _sum(self, cubes: Sequence[_Cube]) -> int:
        target = self._new(0)
        for cube in cubes:
            if len(values := dict(sorted(cube))) == len(cube):  # or else it never holds
                gate = Toffoli(values, target, [wire for wire in values if not values[wire]])
                self._read.update(values)
                self._steps.append(Event(gate.wires, gate=gate))
                self._lines.append(self.line)
        return target

    def _new(self, value: int | None) -> int:
        self._bits.append(value)
        return self._width + len(self._bits) - 1


def _is_hadamard(step: WrittenGate | Event) -> bool:
    """But for a global phase."""
    if not isinstance(step, QuantumGate) or len(step.wires) != 1:
        return False
    pairs = zip(sum(step.matrix, ()), sum(HADAMARD, ()), strict=True)
    return all(abs(own - step.matrix[0][0] * 2**0.5 * entry) < ROUNDING for own, entry in pairs)
