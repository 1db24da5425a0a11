"""The classical bits of an OpenQASM program: their declarations, values and conditions."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from revsat import limits
from revsat.errors import InputError
from revsat.formats.circuits.common import marks
from revsat.formats.circuits.common.expressions import whole
from revsat.formats.circuits.common.marks import Condition, Mark, Outcomes, Value
from revsat.formats.circuits.qasm.scope import Scope, Span
from revsat.formats.files.source import brief

_INDEX = r"(?:\[[^\[\]]*\]\s*+)?"
_BITS = rf"\w++\s*+{_INDEX}"
_DECLARATION = re.compile(rf"(?:creg|bit)\b\s*+({_INDEX})(\w++)\s*+({_INDEX})(=.*)?", re.I)
_MEASUREMENT = re.compile(rf"(?:({_BITS})=\s*)?measure\s+(\$?{_BITS})(?:->\s*({_BITS}))?", re.I)
_ASSIGNMENT = re.compile(rf"({_BITS})([&|^]?)=(.*)")
_TOKEN = re.compile(rf'"[01_]+"|{_BITS}|&&|\|\||[=!]=|\S')
_Item = TypeVar("_Item")
_OPERATORS = ("||", "&&", "|", "^", "&", "==")  # from the loosest
_BITWISE: dict[str, Callable[[Iterable[Condition]], Condition]] = {
    "|": marks.some,
    "^": marks.parity,
    "&": marks.every,
}


class Bits:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._registers: dict[str, range] = {}
        self._global: set[str] = set()
        self._count = self._used = 0

    def statement(self, text: str, in_braces: bool) -> tuple[Mark, Span | None] | None:
        """A declaration, measurement or assignment, with the qubits that it measures."""
        if declaration := _DECLARATION.fullmatch(text):
            if in_braces and declaration[2] in self._global:
                cause = f"{brief(declaration[2])} is declared outside these braces too; rename it"
                return Mark("set", (), InputError(cause)), None
            self._global.update(() if in_braces else [declaration[2]])
            size = (declaration[1] or declaration[3] or "[1]").strip()[1:-1]
            start = self._count
            self._count += max(0, whole(size, self._scope.names))
            self._registers[declaration[2]] = range(start, self._count)
            if not declaration[4]:
                return None
            text = declaration[2] + declaration[4]
        if match := _MEASUREMENT.fullmatch(text):
            qubits = self._scope.span(match[2].strip())
            return Mark("measure", (0,), self._outcomes(qubits, match[1] or match[3])), qubits
        if not (match := _ASSIGNMENT.fullmatch(text)) or _register(match[1]) not in self._registers:
            raise InputError("expected classical bits or a measurement, and then `;`")
        bits = self._counted(self._span(match[1]))
        value = self._value(f"{match[1]} {match[2]} ({match[3]})" if match[2] else match[3])
        pairs = zip(bits, marks.columns(value, bits), strict=False)
        return Mark("set", (), tuple((bit, new) for bit, (new, _) in pairs)), None

    def condition(self, text: str) -> Condition:
        return marks.some(self._value(text))

    def operand(self, text: str) -> Value:
        """The bits of a register or of a number."""
        if (number := self._number(text)) is not None and number < 0:
            raise InputError(f"{brief(text)} is negative, so it cannot be compared with bits")
        return self._counted(self._span(text) if number is None else marks.constant(number))

    def _counted(self, value: Sequence[_Item]) -> Sequence[_Item]:
        self._used += max(0, len(value) - 1)
        if self._used > limits.CONDITION_BITS:
            raise InputError(f"conditions may read at most {limits.CONDITION_BITS:,} bits in all")
        return value

    def _number(self, text: str) -> int | None:
        """The value of a literal or a constant."""
        if text[0] == '"' or (text.isdecimal() and len(text) < 4000):
            return int(text.strip('"').replace("_", "") or "0", 2 if text[0] == '"' else 10)
        if text in ("true", "false"):
            return int(text == "true")
        if text[0].isdigit() or isinstance(self._scope.names.get(text), int):
            return whole(text, self._scope.names)
        return None

    def _span(self, text: str) -> Sequence[int]:
        if (name := _register(text)) not in self._registers:
            raise InputError(f"{brief(name)} is not declared as classical bits")
        bits, index = self._registers[name], text.partition("[")[2].rstrip()[:-1].strip()
        span = self._scope.indexed(brief(name), bits, index, "bit") if "[" in text else bits
        return (span,) if isinstance(span, int) else span

    def _outcomes(self, qubits: Span, target: str | None) -> Outcomes | InputError | None:
        if not target:
            return None
        try:
            bits = self._span(target)
        except InputError as error:
            return error
        qubits = (qubits,) if isinstance(qubits, int) else qubits
        if len(bits) != len(qubits):
            return InputError(f"a measurement of {len(qubits)} needs as many bits, not {len(bits)}")
        return Outcomes(qubits, bits)

    def _value(self, text: str) -> Value:
        if len(text) > limits.EXPRESSION_LENGTH:
            raise InputError(
                f"an expression is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters"
            )
        parser = _Parser(text, self)
        value = parser.expression(0, 0)
        parser.expect("")
        return value


def _register(text: str) -> str:
    return text.partition("[")[0].strip()


class _Parser:
    def __init__(self, text: str, bits: Bits) -> None:
        self._text, self._bits = text, bits
        self._tokens = ["", *(token.strip() for token in reversed(_TOKEN.findall(text)))]

    def expression(self, level: int, depth: int) -> Value:
        sign = _OPERATORS[level]
        if sign == "==":
            value = self._operand(depth)
            if self._tokens[-1] not in ("==", "!="):
                return value
            differs, same = self._tokens.pop() == "!=", marks.equal(value, self._operand(depth))
            return [marks.negated(same) if differs else same]
        values = [self.expression(level + 1, depth)]
        while self._tokens[-1] == sign:
            self._tokens.pop()
            values.append(self.expression(level + 1, depth))
        if len(values) == 1:
            return values[0]
        if sign in _BITWISE:
            return [_BITWISE[sign](column) for column in marks.columns(*values)]
        return [_BITWISE[sign[0]](map(marks.some, values))]

    def expect(self, token: str) -> None:
        if self._tokens.pop() != token:
            raise self._malformed()

    def _operand(self, depth: int) -> Value:
        if depth > limits.NESTING // 4:  # each level may make several of a condition
            raise InputError(f"a condition nests deeper than the limit of {limits.NESTING // 4}")
        token = self._tokens.pop()
        if token in ("!", "bool"):
            truth = marks.some(self._operand(depth + 1))
            return [marks.negated(truth) if token == "!" else truth]
        if token == "~":
            return [marks.negated(bit) for bit in self._operand(depth + 1)]
        if token == "(":
            value = self.expression(0, depth + 1)
            self.expect(")")
            return value
        if not re.match(r'\w|".', token) or self._tokens[-1] == "(":
            raise self._malformed()
        return self._bits.operand(token)

    def _malformed(self) -> InputError:
        return InputError(
            f"{brief(self._text.strip())!r} is not read; write it with bits, numbers from 0, and "
            "== != ! && || ~ & | ^"
        )
