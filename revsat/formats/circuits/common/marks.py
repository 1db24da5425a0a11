"""The steps of a program that are no gates: measurements, resets, branches and assignments.

A program's classical bits are numbered from 0, apart from its qubits.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeAlias

from revsat.circuit.gates import WireMap
from revsat.errors import InputError
from revsat.formats.circuits.common.refusals import not_a_gate

Condition: TypeAlias = "int | tuple[str, tuple[Condition, ...]]"
"""A bit, or one of `and`, `xor` and `not` with its operands."""

Value: TypeAlias = Sequence[Condition]
"""The bits of a number, lowest first."""

TRUE: Condition = ("and", ())
FALSE: Condition = ("not", (TRUE,))


@dataclass(frozen=True, eq=False)
class Branch:
    """One `if`. Its condition is tested once, though the bits may change before its `else`."""

    condition: Condition


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The bit into which each of the qubits is measured."""

    qubits: Sequence[int]
    bits: Sequence[int]

    def bit(self, qubit: int) -> int:
        return self.bits[self.qubits.index(qubit)]


@dataclass(frozen=True, slots=True)
class Mark:
    """A `reset`; a `measure` with its outcomes; or a `set` with bits and their new values.

    An `if`, `then` or `else` enters its branch, up to an `end`; the first of them tests it. An
    error as the value is raised only if the circuit is a measured one, for then the bits matter.
    """

    name: str
    wires: tuple[int, ...] = ()
    value: Branch | Outcomes | tuple[tuple[int, Condition], ...] | InputError | None = None

    def on(self, wires: WireMap) -> "Mark":
        return Mark(self.name, tuple(wires[wire] for wire in self.wires), self.value)

    def inverse(self) -> "Mark":
        raise not_a_gate(self.name)


def constant(number: int) -> Value:
    return [TRUE if digit == "1" else FALSE for digit in reversed(f"{number:b}")]


def negated(condition: Condition) -> Condition:
    if not isinstance(condition, int) and condition[0] == "not":
        return condition[1][0]
    return "not", (condition,)


def every(conditions: Iterable[Condition]) -> Condition:
    return "and", tuple(conditions)


def some(conditions: Iterable[Condition]) -> Condition:
    """Also whether a number is not 0."""
    return negated(every(map(negated, conditions)))


def parity(conditions: Iterable[Condition]) -> Condition:
    given = list(conditions)
    rest = tuple(each for each in given if each not in (TRUE, FALSE))
    total = rest[0] if len(rest) == 1 else ("xor", rest) if rest else FALSE
    return negated(total) if given.count(TRUE) % 2 else total


def columns(*values: Value) -> Iterable[tuple[Condition, ...]]:
    """The values' bits, place by place."""
    return zip_longest(*values, fillvalue=FALSE)


def equal(a: Value, b: Value) -> Condition:
    return every(negated(parity(pair)) for pair in columns(a, b))
