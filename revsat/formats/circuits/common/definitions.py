"""Gates as a file lists them: some in place, some as calls of a definition.

Calls are only counted until the whole file is read. So a few lines that would expand to billions
of gates are refused before any is made.
"""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import repeat
from typing import TypeAlias

from revsat import limits
from revsat.circuit import Fredkin, QuantumGate, Toffoli, WrittenGate
from revsat.circuit.gates import POSITIVE
from revsat.errors import InputError
from revsat.formats.circuits.common.marks import Mark
from revsat.formats.circuits.common.refusals import check_distinct, check_nesting, not_a_gate

# Readers remember this many distinct lines, so that equal gates are parsed once and stored once.
REMEMBERED = 1 << 16


Plain: TypeAlias = WrittenGate | Mark
"""A step that is no call. A quantum gate without wires is a global phase."""


class Body:
    """A circuit's or a definition's steps, on wires numbered from 0.

    `misnomer` is the definition's name if that promises a classical gate, which this is not.
    """

    def __init__(self, width: int = 0) -> None:
        self.width = width
        self.steps: list[Step] = []
        self.step_lines = array("I")
        self.size = 0
        self.depth = 0
        self.misnomer = ""
        self._called_pins = 0

    @classmethod
    def of(cls, width: int, *steps: "Step") -> "Body":
        body = cls(width)
        for step in steps:
            body.add(step, 0)
        return body

    def placed(self, wires: tuple[int, ...]) -> "Step":
        """The body on a caller's wires."""
        if len(self.steps) == 1 and not self.misnomer and not isinstance(self.steps[0], Call):
            check_distinct(wires)
            return moved(self.steps[0], wires)
        return Call(self, wires)

    def add(self, step: "Step", line: int) -> None:
        if isinstance(step, Call):
            self.size += step.size
            self._called_pins += step.pins
            self.depth = max(self.depth, step.body.depth + 1)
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
    def gates(self) -> tuple[Plain, ...]:
        return self._expanded[0]

    @property
    def lines(self) -> Sequence[int]:
        """The line of each gate, which for a called gate is that of the call."""
        return self._expanded[1]

    @cached_property
    def _expanded(self) -> tuple[tuple[Plain, ...], Sequence[int]]:
        gates: list[Plain] = []
        lines = array("I")
        made: dict[int, list[Plain]] = {}  # equal lines are one call, and share their gates
        for step, line in zip(self.steps, self.step_lines, strict=True):
            if isinstance(step, Call):
                gates += made.get(id(step)) or made.setdefault(id(step), step.gates())
                lines.extend(repeat(line, len(gates) - len(lines)))
            else:
                gates.append(step)
                lines.append(line)
        return tuple(gates), lines


@dataclass(frozen=True, slots=True)
class Call:
    """A body on the caller's `wires`, perhaps controlled, repeated or run backwards."""

    body: Body
    wires: tuple[int, ...]
    controls: tuple[int, ...] = ()
    negative: frozenset[int] = POSITIVE
    times: int = 1
    backwards: bool = False

    def __post_init__(self) -> None:
        check_distinct(self.controls + self.wires)

    @property
    def size(self) -> int:
        return self.body.size * self.times

    @property
    def pins(self) -> int:
        return self.body.pins * self.times + len(self.controls) * self.size

    def on(self, wires: Mapping[int, int]) -> "Call":
        return replace(
            self,
            wires=tuple(wires[wire] for wire in self.wires),
            controls=tuple(wires[wire] for wire in self.controls),
            negative=frozenset(wires[wire] for wire in self.negative),
        )

    def gates(self) -> list[Plain]:
        if not self.size:
            return []
        body = self.body.gates[::-1] if self.backwards else self.body.gates
        place = cache(self._placed)  # equal gates stay one object, however deep the calls nest
        placed = {key: place(gate) for key, gate in {id(g): g for g in body}.items()}
        return [part for gate in body for part in placed[id(gate)]] * self.times

    def _placed(self, gate: Plain) -> Sequence[Plain]:
        gate = moved(gate.inverse() if self.backwards else gate, self.wires)
        if not self.controls:
            return (gate,)
        if isinstance(gate, Mark):
            raise not_a_gate(gate.name)
        parts = (gate,) if isinstance(gate, Fredkin | QuantumGate) else gate.toffolis()
        return [controlled(part, self.controls, self.negative) for part in parts]


Step: TypeAlias = Plain | Call


def moved(gate: Plain, wires: tuple[int, ...]) -> Plain:
    """The gate on other wires, without an empty set of its own."""
    if isinstance(gate, Toffoli) and not gate.negative:
        return Toffoli(tuple([wires[c] for c in gate.controls]), wires[gate.target], POSITIVE)
    return gate.on(wires)


def modified(step: Step, controls: Mapping[int, bool], powers: Sequence[float] = ()) -> Step:
    """The step raised to each power in turn, under more controls, each with its active value."""
    power = 1
    for exponent in powers:
        if exponent == int(exponent):
            power *= int(exponent)
        else:
            step, power = _root(modified(step, {}, [power]), exponent), 1
        if abs(power) > limits.GATES:
            raise InputError(f"the power is past the limit of {limits.GATES:,} gates")
    if not controls and power == 1:
        return step
    negative = frozenset(wire for wire, active in controls.items() if not active)
    if isinstance(step, Toffoli | Fredkin | QuantumGate) and abs(power) == 1:
        return controlled(step if power == 1 else step.inverse(), tuple(controls), negative)
    wires = (*step.controls, *step.wires) if isinstance(step, Call) else step.wires
    body = Body.of(len(wires), step.on({wire: pin for pin, wire in enumerate(wires)}))
    return Call(body, wires, tuple(controls), negative, abs(power), power < 0)


def _root(step: Step, power: float) -> QuantumGate:
    """The gate to a power that is not a whole number."""
    from revsat.quantum.standard import FIXED, raised

    if isinstance(step, Toffoli | Fredkin):
        name, count = "x" if isinstance(step, Toffoli) else "swap", len(step.controls)
        step = QuantumGate(name, FIXED[name], step.wires[count:], step.controls, step.negative)
    if not isinstance(step, QuantumGate):
        raise InputError(f"the power {power:g} is read only of one gate, not of several")
    return replace(step, name=f"pow({power:g}) @ {step.name}", matrix=raised(step.matrix, power))


def controlled(
    gate: Toffoli | Fredkin | QuantumGate, controls: tuple[int, ...], negative: frozenset[int]
) -> Toffoli | Fredkin | QuantumGate:
    """The gate with more controls in front of its own."""
    if not controls:
        return gate
    if isinstance(gate, QuantumGate) and not gate.wires:  # a global phase, until now
        phase, last = gate.matrix[0][0], controls[-1]
        matrix = ((phase, 0), (0, 1)) if last in negative else ((1, 0), (0, phase))
        return QuantumGate(gate.name, matrix, (last,), controls[:-1], negative - {last})
    negative = negative | gate.negative or POSITIVE
    return replace(gate, controls=controls + gate.controls, negative=negative)
