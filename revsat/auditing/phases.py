"""Conditions under which a sum of phase terms is a whole number of full turns.

Turns that are multiples of pi/2^k are added as binary numbers. That leaves a long XOR of half
turns, which no SAT solver could untangle. So it is collected by outcome: written as a polynomial
in the outcomes, each of whose coefficients must be 0. Most are, by merging alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import NamedTuple, TypeAlias

from revsat.auditing.formula import Formula
from revsat.auditing.symbolic import PhaseTerm
from revsat.logic.cubes import FALSE, TRUE

Cube: TypeAlias = tuple[int, ...]
Monomial: TypeAlias = frozenset[int]
Polynomial: TypeAlias = dict[Monomial, int]
"""For each product of signals that depend on outcomes, a literal that does not."""

_ONE: Monomial = frozenset()
_MONOMIALS = 1024  # a signal that has more stands for itself, as an outcome does


class Sum(NamedTuple):
    """The phase is +1 if the XOR of the cubes in `half_turns` is 0, as is each of `digits` and
    `inexact`. If the last are all 0, it is +1 only then."""

    half_turns: list[Cube]
    digits: list[int]
    inexact: list[int]


def summed(formula: Formula, terms: Iterable[PhaseTerm]) -> Sum:
    half_turns, inexact = [], []
    weights: dict[int, Fraction] = defaultdict(Fraction)
    for turn, cube in terms:
        if turn == 1:
            half_turns.append(cube)
        elif isinstance(turn, float):
            inexact.append(formula.flip(FALSE, cube))
        else:
            literal = formula.flip(FALSE, cube)
            if literal & 1:  # NOT x is 1 - x
                weights[TRUE] += turn
            weights[literal & ~1] += -turn if literal & 1 else turn
    columns: dict[int, list[int]] = defaultdict(list)  # column k counts turns by pi/2^k
    for literal, weight in weights.items():
        numerator, denominator = (weight % 2).as_integer_ratio()
        if denominator.bit_count() > 1:
            inexact.append(literal)
        elif literal != FALSE:
            for place in range(size := denominator.bit_length()):
                if numerator >> place & 1:
                    columns[size - 1 - place].append(literal)
    digits = [_added(formula, columns[k], columns[k - 1]) for k in range(max([0, *columns]), 0, -1)]
    half_turns += [(literal,) for literal in columns[0]]
    return Sum(half_turns, digits, [literal for literal in inexact if literal != FALSE])


def _added(formula: Formula, column: list[int], carries: list[int]) -> int:
    """The lowest bit of a column's sum. The rest goes to `carries`."""
    total = FALSE
    for x, y in zip(column[::2], [*column[1::2], FALSE], strict=False):
        carries.append(formula.flip(total, [formula.xor(x, total), formula.xor(y, total)]))
        total = formula.xor(formula.xor(x, total), y)
    return total


def coefficients(formula: Formula, cubes: list[Cube], outcomes: range) -> Polynomial:
    """The XOR of the cubes, which is 0 if every coefficient is. `outcomes` are signals."""
    expansion = _Expansion(formula, outcomes, [literal for cube in cubes for literal in cube])
    terms: dict[Monomial, set[int]] = defaultdict(set)
    for cube in cubes:
        for monomial, literal in expansion.flip(FALSE, cube).items():
            terms[monomial] ^= {literal}
    return {each: reduce(formula.xor, sorted(parts), FALSE) for each, parts in terms.items()}


class _Expansion:
    """The polynomials of the signals that some literals depend on."""

    def __init__(self, formula: Formula, outcomes: range, literals: list[int]) -> None:
        self._formula, self._known = formula, dict[int, Polynomial]()
        for signal in formula.cone(literals):
            if signal in outcomes:
                self._known[signal] = {frozenset([signal]): TRUE}
            elif signal > formula.width:
                base, controls = formula.node(signal)
                if any(literal >> 1 in self._known for literal in (base, *controls)):
                    self._known[signal] = self.flip(base, controls)

    def flip(self, base: int, cube: Sequence[int]) -> Polynomial:
        """Of base XOR AND(cube)."""
        formula, known = self._formula, self._known
        formula.tick()
        total = self._of(formula.flip(FALSE, [each for each in cube if each >> 1 not in known]))
        for factor in (self._of(literal) for literal in cube if literal >> 1 in known):
            if len(total) * len(factor) > _MONOMIALS:
                return self._unexpanded(formula.flip(base, cube))
            pairs, total = product(total.items(), factor.items()), {}
            for (left, x), (right, y) in pairs:
                both = x if y == TRUE else y if x == TRUE else formula.flip(FALSE, [x, y])
                self._add(total, left | right, both)
        result = dict(self._of(base))
        for monomial, literal in total.items():
            self._add(result, monomial, literal)
        return result if len(result) <= _MONOMIALS else self._unexpanded(formula.flip(base, cube))

    def _unexpanded(self, literal: int) -> Polynomial:
        whole = {frozenset([literal >> 1]): TRUE} if literal >> 1 else {}
        return whole | {_ONE: TRUE} if literal & 1 else whole

    def _of(self, literal: int) -> Polynomial:
        if (polynomial := self._known.get(literal >> 1)) is None:
            return {_ONE: literal} if literal != FALSE else {}
        if literal & 1:
            self._add(polynomial := dict(polynomial), _ONE, TRUE)
        return polynomial

    def _add(self, total: Polynomial, monomial: Monomial, literal: int) -> None:
        old = total.pop(monomial, FALSE)
        if (new := literal if old == FALSE else self._formula.xor(old, literal)) != FALSE:
            total[monomial] = new
