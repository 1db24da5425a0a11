"""The qubits of an OpenQASM file. Registers join in the order declared."""

import re

from revsat import limits
from revsat.errors import InputError, counted
from revsat.formats.files.source import brief

_NAME = r"(?P<name>[^\W\d]\w*)"
_SIZE = r"\[\s*(?P<size>[0-9]{1,18})\s*\]"
_DECLARATIONS = [
    re.compile(rf"(?i:qreg|qubit)\s+{_NAME}\s*(?:{_SIZE})?"),
    re.compile(rf"(?i:qubit)\s*{_SIZE}\s*{_NAME}"),
]
_OPERAND = re.compile(rf"{_NAME}\s*(?:\[\s*(?P<index>-?[0-9]{{1,18}})\s*\])?")


class Registers:
    def __init__(self) -> None:
        self.wires: dict[str, int] = {}
        self._spans: dict[str, int | range] = {}

    def declare(self, text: str) -> None:
        match = next(filter(None, (form.fullmatch(text) for form in _DECLARATIONS)), None)
        if match is None:
            raise InputError("declare qubits as `qreg q[4]` or `qubit[4] q`, with a plain number")
        name, start, size = match["name"], len(self.wires), int(match["size"] or 1)
        if name in self._spans:
            raise InputError(f"register {brief(name)} is declared twice")
        if start + size > limits.WIRES:
            raise InputError(f"the circuit grows past the limit of {limits.WIRES:,} wires")
        if match["size"] is None:
            self._spans[name] = self.wires[name] = start
        else:
            self._spans[name] = range(start, start + size)
            self.wires.update((f"{name}[{index}]", start + index) for index in range(size))

    def span(self, operand: str) -> int | range:
        """The wire, or the whole register, that an operand names."""
        if (wire := self.wires.get(operand)) is not None:
            return wire
        if not (match := _OPERAND.fullmatch(operand)):
            raise InputError(
                f"{brief(operand)!r} is not an operand; name declared qubits, as q or q[0], "
                "with commas between them and `;` after the last"
            )
        name = brief(match["name"])
        if (span := self._spans.get(match["name"])) is None:
            raise InputError(f"register {name} is not declared")
        if match["index"] is None:
            if span == range(0):
                raise InputError(f"register {name} has no qubits")
            return span
        if isinstance(span, int):
            raise InputError(f"{name} is a single qubit, so it takes no index")
        if not -len(span) <= int(match["index"]) < len(span):
            size = counted(len(span), "qubit")
            raise InputError(f"there is no {brief(operand)}: {name} has {size}, numbered from 0")
        return span[int(match["index"])]
