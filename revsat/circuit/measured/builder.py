"""Putting a measured circuit together, one instruction at a time."""

from array import array
from collections.abc import Iterable, Sequence

from revsat import limits
from revsat.circuit.gates import Gate
from revsat.circuit.measured.circuit import MeasuredCircuit
from revsat.circuit.measured.instructions import Instruction, Op, Turn, bit, instructions_of
from revsat.circuit.registers import Labels, Registers, registers_of
from revsat.errors import InputError


class Builder:
    """Takes instructions in order. The wires need not be known until `build`."""

    def __init__(self) -> None:
        self._distinct: dict[tuple[Instruction, type], int] = {}  # 0.5 equals Fraction(1, 2)
        self._order, self._lines = array("i"), array("i")
        self._bits = self._depth = 0

    def new_bit(self) -> int:
        """The operand of a further classical bit, which starts as 0."""
        self._bits += 1
        return bit(self._bits - 1)

    def add(self, instruction: Instruction, line: int = 0) -> None:
        if len(self._order) >= limits.GATES:
            raise InputError(f"a circuit has at most {limits.GATES:,} instructions", line=line)
        if len(set(instruction.wires)) < len(instruction.wires):
            raise InputError("a wire is used twice in one instruction", line=line)
        self._depth += (instruction.op is Op.PUSH) - (instruction.op is Op.POP)
        if self._depth < 0:
            raise InputError("a condition is closed, but none is open", line=line)
        key = instruction, type(instruction.turn)
        self._order.append(self._distinct.setdefault(key, len(self._distinct)))
        self._lines.append(line)

    def gate(self, gate: Gate, line: int = 0, condition: int | None = None) -> None:
        for instruction in instructions_of(gate):
            self.add(instruction._replace(condition=condition), line)

    def turn(
        self, turn: Turn, controls: Iterable[int] = (), negative: Iterable[int] = (), line: int = 0
    ) -> None:
        """Turns the phase by `turn` times pi, where the controls hold."""
        if turn := turn % 2:
            self.add(
                Instruction(Op.TURN, (), tuple(controls), frozenset(negative), None, turn), line
            )

    def build(
        self,
        wires: Sequence[str],
        *,
        constants: Sequence[int | None] = (),
        garbage: Sequence[bool] = (),
        ancillas: Iterable[int] = (),
        registers: Registers | None = None,
        exact_phase: bool = False,
        name: str = "circuit",
    ) -> MeasuredCircuit:
        """The circuit. Without `registers`, the names of the wires give them."""
        import numpy as np

        if self._depth:
            raise InputError("a condition is still open at the end")
        return MeasuredCircuit(
            wires=tuple(wires),
            distinct=tuple(instruction for instruction, _ in self._distinct),
            order=np.array(self._order, np.int32),
            lines=np.array(self._lines, np.int32),
            routine_of=np.zeros(len(self._order), np.int32),
            routines=((),),
            bits=self._bits,
            registers=registers_of(wires, Labels()) if registers is None else registers,
            constants=tuple(constants) or (None,) * len(wires),
            garbage=tuple(garbage) or (False,) * len(wires),
            ancillas=tuple(ancillas),
            exact_phase=exact_phase,
            name=name,
        )
