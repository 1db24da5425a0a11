"""The names of an OpenQASM program: registers, aliases and constants.

Registers join in the order declared. A program without any may name physical qubits, as `$2`.
"""

import re
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from revsat import limits
from revsat.errors import InputError, counted
from revsat.formats.circuits.common.expressions import Angle, angle, listed, whole
from revsat.formats.files.source import brief

Span: TypeAlias = int | Sequence[int]
"""One wire, or the wires of a register, a slice or an alias."""

NUMBER_TYPES = ("const", "int", "uint", "float", "angle")

_NAME = r"(?P<name>[^\W\d]\w*+)"
_SIZE = r"\[(?P<size>[^\[\]]*)\]"
_REGISTERS = [
    re.compile(rf"(?i:qreg|qubit)\s+{_NAME}\s*(?:{_SIZE})?"),
    re.compile(rf"(?i:qubit)\s*{_SIZE}\s*{_NAME}"),
]
_OPERAND = re.compile(rf"{_NAME}\s*(?:\[(?P<index>[^\[\]]*)\])?")
_ALIAS = re.compile(rf"\w+\s+{_NAME}\s*=(?P<value>.*)")
_CONSTANT = re.compile(
    rf"(?i:const\s+)?(?P<type>(?i:u?int|float|angle))\b\s*+(?:{_SIZE})?\s*{_NAME}\s*=(?P<value>.*)"
)
_PHYSICAL = re.compile(r"\$([0-9]{1,18})")


@dataclass(frozen=True, slots=True)
class _Qubits:
    span: Span


class Scope:
    def __init__(self) -> None:
        self.wires: dict[str, int] = {}
        self.names: ChainMap[str, object] = ChainMap()
        """Numbers and qubits, with a map for each loop that is being run."""
        self._aliased = 0

    def declare_register(self, text: str) -> None:
        match = next(filter(None, (form.fullmatch(text) for form in _REGISTERS)), None)
        if match is None:
            raise InputError("declare qubits as `qreg q[4]` or `qubit[4] q`")
        if "$0" in self.wires or len(self.names.maps) > 1:
            raise InputError("qubits cannot be declared inside braces, or beside physical qubits")
        name, start = match["name"], len(self.wires)
        if match["size"] is None:
            self._bind(name, _Qubits(start))
            self._add_wires(1, name)
        elif (size := whole(match["size"], self.names)) < 0:
            raise InputError(f"register {brief(name)} cannot have {size} qubits")
        else:
            self._bind(name, _Qubits(range(start, start + size)))
            self._add_wires(size, name + "[{}]")

    def declare_alias(self, text: str) -> None:
        if not (match := _ALIAS.fullmatch(text)):
            raise InputError("declare an alias as `let low = q[0:1]`")
        spans = [self.span(part.strip()) for part in match["value"].split("++")]
        if len(spans) > 1:
            parts = [(span,) if isinstance(span, int) else span for span in spans]
            self._count_aliased(sum(map(len, parts)))
            spans = [joined := tuple(wire for part in parts for wire in part)]
            if len(set(joined)) < sum(len(set(part)) for part in parts):
                raise InputError(
                    "a register is joined to itself; `++` needs parts that share no qubit"
                )
        self._bind(match["name"], _Qubits(spans[0]))

    def declare_constant(self, text: str) -> None:
        """Any number with a value counts as one, for no assignment is read that could change it."""
        if not (match := _CONSTANT.fullmatch(text)):
            raise InputError("a number needs a type and a fixed value, as in `const int n = 4`")
        kind, bits = match["type"].lower(), whole(match["size"] or "64", self.names)
        value = (whole if kind.endswith("int") else angle)(match["value"], self.names)
        if kind.endswith("int"):
            lowest = -(2 ** (min(bits, 64) - 1)) if kind == "int" else 0
            is_exact = lowest <= value < lowest + 2 ** min(bits, 64)
        else:
            is_exact = bits >= 32
        if not is_exact:
            raise InputError(f"{kind}[{bits}] may be too narrow for this value; widen it")
        self._bind(match["name"], Angle(value) if kind == "angle" else value)

    def span(self, operand: str) -> Span:
        if (wire := self.wires.get(operand)) is not None and len(self.names.maps) == 1:
            return wire
        if physical := _PHYSICAL.fullmatch(operand):
            return self._physical(int(physical[1]))
        if not (match := _OPERAND.fullmatch(operand)):
            raise InputError(
                f"{brief(operand)!r} is not an operand; name declared qubits, as q or q[0], "
                "with commas between them and `;` after the last"
            )
        name = brief(match["name"])
        if not isinstance(qubits := self.names.get(match["name"]), _Qubits):
            raise InputError(f"register {name} is not declared")
        span = qubits.span
        if match["index"] is not None:
            if isinstance(span, int):
                raise InputError(f"{name} is a single qubit, so it takes no index")
            span = self.indexed(name, span, match["index"].strip())
        if not isinstance(span, int) and not span:
            raise InputError(f"{brief(operand)} has no qubits")
        return span

    def values(self, text: str) -> Sequence[int]:
        """What `{1, 4}`, `0:4` or `0:2:4` lists. A range includes its end."""
        if text.startswith("{") and text.endswith("}"):
            return [whole(item, self.names) for item in listed(text[1:-1])]
        first, step, last = self._bounds(text)
        return _range(whole(first, self.names), step, whole(last, self.names))

    def _bounds(self, text: str) -> tuple[str, int, str]:
        parts = [part.strip() for part in text.split(":")]
        step = whole(parts[1], self.names) if len(parts) == 3 else int(len(parts) == 2)
        if not step:
            raise InputError(
                "write a range as [first:last] or [first:step:last], with no step of 0"
            )
        return parts[0], step, parts[-1]

    def indexed(self, name: str, wires: Sequence[int], index: str, noun: str = "qubit") -> Span:
        def position(value: int) -> int:
            if not -len(wires) <= value < len(wires):
                size = counted(len(wires), noun)
                raise InputError(f"there is no {name}[{value}]: {name} has {size}, numbered from 0")
            return value % len(wires)

        if index.startswith("{"):
            return tuple(wires[position(value)] for value in self.values(index))
        if ":" not in index:
            return wires[position(whole(index, self.names))]
        first, step, last = self._bounds(index)
        ends = ("0", "-1") if step > 0 else ("-1", "0")
        start, end = (position(whole(x, self.names)) for x in (first or ends[0], last or ends[1]))
        self._count_aliased(0 if isinstance(wires, range) else len(wires))
        return wires[start::step][: len(_range(start, step, end))]

    def _physical(self, number: int) -> int:
        if self.wires and "$0" not in self.wires:
            raise InputError("physical qubits cannot be used beside declared ones")
        self._add_wires(number + 1 - len(self.wires), "${}", first=len(self.wires))
        return number

    def _add_wires(self, count: int, form: str, first: int = 0) -> None:
        start = len(self.wires)
        if start + count > limits.WIRES:
            raise InputError(f"the circuit grows past the limit of {limits.WIRES:,} wires")
        self.wires.update((form.format(first + index), start + index) for index in range(count))

    def _bind(self, name: str, value: object) -> None:
        if name in self.names.maps[0]:
            raise InputError(f"{brief(name)} is declared twice")
        self.names[name] = value

    def _count_aliased(self, wires: int) -> None:
        self._aliased += wires
        if self._aliased > limits.GATES:
            raise InputError(f"the aliases grow past the limit of {limits.GATES:,} wires in all")


def _range(first: int, step: int, last: int) -> range:
    return range(first, last + (1 if step > 0 else -1), step)
