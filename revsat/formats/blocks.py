"""Gates as a file lists them: some in place, some as calls of a definition.

Calls are only counted until the whole file is read. So a few lines that would expand to billions
of gates are refused before any is made.
"""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat

from revsat import limits
from revsat.circuit import Fredkin, Gate, Toffoli
from revsat.circuit.vectors import every_assignment
from revsat.errors import InputError
from revsat.formats.source import brief, counted

# An empty frozenset takes 216 bytes, more than the rest of a gate, so gates share this one.
POSITIVE: frozenset[int] = frozenset()

# Readers remember this many distinct lines, so that equal gates are parsed once and stored once.
REMEMBERED = 1 << 16

_COMPARED_WIRES = 16


class Block:
    """A circuit's or a definition's steps, on wires numbered from 0."""

    def __init__(self, width: int = 0) -> None:
        self.width = width
        self.steps: list[Gate | Call] = []
        self.step_lines = array("I")
        self.size = 0
        self.depth = 0
        self._called_pins = 0

    def add(self, step: "Gate | Call", line: int) -> None:
        if isinstance(step, Call):
            self.size += step.size
            self._called_pins += step.pins
            self.depth = max(self.depth, step.block.depth + 1)
            check_nesting(self.depth)
        else:
            self.size += 1
        if self.size > limits.GATES:
            raise InputError(f"the circuit grows past the limit of {limits.GATES:,} gates")
        if self._called_pins > limits.EXPANDED_PINS:
            raise InputError(f"the circuit grows past the limit of {limits.EXPANDED_PINS:,} pins")
        self.steps.append(step)
        self.step_lines.append(line)

    @cached_property
    def pins(self) -> int:
        return self._called_pins + sum(len(s.wires) for s in self.steps if not isinstance(s, Call))

    @cached_property
    def gates(self) -> tuple[Gate, ...]:
        gates: list[Gate] = []
        for step in self.steps:
            if isinstance(step, Call):
                gates += step.gates()
            else:
                gates.append(step)
        return tuple(gates)

    def lines(self) -> Sequence[int]:
        """The line of each gate, which for a called gate is that of the call."""
        if not self.depth:
            return self.step_lines
        lines = array("I")
        for step, line in zip(self.steps, self.step_lines, strict=True):
            lines.extend(repeat(line, len(step.gates()) if isinstance(step, Call) else 1))
        return lines

    def computes(self, gate: Gate) -> bool:
        """Whether the block is known to do just what the gate does."""
        if self.size > 10_000:
            return False
        if self.width > _COMPARED_WIRES:
            return _is_conjugated(self.gates, gate)
        ours, theirs = every_assignment(self.width), every_assignment(self.width)
        for step in self.gates:
            step.apply(ours)
        gate.apply(theirs)
        mask = (1 << (1 << self.width)) - 1
        return all(not (a ^ b) & mask for a, b in zip(ours, theirs, strict=True))


@dataclass(frozen=True, slots=True)
class Call:
    """A block on the caller's `wires`, perhaps controlled, repeated or run backwards."""

    block: Block
    wires: tuple[int, ...]
    controls: tuple[int, ...] = ()
    negative: frozenset[int] = POSITIVE
    times: int = 1
    backwards: bool = False

    def __post_init__(self) -> None:
        check_distinct(self.controls + self.wires)

    @property
    def size(self) -> int:
        return self.block.size * self.times

    @property
    def pins(self) -> int:
        return self.block.pins * self.times + len(self.controls) * self.size

    def gates(self) -> list[Gate]:
        if not self.size:
            return []
        body = self.block.gates[::-1] if self.backwards else self.block.gates
        placed = {key: self._placed(gate) for key, gate in {id(g): g for g in body}.items()}
        return [part for gate in body for part in placed[id(gate)]] * self.times

    def _placed(self, gate: Gate) -> Sequence[Gate]:
        gate = (gate.inverse() if self.backwards else gate).on(self.wires)
        if not self.controls:
            return (gate,)
        parts = (gate,) if isinstance(gate, Fredkin) else gate.toffolis()
        return [controlled(part, self.controls, self.negative) for part in parts]


def controlled(
    gate: Toffoli | Fredkin, controls: tuple[int, ...], negative: frozenset[int]
) -> Toffoli | Fredkin:
    """The gate with more controls in front of its own."""
    negative = negative | gate.negative or POSITIVE
    return replace(gate, controls=controls + gate.controls, negative=negative)


def _is_conjugated(gates: Sequence[Gate], gate: Gate) -> bool:
    """Whether the cascade is this gate with its open controls spelled as a NOT on either side."""
    flipped: set[int] = set()
    rest = []
    for step in gates:
        if isinstance(step, Toffoli) and not step.controls:
            flipped ^= {step.target}
        elif isinstance(step, Toffoli | Fredkin) and flipped <= set(step.controls):
            rest.append(replace(step, negative=step.negative ^ flipped))
        else:
            return False
    return not flipped and rest == [gate]


def check_distinct(wires: Sequence[int]) -> None:
    if len(set(wires)) < len(wires):
        raise InputError("a wire is used twice in one gate; its pins must be on different wires")


def check_nesting(depth: int) -> None:
    if depth > limits.NESTING:
        raise InputError(f"definitions nest deeper than the limit of {limits.NESTING}")


def check_operands(name: str, given: int, needed: int, *, or_more: bool = False) -> None:
    if given < needed or (given > needed and not or_more):
        count = ("at least " if or_more else "") + counted(needed, "operand")
        raise InputError(f"{brief(name)} needs {count}, not {given}")


class NotClassical(InputError):
    """A quantum gate. A definition may hold one, as long as nothing calls it."""


def not_classical(name: str) -> NotClassical:
    return NotClassical(
        f"{brief(name)} is not a classical gate: the state after it is not a vector of bits, so "
        "the fault models do not apply; give the circuit at the level of Toffoli gates"
    )


def recursive(name: str) -> InputError:
    return InputError(f"{brief(name)} is recursive: it calls itself, so it would never end")
