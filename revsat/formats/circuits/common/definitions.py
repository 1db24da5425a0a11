"""Gates as a file lists them: some in place, some as calls of a definition.

Calls are only counted until the whole file is read. So a few lines that would expand to billions
of gates are refused before any is made.
"""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import repeat

from revsat import limits
from revsat.circuit import Fredkin, Gate, Toffoli
from revsat.circuit.vectors import every_assignment
from revsat.errors import InputError
from revsat.formats.circuits.common.refusals import check_distinct, check_nesting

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

    @classmethod
    def of(cls, step: "Gate | Call", width: int) -> "Block":
        block = cls(width)
        block.add(step, 0)
        return block

    def placed(self, wires: tuple[int, ...]) -> "Gate | Call":
        """The block on a caller's wires."""
        if len(self.steps) == 1 and not isinstance(step := self.steps[0], Call):
            check_distinct(wires)
            return moved(step, wires)
        return Call(self, wires)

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

    @property
    def gates(self) -> tuple[Gate, ...]:
        return self._expanded[0]

    @property
    def lines(self) -> Sequence[int]:
        """The line of each gate, which for a called gate is that of the call."""
        return self._expanded[1]

    @cached_property
    def _expanded(self) -> tuple[tuple[Gate, ...], Sequence[int]]:
        gates: list[Gate] = []
        lines = array("I")
        for step, line in zip(self.steps, self.step_lines, strict=True):
            if isinstance(step, Call):
                gates += step.gates()
                lines.extend(repeat(line, len(gates) - len(lines)))
            else:
                gates.append(step)
                lines.append(line)
        return tuple(gates), lines

    def computes(self, gate: Gate) -> bool:
        """Whether the block is known to do just what the gate does."""
        if self.size > 10_000:
            return False
        if self.width > _COMPARED_WIRES:
            return _is_conjugated(self.gates, gate) or _is_three_flips(self.gates, gate)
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

    def on(self, wires: Mapping[int, int]) -> "Call":
        return replace(
            self,
            wires=tuple(wires[wire] for wire in self.wires),
            controls=tuple(wires[wire] for wire in self.controls),
            negative=frozenset(wires[wire] for wire in self.negative),
        )

    def gates(self) -> list[Gate]:
        if not self.size:
            return []
        body = self.block.gates[::-1] if self.backwards else self.block.gates
        place = cache(self._placed)  # equal gates stay one object, however deep the calls nest
        placed = {key: place(gate) for key, gate in {id(g): g for g in body}.items()}
        return [part for gate in body for part in placed[id(gate)]] * self.times

    def _placed(self, gate: Gate) -> Sequence[Gate]:
        gate = moved(gate.inverse() if self.backwards else gate, self.wires)
        if not self.controls:
            return (gate,)
        parts = (gate,) if isinstance(gate, Fredkin) else gate.toffolis()
        return [controlled(part, self.controls, self.negative) for part in parts]


def moved(gate: Gate, wires: tuple[int, ...]) -> Gate:
    """The gate on other wires, without an empty set of its own."""
    if isinstance(gate, Toffoli) and not gate.negative:
        return Toffoli(tuple([wires[c] for c in gate.controls]), wires[gate.target], POSITIVE)
    return gate.on(wires)


def modified(step: Gate | Call, controls: Mapping[int, bool], power: int = 1) -> Gate | Call:
    """The step under more controls, each with its active value, and raised to a power."""
    if not controls and power == 1:
        return step
    negative = frozenset(wire for wire, active in controls.items() if not active)
    if isinstance(step, Toffoli | Fredkin) and abs(power) == 1:
        return controlled(step, tuple(controls), negative)
    wires = (*step.controls, *step.wires) if isinstance(step, Call) else step.wires
    pins = {wire: pin for pin, wire in enumerate(wires)}
    block = Block.of(step.on(pins), len(wires))
    return Call(block, wires, tuple(controls), negative, abs(power), power < 0)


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


def _is_three_flips(gates: Sequence[Gate], gate: Gate) -> bool:
    """Whether the cascade is one of the two usual spellings of this Fredkin gate."""
    if not isinstance(gate, Fredkin):
        return False
    a, b = gate.targets
    there, back = (Toffoli((*gate.controls, c), t, gate.negative) for c, t in ((a, b), (b, a)))
    return tuple(gates) in (gate.toffolis(), (there, back, there))
