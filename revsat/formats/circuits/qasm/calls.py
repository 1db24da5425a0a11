"""A statement that applies a gate, such as `ctrl(2) @ rx(pi / 2) a, b, c`."""

import cmath
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from revsat import limits
from revsat.circuit import QuantumGate
from revsat.errors import InputError
from revsat.formats.circuits.common.definitions import Body, Call, Plain, Step, modified, moved
from revsat.formats.circuits.common.expressions import VERSION, Names, angle, listed, real, whole
from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.common.refusals import check_distinct, check_operands
from revsat.formats.circuits.qasm.scope import Span
from revsat.formats.circuits.qasm.statements import enclosed

Callee = Callable[[list[str], Names], Body]
"""A definition: it gives its body for the expressions of a call."""

_MODIFIER = re.compile(r"(ctrl|negctrl|inv|pow)\s*(?:\(([^@]*)\)\s*)?@\s*", re.IGNORECASE)
_NAME = re.compile(r"([^\W\d]\w*)\s*")
IDLE = ("id", "i", "u0")

# The global phase by which each of these gates of OpenQASM 3 differs from Qiskit's.
_PHASES: dict[str, Callable[..., float]] = {
    "U": lambda theta, phi, lam: theta / 2,
    "u2": lambda phi, lam: -(phi + lam) / 2,
    "u3": lambda theta, phi, lam: -(phi + lam) / 2,
}
READING = "OPENQASM reading"
"""The key of a `Reading` among the names."""


@dataclass
class Reading:
    """Whether `U` has Qiskit's global phase, and whether that may matter to the gates so far."""

    as_qiskit: bool = False
    has_phases: bool = False
    has_modifiers: bool = False


@dataclass(frozen=True, slots=True)
class Application:
    """Each of the `modifiers` is a keyword, and the text of its argument if it has one."""

    name: str
    parameters: list[str]
    operands: list[str]
    modifiers: list[tuple[str, str | None]]

    def on(self, wires: Sequence[int], callee: Callee | None, names: Names) -> Step:
        if not self.modifiers:
            return self._bare(tuple(wires), callee, names)
        check_distinct(wires)
        _reading(names).has_modifiers = True
        controls = self._controls(len(wires), names)
        step = self._bare(tuple(wires[len(controls) :]), callee, names)
        powers = [
            -1 if argument is None else real(argument, names)
            for kind, argument in reversed(self.modifiers)
            if kind in ("inv", "pow")
        ]
        return modified(step, dict(zip(wires, controls, strict=False)), powers)

    def _controls(self, operands: int, names: Names) -> list[bool]:
        """The active value of each leading operand."""
        controls: list[bool] = []
        for kind, argument in self.modifiers:
            if kind.endswith("ctrl"):
                count = 1 if argument is None else whole(argument, names)
                if not 1 <= count <= operands - len(controls):
                    raise InputError(f"{kind} must count 1 or more controls, each with an operand")
                controls += [kind == "ctrl"] * count
        if self.name.lower() != "gphase":
            check_operands(
                f"{self.name} with its controls", operands, len(controls) + 1, or_more=True
            )
        return controls

    def _bare(self, wires: tuple[int, ...], callee: Callee | None, names: Names) -> Step:
        if callee is None and self.name.lower() not in IDLE:
            check_distinct(wires)
            angles = tuple([angle(text, names) for text in self.parameters])
            gate = built_in(self.name, len(wires), angles)
            if self.name in _PHASES and isinstance(gate, QuantumGate):
                gate = _as_specified(gate, names)
            return moved(gate, wires)
        body = callee(self.parameters, names) if callee else Body(1)
        check_operands(self.name, len(wires), body.width)
        return body.placed(wires)


def _reading(names: Names) -> Reading:
    reading = names[READING]
    assert isinstance(reading, Reading)
    return reading


def _as_specified(gate: QuantumGate, names: Names) -> QuantumGate:
    turn, reading = _PHASES[gate.name](*gate.angles), _reading(names)
    if not turn or reading.as_qiskit or names.get(VERSION) == 2:
        return gate
    reading.has_phases, phase = True, cmath.rect(1, turn)
    return replace(gate, matrix=tuple(tuple(phase * x for x in row) for row in gate.matrix))


def application(text: str) -> Application:
    modifiers: list[tuple[str, str | None]] = []
    position = 0
    while "@" in text and (modifier := _MODIFIER.match(text, position)):
        kind, argument, position = modifier[1].lower(), modifier[2], modifier.end()
        if kind == ("pow" if argument is None else "inv"):
            raise InputError("write a modifier as ctrl(2) @, negctrl(2) @, pow(2) @ or inv @")
        modifiers.append((kind, argument))
    if not (match := _NAME.match(text, position)):
        raise InputError("expected the name of a gate, and then its operands")
    rest = text[match.end() :]
    if not rest.startswith("("):
        return Application(match[1], [], listed(rest), modifiers)
    parameters, operands = enclosed(rest)
    return Application(match[1], listed(parameters), listed(operands), modifiers)


@dataclass(frozen=True, slots=True)
class _Broadcast(Call):
    """A call for each index of some registers. Like any call, it is counted before it is made."""

    spans: Sequence[Span] = ()

    def gates(self) -> list[Plain]:
        rows = _rows(self.spans) if self.size else ()
        return [moved(gate, row) for row in rows for gate in self.body.gates]


def broadcast(step: Step, spans: Sequence[Span]) -> Call:
    """A step on pins 0, 1, ..., for registers index by index. A single wire is in each."""
    sizes = {len(span) for span in spans if not isinstance(span, int)}
    if len(sizes) > 1:
        raise InputError(f"registers in one gate need one size, not {min(sizes)} and {max(sizes)}")
    size = sizes.pop()
    if size * len(spans) > limits.EXPANDED_PINS:
        raise InputError(f"the circuit grows past the limit of {limits.EXPANDED_PINS:,} pins")
    for row in _rows(spans) if len(spans) > 1 else ():
        check_distinct(row)
    return _Broadcast(Body.of(len(spans), step), next(_rows(spans)), times=size, spans=spans)


def _rows(spans: Sequence[Span]) -> "zip[tuple[int, ...]]":
    return zip(*(repeat(span) if isinstance(span, int) else span for span in spans), strict=False)
