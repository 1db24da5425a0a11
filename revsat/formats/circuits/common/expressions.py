"""Arithmetic as OpenQASM writes it, for angles, sizes and indices. Python never sees the text.

An expression is parsed once into a list of steps for a stack, and is then evaluated for each call
or each turn of a loop.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from revsat import limits
from revsat.errors import InputError
from revsat.formats.circuits.common.literals import radians, remark
from revsat.formats.files.source import brief

Number: TypeAlias = int | float
Names: TypeAlias = Mapping[str, object]
"""The values in scope. Those that are no numbers cannot be used here."""

VERSION = "OPENQASM version"
"""A key among the names, with 2 or 3 if the file says which."""


class Angle(float):
    """A value of OpenQASM's type `angle`, which wraps at a whole turn."""

    def __new__(cls, value: float) -> "Angle":
        rest = value % math.tau
        return super().__new__(cls, 0 if math.tau - rest < 1e-12 else rest)


class _Decimal(NamedTuple):
    digits: str


# A value, a name, or an operation and its arity.
_Step: TypeAlias = int | _Decimal | str | tuple[str, int]

_TOKEN = re.compile(
    r"0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|"
    r"(?:[0-9][0-9_]*\.?[0-9_]*|\.[0-9][0-9_]*)(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|\*\*|<<|>>|\S"
)
_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau}
_CONSTANTS |= {"euler": math.e, "ℇ": math.e}
_LARGEST = 1 << 63
_BINDING = {"<<": 1, ">>": 1, "+": 2, "-": 2, "*": 3, "/": 3, "%": 3, "**": 5, "^": 5}
_SIGN = 4  # -2**2 is -4


def _power(base: Number, exponent: Number) -> Number:
    rough = math.pow(base, exponent)  # which refuses a huge result before it is made
    return rough if exponent < 0 or abs(rough) > _LARGEST else base**exponent


def _quotient(a: int, b: int) -> int:
    """It rounds towards zero, as in C."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _remainder(a: Number, b: Number) -> Number:
    return a - b * _quotient(a, b) if isinstance(a, int) and isinstance(b, int) else math.fmod(a, b)


_OPERATIONS: dict[tuple[str, int], Callable[..., Number]] = {
    ("-", 1): operator.neg,
    ("+", 1): operator.pos,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): operator.truediv,
    ("%", 2): _remainder,
    ("mod", 2): _remainder,
    ("<<", 2): lambda value, places: value << places if places < 64 else value * 2.0**places,
    (">>", 2): operator.rshift,
    **{(name, 2): _power for name in ("**", "^", "pow")},
    **{(name, 1): getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "floor")},
    **{(a + f, 1): getattr(math, "a" + f) for a in ("a", "arc") for f in ("sin", "cos", "tan")},
    **{(name, 1): math.log for name in ("ln", "log")},
    ("ceiling", 1): math.ceil,
    ("float", 1): float,
    ("int", 1): int,
}


def angle(text: str, names: Names) -> float:
    """A real number in radians. Unless it names pi, 1.5708 in it stands for pi/2."""
    in_radians = not any(str(step).lower() in _CONSTANTS for step in _parsed(text))
    return real(text, names, radians if in_radians else float)


def real(text: str, names: Names, decimal: Callable[[str], float] = float) -> float:
    """Here 1/2 is a half, as authors mean it. But OpenQASM 3's whole variables divide as such."""
    integers = names.get(VERSION) == 3 and any(
        isinstance(step, str) and isinstance(names.get(step), int) for step in _parsed(text)
    )
    return float(_evaluated(text, names, decimal, integers=integers))


def whole(text: str, names: Names) -> int:
    """A whole number. Here the division of two whole numbers drops the remainder."""
    value = _evaluated(text, names, float, integers=True)
    if value != int(value) or abs(value) > _LARGEST:
        raise InputError(f"{brief(text.strip())} must be a whole number of 18 digits or fewer")
    return int(value)


def listed(text: str, separator: str = ",") -> list[str]:
    """The items between separators that no bracket encloses. A separator may follow the last."""
    if len(text := text.rstrip()) > 1:
        text = text.removesuffix(separator)
    if "(" not in text and "{" not in text:
        return [item.strip() for item in text.split(separator)] if text.strip() else []
    items, start, depth = [], 0, 0
    for mark in re.finditer(rf"[(){{}}{separator}]", text):
        depth += (mark[0] in "({") - (mark[0] in ")}")
        if mark[0] == separator and not depth:
            items.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*items, text[start:].strip()]


def _evaluated(
    text: str, names: Names, decimal: Callable[[str], float], *, integers: bool
) -> Number:
    stack: list[Number] = []
    value: Number
    try:
        for step in _parsed(text):
            if isinstance(step, _Decimal):
                value = decimal(step.digits)
            elif isinstance(step, tuple):
                operands = [stack.pop() for _ in range(step[1])][::-1]
                value = _operated(step[0], operands, names, integers)
            else:
                value = _named(step, names) if isinstance(step, str) else step
            if not math.isfinite(value):
                raise OverflowError
            stack.append(float(value) if abs(value) > _LARGEST else value)
    except InputError:
        raise
    except (ArithmeticError, ValueError, TypeError):
        raise InputError(f"{brief(text.strip())} has no value as a number") from None
    return stack[0]


def _operated(sign: str, operands: list[Number], names: Names, integers: bool) -> Number:
    a, b = operands[0], operands[-1]
    if sign == "^" and (integers or names.get(VERSION) == 3):
        raise InputError("in OpenQASM 3, ^ is an exclusive or, which is not read; a power is **")
    if sign == "/" and isinstance(a, int) and isinstance(b, int):
        if integers:
            return _quotient(a, b)
        if a % b and names.get(VERSION) == 3:
            remark(
                f"{a}/{b} is read as {a / b:g}, but OpenQASM 3 drops the remainder, as other tools "
                f"may; write {a}.0/{b}"
            )
    value = _OPERATIONS[sign, len(operands)](*operands)
    if sign == "/" and isinstance(b, Angle):
        return math.floor(value + 1e-12) if isinstance(a, Angle) else value
    return Angle(value) if sign in "+-*/" and Angle in (type(a), type(b)) else value


def _named(name: str, names: Names) -> Number:
    value = names[name] if name in names else _CONSTANTS.get(name.lower())
    if not isinstance(value, int | float):
        raise InputError(f"{brief(name)} is not a constant, a parameter or a loop's variable")
    return value


@lru_cache(maxsize=1024)
def _parsed(text: str) -> list[_Step]:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(
            f"an expression is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters"
        )
    parser = _Parser(text)
    parser.expression(0, 0)
    parser.expect("")
    return parser.steps


class _Parser:
    def __init__(self, text: str) -> None:
        self.steps: list[_Step] = []
        self._text, self._tokens = text, ["", *reversed(_TOKEN.findall(text))]

    def expression(self, binding: int, depth: int) -> None:
        """An operand, and the operations after it that bind more tightly than `binding`."""
        if depth > limits.NESTING:
            raise InputError(f"an expression nests deeper than the limit of {limits.NESTING}")
        self._operand(depth)
        while (strength := _BINDING.get(self._tokens[-1], 0)) > binding:
            sign = self._tokens.pop()
            self.expression(min(strength, _SIGN), depth + 1)  # powers group from the right
            self.steps.append((sign, 2))

    def expect(self, token: str) -> None:
        if self._tokens.pop() != token:
            raise self._malformed()

    def _operand(self, depth: int) -> None:
        token = self._tokens.pop()
        if token in ("-", "+"):
            self.expression(_SIGN, depth + 1)
            self.steps.append((token, 1))
        elif token == "(":
            self.expression(0, depth + 1)
            self.expect(")")
        elif token.isidentifier() and self._tokens[-1] == "(":
            self._function(token, depth)
        elif token.isidentifier():
            self.steps.append(token)
        elif re.match(r"0[xXoObB]_*[^_]", token):
            self.steps.append(int(token.replace("_", ""), 0))
        elif re.fullmatch(r"\.?[0-9][-+0-9._eE]*", token):
            digits = token.replace("_", "")
            is_whole = digits.isdigit() and len(digits) < 19
            self.steps.append(int(digits) if is_whole else _Decimal(digits))
        else:
            raise self._malformed()

    def _function(self, name: str, depth: int) -> None:
        count = 0
        while self._tokens[-1] == ("," if count else "("):
            self._tokens.pop()
            self.expression(0, depth + 1)
            count += 1
        self.expect(")")
        if (name.lower(), count) not in _OPERATIONS:
            raise InputError(f"there is no function {brief(name)} with that many arguments")
        self.steps.append((name.lower(), count))

    def _malformed(self) -> InputError:
        return InputError(f"{brief(self._text.strip())!r} is not an arithmetic expression")
