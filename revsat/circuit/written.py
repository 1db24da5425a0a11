"""The gates as a file writes them, when some of them are quantum gates.

`revsat.quantum` finds the classical gates that they make.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from revsat.circuit.gates import Gate, WireMap

Matrix: TypeAlias = tuple[tuple[complex, ...], ...]
"""A unitary, by rows. The first wire is the least significant bit of an index."""


@dataclass(frozen=True, slots=True)
class QuantumGate:
    """`matrix` acts on the `targets` when each control is 1, or 0 if it is in `negative`.

    `name` and `angles` are what the file says, and decide nothing.
    """

    name: str
    matrix: Matrix
    targets: tuple[int, ...]
    controls: tuple[int, ...] = ()
    negative: frozenset[int] = frozenset()
    angles: tuple[float, ...] = ()
    wires: tuple[int, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "wires", self.controls + self.targets)

    def inverse(self) -> "QuantumGate":
        matrix = tuple(tuple(x.conjugate() for x in row) for row in zip(*self.matrix, strict=True))
        name = self.name[6:] if self.name.startswith("inv @ ") else f"inv @ {self.name}"
        return QuantumGate(name, matrix, self.targets, self.controls, self.negative, self.angles)

    def on(self, wires: WireMap) -> "QuantumGate":
        targets = tuple([wires[wire] for wire in self.targets])
        controls = tuple([wires[wire] for wire in self.controls])
        negative = self.negative and frozenset(wires[wire] for wire in self.negative)
        return QuantumGate(self.name, self.matrix, targets, controls, negative, self.angles)


WrittenGate: TypeAlias = Gate | QuantumGate


class Promise(NamedTuple):
    """A file's word that a wire ends with this value. The line is 0 if there is none."""

    wire: int
    value: int = 0
    line: int = 0


@dataclass(frozen=True, repr=False)
class Written:
    """The `gates` of a file, with calls and loops expanded, and the line of each if it has lines.

    They hold only for a circuit of this `width` whose gates are the `classical` ones. If
    they make those only while constants are held, `held` has each wire's constant.
    """

    gates: tuple[WrittenGate, ...]
    lines: Sequence[int]
    width: int
    classical: tuple[Gate, ...]
    held: tuple[int | None, ...] | None = None

    def __repr__(self) -> str:
        return f"<{len(self.gates)} gates as written>"
