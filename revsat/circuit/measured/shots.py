"""Bit-sliced simulation of a measured circuit: each value is an integer with a shot in each bit."""

from collections.abc import Callable
from fractions import Fraction

from revsat.circuit.measured.instructions import HALF_TURN, Turn

# An angle that a file gives in radians has been rounded, often to six digits.
_SAME_ANGLE = 1e-5


class Shots:
    """The machine of `MeasuredCircuit.simulate`, and its result.

    `wires` has the outputs. `dirty` has the position of each reset that met a 1, with its shots.
    """

    def __init__(self, count: int, outcomes: Callable[[int], int]) -> None:
        self.count, self.zero, self.one = count, 0, (1 << count) - 1
        self.wires: list[int] = []
        self.dirty: dict[int, int] = {}
        self._outcomes = outcomes
        self._negated = 0
        self._times: dict[Turn, list[int]] = {}  # how often each other turn was made, in binary

    def measure(self, position: int, value: int) -> int:
        outcome = self._outcomes(position) & self.one
        self._negated ^= value & outcome
        return outcome

    def reset(self, position: int, value: int) -> None:
        if value:
            self.dirty[position] = value
            self.measure(position, value)

    def turn(self, position: int, turn: Turn, where: int) -> None:
        if turn is HALF_TURN or turn == 1:
            self._negated ^= where
            return
        digits = self._times.setdefault(turn, [])
        for place, digit in enumerate(digits):
            digits[place], where = digit ^ where, digit & where
        if where:
            digits.append(where)

    def phase(self, shot: int) -> Turn:
        """The phase at the end of a shot, in units of pi."""
        total: Turn = Fraction(self._negated >> shot & 1)
        for turn, digits in self._times.items():
            if times := sum((digit >> shot & 1) << place for place, digit in enumerate(digits)):
                total += turn * times
        return total % 2

    def turned(self, phase: Turn = Fraction(0)) -> int:
        """The shots that end with another phase than this one, which by default is +1."""
        if not self._times and phase in (0, 1):
            return self._negated ^ self.one if phase else self._negated
        return sum(_differ(self.phase(shot), phase) << shot for shot in range(self.count))


def _differ(a: Turn, b: Turn) -> bool:
    gap = (a - b) % 2
    return min(gap, 2 - gap) > (_SAME_ANGLE if isinstance(gap, float) else 0)
