"""Arithmetic circuits. A word is a list of literals in two's complement: lowest first, sign last.

The carry is c XOR (a XOR c)(b XOR c), as in the usual reversible adders, so that a merging builder
finds the specification's signals among the circuit's.
"""

from collections.abc import Iterable
from typing import Protocol, TypeAlias

from revsat.expressions.ranges import Range
from revsat.logic.cubes import FALSE, TRUE

Word: TypeAlias = list[int]


class Builder(Protocol):
    """Anything that makes signals as `Probes` does."""

    def flip(self, base: int, controls: Iterable[int], /) -> int: ...
    def xor(self, a: int, b: int, /) -> int: ...
    def any(self, literals: Iterable[int], /) -> int: ...


def constant(value: int) -> Word:
    size = value.bit_length() + 1
    return [int(digit) for digit in reversed(f"{value % (1 << size):0{size}b}")]


def resized(word: Word, size: int) -> Word:
    return word[:size] + word[-1:] * (size - len(word))


def fitted(word: Word, values: Range) -> Word:
    """Without the bits that its range makes needless."""
    if values.low == values.high:
        return constant(values.low)
    *bits, sign = resized(word, values.bits + 1)
    return [*bits, FALSE if values.low >= 0 else TRUE if values.high < 0 else sign]


def _aligned(a: Word, b: Word, spare: int = 0) -> Iterable[tuple[int, int]]:
    size = max(len(a), len(b)) + spare
    return zip(resized(a, size), resized(b, size), strict=True)


class Arithmetic:
    """Python's operators on words. No result overflows."""

    def __init__(self, builder: Builder) -> None:
        self._flip, self._xor, self._any = builder.flip, builder.xor, builder.any

    def both(self, a: int, b: int) -> int:
        return self._flip(FALSE, [a, b])

    def nonzero(self, word: Word) -> int:
        return self._any(word)

    def inverted(self, word: Word, where: int = TRUE) -> Word:
        return [self._xor(bit, where) for bit in word]

    def masked(self, word: Word, where: int) -> Word:
        return [self.both(where, bit) for bit in word]

    def chosen(self, condition: int, then: Word, otherwise: Word) -> Word:
        if condition in (FALSE, TRUE):
            return then if condition else otherwise
        return [self._flip(y, [condition, self._xor(x, y)]) for x, y in _aligned(then, otherwise)]

    def bitwise(self, kind: str, a: Word, b: Word) -> Word:
        if kind == "|":
            return [self._any(pair) for pair in _aligned(a, b)]
        return [(self.both if kind == "&" else self._xor)(x, y) for x, y in _aligned(a, b)]

    def _carry(self, x: int, y: int, carry: int) -> int:
        return self._flip(carry, [self._xor(x, carry), self._xor(y, carry)])

    def sum(self, a: Word, b: Word, carry: int = FALSE) -> Word:
        total = []
        for x, y in _aligned(a, b, spare=1):
            total.append(self._xor(self._xor(x, carry), y))
            carry = self._carry(x, y, carry)
        return total

    def difference(self, a: Word, b: Word) -> Word:
        return self.sum(a, self.inverted(b), TRUE)

    def negated(self, word: Word, where: int) -> Word:
        return self.sum(self.inverted(word, where), [FALSE], where) if where != FALSE else word

    def less(self, a: Word, b: Word) -> int:
        *pairs, (sign_a, sign_b) = _aligned(a, b)
        borrow = FALSE
        for x, y in pairs:
            borrow = self._carry(x ^ 1, y, borrow)
        return self._carry(sign_a, sign_b ^ 1, borrow)

    def product(self, a: Word, b: Word) -> Word:
        """Adds a copy of one factor for each bit of the other that can be 1."""
        if len(a) - a.count(FALSE) < len(b) - b.count(FALSE):
            a, b = b, a
        done, total = [], [FALSE]
        for bit in b[:-1]:
            if bit != FALSE:
                total = self.sum(total, self.masked(a, bit))
            done.append(total[0])
            total = resized(total[1:] or total, len(a))
        return done + (total if b[-1] == FALSE else self.difference(total, self.masked(a, b[-1])))

    def power(self, base: Word, exponent: Word, size: int) -> Word:
        """By squaring. The exponent is not negative, and the result fits in `size` bits."""
        result = constant(1)
        for bit in reversed(exponent[:-1]):
            result = self.product(result, result)[:size]
            result = self.product(result, self.chosen(bit, base, constant(1)))[:size]
        return result

    def shifted_left(self, word: Word, count: Word, size: int) -> Word:
        for place, bit in enumerate(count[:-1]):
            word = self.chosen(bit, [FALSE] * min(1 << place, size) + word, word)[:size]
        return word

    def shifted_right(self, word: Word, count: Word) -> Word:
        stages = len(word).bit_length()
        for place, bit in enumerate([*count[:-1][:stages], self._any(count[stages:-1])]):
            word = self.chosen(bit, word[1 << place :] or word[-1:], word)
        return word

    def divided(self, a: Word, b: Word, dividends: Range, divisors: Range) -> tuple[Word, Word]:
        """Floor quotient and remainder. For a divisor of 0 they are arbitrary."""
        if divisors.low < 0:
            negative, most = b[-1], dividends.magnitude
            least = max(1, -divisors.high)
            quotient, rest = self.divided(
                self.negated(a, negative),
                self.negated(b, negative),
                Range(-most, most),
                Range(least, divisors.magnitude),
            )
            return quotient, self.negated(rest, negative)
        least, most = max(1, divisors.low), max(1, divisors.high)
        if least == most and most.bit_count() == 1:
            places = most.bit_length() - 1
            return a[places:] or a[-1:], [*resized(a, places), FALSE]
        if -least <= dividends.low and dividends.high < least:
            return a[-1:], self.sum(a, self.masked(b, a[-1]))
        # For a negative a, a // b is ~(~a // b), and a % b is b + ~(~a % b).
        steps = (max(dividends.high, ~dividends.low) // least).bit_length()
        quotient, rest = self._long_division(self.inverted(a, a[-1]), b, steps, most.bit_length())
        if a[-1] == FALSE:
            return quotient, rest
        rest = self.sum(self.inverted(rest, a[-1]), self.masked(b, a[-1]))
        return self.inverted(quotient, a[-1]), rest

    def _long_division(self, a: Word, b: Word, steps: int, size: int) -> tuple[Word, Word]:
        """For a quotient of `steps` bits, and a divisor of `size` bits."""
        a = resized(a, max(len(a), steps + 1))
        quotient, rest = [FALSE], a[steps:]
        for bit in reversed(a[:steps]):
            less = self.difference([bit, *rest], b)
            quotient.insert(0, less[-1] ^ 1)
            rest = [*resized(self.sum(less, self.masked(b, less[-1])), size), FALSE]
        return quotient, rest
