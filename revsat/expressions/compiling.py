"""Terms as signals of a netlist, each no wider than its range."""

from collections.abc import Iterable, Sequence

from revsat.expressions.ranges import Range, Ranges
from revsat.expressions.terms import PARTIAL, Term
from revsat.expressions.words import Arithmetic, Builder, Word, constant, fitted, resized
from revsat.logic.cubes import FALSE, TRUE


class TooLarge(Exception):
    """A term needs more gates than were granted."""


class Metered:
    """A builder that raises TooLarge after so many requests."""

    def __init__(self, builder: Builder, requests: int) -> None:
        self._builder, self._left = builder, requests

    def _spend(self) -> Builder:
        self._left -= 1
        if self._left < 0:
            raise TooLarge
        return self._builder

    def flip(self, base: int, controls: Iterable[int]) -> int:
        return self._spend().flip(base, controls)

    def xor(self, a: int, b: int) -> int:
        return self._spend().xor(a, b)

    def any(self, literals: Iterable[int]) -> int:
        return self._spend().any(literals)


class Compiler:
    """`inputs` has a literal for each wire. What it builds is right where `ranges` hold."""

    def __init__(self, builder: Builder, inputs: Sequence[int], ranges: Ranges) -> None:
        self._builder, self._inputs, self._ranges = builder, inputs, ranges
        self._arithmetic = Arithmetic(builder)
        self._words: dict[Term, Word] = {}
        self._undefined: dict[Term, int] = {}

    def bits(self, term: Term, width: int) -> list[int]:
        """The term's value modulo 2^width, lowest bit first."""
        return resized(self._word(term), width)

    def truth(self, term: Term) -> int:
        return self._arithmetic.nonzero(self._word(term)) if self._ranges[term].admits(0) else TRUE

    def undefined(self, term: Term) -> int:
        """Where the term has no value, as by a division by zero. Its bits mean nothing there."""
        if term not in self._undefined:
            self._undefined[term] = self._builder.any(self._failures(term))
        return self._undefined[term]

    def _failures(self, term: Term) -> list[int]:
        if term.kind == "if":
            condition = term.operands[0]
            failures = [self.undefined(condition)]
            for negated, branch in self._ranges.branches(term):
                if (failure := self.undefined(branch)) != FALSE:
                    failures.append(self._arithmetic.both(self.truth(condition) ^ negated, failure))
            return failures
        failures = [self.undefined(operand) for operand in term.operands]
        if term.kind in PARTIAL:
            right = term.operands[1]
            if PARTIAL[term.kind][0] == "==":
                failures.append(self.truth(right) ^ 1)
            elif self._ranges[right].low < 0:
                failures.append(self._word(right)[-1])
        return failures

    def _word(self, term: Term) -> Word:
        if term not in self._words:
            values = self._ranges[term]
            fixed = values.low == values.high
            word = constant(values.low) if fixed else fitted(self._built(term, values), values)
            self._words[term] = word
        return self._words[term]

    def _built(self, term: Term, values: Range) -> Word:
        arithmetic, kind = self._arithmetic, term.kind
        if kind == "register":
            return [*(self._inputs[wire] for wire in term.wires), FALSE]
        if kind == "if":
            condition, then, otherwise = term.operands
            if (truth := self.truth(condition)) in (FALSE, TRUE):
                return self._word(then if truth else otherwise)
            return arithmetic.chosen(truth, self._word(then), self._word(otherwise))
        a, b = map(self._word, term.operands)
        left, right = (self._ranges[operand] for operand in term.operands)
        match kind:
            case "+":
                return arithmetic.sum(a, b)
            case "-":
                return arithmetic.difference(a, b)
            case "*":
                return arithmetic.product(a, b)
            case "//" | "%":
                return arithmetic.divided(a, b, left, right)[kind == "%"]
            case "**" if left == (2, 2):
                return arithmetic.shifted_left(constant(1), b, values.bits + 1)
            case "**":
                return arithmetic.power(a, b, values.bits + 1)
            case "<<":
                return arithmetic.shifted_left(a, b, values.bits + 1)
            case ">>":
                return arithmetic.shifted_right(a, b)
            case "<":
                return [arithmetic.less(a, b), FALSE]
            case "<=":
                return [arithmetic.less(b, a) ^ 1, FALSE]
            case "==" | "!=":
                return [arithmetic.nonzero(arithmetic.bitwise("^", a, b)) ^ (kind == "=="), FALSE]
        return arithmetic.bitwise(kind, a, b)
