"""Expressions as terms over whole numbers, and their values by Python's own arithmetic."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
}

# The operators that have no value for some right operands: a comparison of that operand with 0
# which holds just then, and how to say so.
PARTIAL = {
    "//": ("==", "divides by zero"),
    "%": ("==", "divides by zero"),
    "**": ("<", "has a negative exponent"),
    "<<": ("<", "shifts by a negative count"),
    ">>": ("<", "shifts by a negative count"),
}


class Undefined(ArithmeticError):
    """An expression has no value on some input."""


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """`kind` is one of OPERATORS, `if` (condition, then, else), `number` or `register`.

    A scope makes each term once, so equal terms are one object.
    """

    kind: str
    operands: tuple["Term", ...] = ()
    number: int = 0
    wires: tuple[int, ...] = ()
    depth: int = 0

    def __reduce__(self) -> tuple[Any, ...]:  # the default nests twice as deep
        return Term, (self.kind, self.operands, self.number, self.wires, self.depth)


def subterms(terms: Iterable[Term]) -> Iterator[Term]:
    """Each once, from left to right."""
    seen, waiting = set(), list(terms)[::-1]
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            waiting += term.operands[::-1]
            yield term


def decimal(number: int) -> str:
    """As `str`, which refuses numbers of more than 4,300 digits."""
    return str(Decimal(number))


def applied(kind: str, left: int, right: int) -> int:
    if kind in PARTIAL and OPERATORS[PARTIAL[kind][0]](right, 0):
        raise Undefined(PARTIAL[kind][1])
    return int(OPERATORS[kind](left, right))


def evaluated(term: Term, register: Callable[[tuple[int, ...]], int]) -> int:
    """The term's value, given the number on any wires. A branch not taken is not evaluated."""
    known: dict[Term, int] = {}

    def value(term: Term) -> int:
        if term.kind == "number":
            return term.number
        if term not in known:
            if term.kind == "register":
                known[term] = register(term.wires)
            elif term.kind == "if":
                known[term] = value(term.operands[1 if value(term.operands[0]) else 2])
            else:
                known[term] = applied(term.kind, value(term.operands[0]), value(term.operands[1]))
        return known[term]

    return value(term)
