"""One line of a `.kmx` file, by either version of the specification.

An operand keeps the file's number: qubit `q5` is 5, and bit `b5` is `bit(5)`.
"""

import re
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from revsat import limits
from revsat.circuit.gates import POSITIVE
from revsat.circuit.measured import HALF_TURN, Instruction, Op, bit
from revsat.errors import InputError
from revsat.formats.files.source import brief

# Numbers may be sparse, as they are renumbered. No simulator of the format takes a larger one.
LARGEST_NUMBER = (1 << 32) - 1

# An exponent is exact in 127 decimal places.
EXPONENT_LENGTH = 1_000

# For each name: what it does, the kind of each operand, and how many of them are controls.
INSTRUCTIONS = {
    "X": (Op.FLIP, "q", 0),
    "CX": (Op.FLIP, "qq", 1),
    "CCX": (Op.FLIP, "qqq", 2),
    "SWAP": (Op.SWAP, "qq", 0),
    "CSWAP": (Op.SWAP, "qqq", 1),
    "NEG": (Op.TURN, "", 0),
    "Z": (Op.TURN, "q", 1),
    "CZ": (Op.TURN, "qq", 2),
    "CCZ": (Op.TURN, "qqq", 3),
    "Z_POW": (Op.TURN, "q", 1),
    "HMR": (Op.HMR, "qb", 0),
    "R": (Op.RESET, "q", 0),
    "BIT_INVERT": (Op.INVERT, "b", 0),
    "BIT_STORE0": (Op.STORE0, "b", 0),
    "BIT_STORE1": (Op.STORE1, "b", 0),
    "PUSH_CONDITION": (Op.PUSH, "", 0),
    "POP_CONDITION": (Op.POP, "", 0),
}
ESCAPES = {"B": "\\", "Q": '"', "P": "#", "n": "\n", "r": "\r"}

_OTHERS = ("REGISTER", "APPEND_TO_REGISTER", "INFO_TAG", "DEBUG_PRINT")
_KINDS = {"q": "a qubit", "b": "a bit", "r": "a register"}


class Register(NamedTuple):
    """Declares a register, and may give it a name or one more member."""

    number: int
    name: str = ""
    member: int | None = None


class Tag(NamedTuple):
    text: str


Statement: TypeAlias = Instruction | Register | Tag


def statement(text: str) -> Statement | None:
    """What a line says once its comment is off, or None if it has no effect."""
    words, quote, quoted = text.partition('"')
    name, *operands = words.split() or [""]
    if not name and not quote:
        return None
    if name not in INSTRUCTIONS and name not in _OTHERS:
        raise InputError(_unknown(name))
    if quote and name not in ("REGISTER", "INFO_TAG"):
        raise InputError(f"{name} takes no quoted text")
    if quote and not words[-1].isspace():
        raise InputError("put a space before the quoted text")
    condition = None
    if "if" in operands:
        if operands.index("if") != len(operands) - 2:
            raise InputError("a condition is one bit at the end of the line, as in `if b0`")
        condition, operands = _operand(operands[-1], "b"), operands[:-2]
    if name in INSTRUCTIONS:
        return _instruction(name, operands, condition)
    if name == "DEBUG_PRINT":
        for word in operands:
            _operand(word, "qbr")
        return None
    if condition is not None:
        raise InputError(f"{name} takes no condition")
    return _metadata(name, operands, _unquoted(quoted) if quote else None)


def spelt(operand: int) -> str:
    return f"q{operand}" if operand >= 0 else f"b{~operand}"


def _instruction(name: str, words: list[str], condition: int | None) -> Instruction:
    op, kinds, controls = INSTRUCTIONS[name]
    if len(words) != len(kinds) + (name == "Z_POW"):
        example = [name, *(f"{kind}{i}" for i, kind in enumerate(kinds))]
        example += {"Z_POW": ["0.25"], "PUSH_CONDITION": ["if b0"]}.get(name, [])
        raise InputError(f"wrong number of operands; the form is `{' '.join(example)}`")
    turn = _exponent(words.pop()) if name == "Z_POW" else HALF_TURN
    operands = tuple(map(_operand, words, kinds))
    if len(set(operands)) < len(operands):
        twice = max(operands, key=operands.count)
        raise InputError(f"{spelt(twice)} is given twice; the qubits of a gate must all differ")
    if op is Op.PUSH and condition is None:
        raise InputError("PUSH_CONDITION needs a condition, as in `PUSH_CONDITION if b0`")
    if op is Op.POP and condition is not None:
        raise InputError("POP_CONDITION takes no condition")
    return Instruction(op, operands[controls:], operands[:controls], POSITIVE, condition, turn)


def _metadata(name: str, words: list[str], quoted: str | None) -> Register | Tag:
    if name == "INFO_TAG":
        if words or quoted is None:
            raise InputError('the form is `INFO_TAG "text"`')
        return Tag(quoted)
    if len(words) != (1 if name == "REGISTER" else 2):
        form = 'REGISTER r0 "name"' if name == "REGISTER" else "APPEND_TO_REGISTER q0 r0"
        raise InputError(f"wrong number of operands; the form is `{form}`")
    member = None if name == "REGISTER" else _operand(words[0], "qb")
    number = _operand(words[-1], "r")
    if number >= limits.WIRES:  # each register below it exists too
        raise InputError(f"registers are numbered from r0 to r{limits.WIRES - 1}")
    return Register(number, quoted or "", member)


@lru_cache(1 << 16)
def _operand(word: str, kinds: str) -> int:
    kind, digits = word[0], word[1:]
    if kind not in kinds or not digits.isdecimal() or not digits.isascii():
        wanted = " or ".join(_KINDS[kind] for kind in kinds)
        raise InputError(f"expected {wanted}, such as {kinds[0]}0, not {brief(word)!r}")
    digits = digits.lstrip("0") or "0"
    if len(digits) > 10 or (number := int(digits)) > LARGEST_NUMBER:
        raise InputError(f"{brief(word)} is past the largest number, {kind}{LARGEST_NUMBER}")
    return bit(number) if kind == "b" else number


def _exponent(word: str) -> Fraction:
    if len(word) > EXPONENT_LENGTH:
        raise InputError(f"an exponent has at most {EXPONENT_LENGTH:,} characters")
    if not re.fullmatch(r"[-+]?[0-9]+\.[0-9]+", word):
        raise InputError(
            f"an exponent has digits on both sides of its point, as in 1.0, not {brief(word)!r}"
        )
    return Fraction(word) % 2


def _unquoted(rest: str) -> str:
    text, closed, after = rest.partition('"')
    if not closed:
        raise InputError(r"the quoted text is not closed; inside it, write # as \P")
    if after.strip():
        raise InputError(r'quoted text must end the line; inside it, write " as \Q')
    return re.sub(r"\\(.?)", _unescaped, text)


def _unescaped(match: re.Match[str]) -> str:
    if match[1] not in ESCAPES:
        raise InputError(r"a backslash goes before B, Q, P, n or r; write \B for a backslash")
    return ESCAPES[match[1]]


def _unknown(name: str) -> str:
    known = [*INSTRUCTIONS, *_OTHERS]
    if name.upper() in known:
        return f"kickmix writes names in upper case: {name.upper()}"
    near = get_close_matches(brief(name).upper(), known, 1, 0.7)
    advice = f"did you mean {near[0]}?" if near else f"choose from {', '.join(known)}"
    return f"kickmix has no instruction {brief(name)!r}; {advice}"
