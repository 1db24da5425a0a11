"""A circuit run on the signals of a formula.

A block under a condition is run as if the condition held, and its results are chosen at its end.
So what it computes and uncomputes merges with the same values elsewhere, and reads no outcome.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, groupby
from operator import is_not
from typing import NamedTuple

from revsat.auditing.formula import Formula
from revsat.circuit.measured import HALF_TURN, Instruction, MeasuredCircuit, Op, Turn, execute
from revsat.logic.cubes import FALSE, TRUE
from revsat.measured.compiling import Product

_EDGES = (Op.PUSH, Op.POP)


class PhaseTerm(NamedTuple):
    """The phase is turned where all of `cube` hold."""

    turn: Turn
    cube: tuple[int, ...]


class Reset(NamedTuple):
    """A reset that may meet a 1, and the wires just after it."""

    position: int
    literal: int
    wires: list[int]


def random_positions(circuit: MeasuredCircuit) -> list[int]:
    """The instructions that have an outcome."""
    positions: list[int] = circuit.positions(lambda each: each.op in (Op.HMR, Op.RESET)).tolist()
    return positions


class Execution:
    """The `outputs`, `phase` and `resets`, for a literal at each wire and at each outcome."""

    def __init__(
        self,
        circuit: MeasuredCircuit,
        formula: Formula,
        inputs: Sequence[int],
        outcomes: dict[int, int],
    ) -> None:
        self._formula, self._outcomes, self._width = formula, outcomes, circuit.width
        self.zero, self.one = Product(formula, (FALSE,)), Product(formula, (TRUE,))
        self.phase: list[PhaseTerm] = []
        self.resets: list[Reset] = []
        self._state = [*map(self._value, inputs), *[self.zero] * circuit.bits]
        self._blocks: list[tuple[int, list[Product]]] = []  # the condition, and the state before
        self._position = 0  # the interpreter counts from the start of each stretch
        for at_edge, stretch in groupby(circuit.instructions(), lambda each: each.op in _EDGES):
            if not at_edge:
                execute(self._counted(stretch), self._state, self)
                continue
            for edge in self._counted(stretch):
                if edge.op is Op.POP:
                    self._close()
                else:
                    bits = [*edge.controls, *([] if edge.condition is None else [edge.condition])]
                    cube = [self._literal(bit) ^ (bit in edge.negative) for bit in bits]
                    self._blocks.append((formula.flip(FALSE, cube), self._state.copy()))
        self.outputs = self._wires()

    def _counted(self, stretch: Iterator[Instruction]) -> Iterator[Instruction]:
        for instruction in stretch:
            yield instruction
            self._position += 1

    def _value(self, literal: int) -> Product:
        return Product(self._formula, (literal,))

    def _literal(self, operand: int) -> int:
        return self._state[operand].literal()

    def _wires(self) -> list[int]:
        return [value.literal() for value in self._state[: self._width]]

    def _close(self) -> None:
        condition, before = self._blocks.pop()
        formula, state = self._formula, self._state
        for operand in compress(range(len(state)), map(is_not, before, state)):
            old = before[operand].literal()
            change = formula.xor(old, self._literal(operand))
            state[operand] = self._value(formula.flip(old, [condition, change]))

    def _guarded(self, where: Product) -> tuple[int, ...]:
        return (*(condition for condition, _ in self._blocks), *where.cube)

    def measure(self, _: int, value: Product) -> Product:
        outcome = self._value(self._outcomes[self._position])
        self.turn(_, HALF_TURN, value & outcome)
        return outcome

    def reset(self, _: int, value: Product) -> None:
        if (literal := self._formula.flip(FALSE, self._guarded(value))) != FALSE:
            self.resets.append(Reset(self._position, literal, self._wires()))
            self.measure(_, value)

    def turn(self, _: int, turn: Turn, where: Product) -> None:
        if FALSE not in (cube := self._guarded(where)):
            self.phase.append(PhaseTerm(turn, cube))
