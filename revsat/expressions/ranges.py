"""The least and the greatest value of each term, which decide how it is built.

If `a < p` and `b < p` are assumed, `a + b` is below 2p, and `% p` is one conditional subtraction
in place of a long division.
"""

from typing import NamedTuple

from revsat import limits
from revsat.errors import InputError
from revsat.expressions.terms import OPERATORS, Term
from revsat.logic.bits import Indices


class Range(NamedTuple):
    low: int
    high: int

    @classmethod
    def over(cls, *values: int) -> "Range":
        return cls(min(values), max(values))

    @property
    def bits(self) -> int:
        """How many bits its values need in two's complement, beside the sign."""
        return max((~end if end < 0 else end).bit_length() for end in self)

    @property
    def magnitude(self) -> int:
        return max(-self.low, self.high)

    @property
    def negated(self) -> "Range":
        return Range(-self.high, -self.low)

    def admits(self, value: int) -> bool:
        return self.low <= value <= self.high


class Ranges:
    """Ranges that hold wherever the held inputs and all that was `assumed` do."""

    def __init__(self, held: Indices, narrowed: dict[Term, Range] | None = None) -> None:
        self._held, self._narrowed = held, narrowed or {}
        self._known = dict(self._narrowed)

    def __getitem__(self, term: Term) -> Range:
        if term not in self._known:
            self._known[term] = self._of(term)
        return self._known[term]

    def _of(self, term: Term) -> Range:
        if term.kind == "number":
            return Range(term.number, term.number)
        if term.kind == "register":
            held = self._held[list(term.wires[::-1])].tolist()
            return Range(*(int("".join(ends[bit] for bit in held), 2) for ends in ("010", "011")))
        if term.kind != "if":
            return combined(term.kind, *(self[operand] for operand in term.operands))
        return Range.over(*(end for _, branch in self.branches(term) for end in self[branch]))

    def branches(self, choice: Term) -> list[tuple[bool, Term]]:
        """Those that an `if` can take, each after whether it is the `else`."""
        condition, then, otherwise = choice.operands
        taken = [(False, then)] if self[condition] != (0, 0) else []
        return [*taken, (True, otherwise)] if self[condition].admits(0) else taken

    def assumed(self, term: Term) -> "Ranges":
        """These ranges, narrowed by a comparison. If it cannot hold, they stay as they are."""
        if term.kind not in ("<", "<=", "==", "!=") or self[term] == (0, 0):
            return self
        left, right = term.operands
        a, b, gap = self[left], self[right], int(term.kind == "<")
        if term.kind == "==":
            a = b = Range(max(a.low, b.low), min(a.high, b.high))
        elif term.kind == "!=":
            a, b = _without(a, b), _without(b, a)
        else:
            a, b = Range(a.low, min(a.high, b.high - gap)), Range(max(b.low, a.low + gap), b.high)
        return Ranges(self._held, self._narrowed | {left: a, right: b})


def _without(values: Range, other: Range) -> Range:
    if other.low < other.high:
        return values
    return Range(values.low + (values.low == other.low), values.high - (values.high == other.low))


def combined(kind: str, a: Range, b: Range) -> Range:
    """The range of an operator's result, over the operands for which it has one."""
    result = _combined(kind, a, b)
    _check_size(result.bits, "a value")
    return result


def _combined(kind: str, a: Range, b: Range) -> Range:
    if kind in ("**", "<<", ">>"):
        b = Range(max(b.low, 0), max(b.high, 0))
    if kind == "<<" and a.magnitude:
        _check_size(a.bits + b.high, "a shift")
    if kind == "**":
        return _power(a, b)
    if kind in ("//", "%"):
        return _division(kind, a, b)
    if kind in ("==", "!="):
        same, apart = a.low == a.high == b.low == b.high, a.high < b.low or b.high < a.low
        return Range(int(same), int(not apart)) if kind == "==" else Range(int(apart), 1 - same)
    if kind in ("&", "|", "^") and (a.low < a.high or b.low < b.high):
        if kind == "&" and max(a.low, b.low) >= 0:
            return Range(0, min(side.high for side in (a, b) if side.low >= 0))
        top = 1 << max(a.bits, b.bits)
        return Range(-top if min(a.low, b.low) < 0 else 0, top - 1)
    return _corners(kind, a, b)


def _corners(kind: str, a: Range, b: Range) -> Range:
    """For an operator that is monotonic in each operand while the other is fixed."""
    return Range.over(*(int(OPERATORS[kind](x, y)) for x in set(a) for y in set(b)))


def _power(a: Range, b: Range) -> Range:
    _check_size((a.magnitude.bit_length() - 1) * b.high, "a power")
    if a.low >= 0 or (a.low == a.high and b.low == b.high):
        return _corners("**", a, b)
    most = max(1, a.magnitude**b.high)
    return Range(-most, most)


def _division(kind: str, a: Range, b: Range) -> Range:
    sides = [Range(b.low, min(b.high, -1)), Range(max(b.low, 1), b.high)]
    ends: list[int] = []
    for divisor in (side for side in sides if side.low <= side.high):
        quotient = _corners("//", a, divisor)
        if kind == "//":
            ends += quotient
        elif quotient.low == quotient.high:
            ends += _corners("%", a, divisor)
        else:
            ends += [0, divisor.high - 1 if divisor.low > 0 else divisor.low + 1]
    return Range.over(*ends or [0])


def _check_size(bits: int, what: str) -> None:
    if bits > limits.VALUE_BITS:
        raise InputError(
            f"{what} can pass {limits.VALUE_BITS:,} bits, which is too large to build; "
            "use smaller numbers, or bound the registers with --assume"
        )
