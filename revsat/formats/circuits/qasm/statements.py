"""From the lines of an OpenQASM file to its statements, without comments."""

import re
from collections.abc import Iterator
from typing import TypeAlias

from revsat import limits
from revsat.errors import InputError
from revsat.formats.files.source import Source

Statements: TypeAlias = Iterator[tuple[str, str]]

NAMES = "// revsat wires: "
ALIASES = "// Qubits: "  # as Cirq writes it

_WORD = re.compile(r"\w*")
_NAMES = re.compile(NAMES.replace(" ", r"\s+") + rf"|(?={ALIASES})")
_PLAIN = re.compile(r'(?!pragma)[a-z][^;{}/"]*;')
_PIECES = re.compile(r'("[^"]*"|//|/\*|[;{}])')
_BEFORE_SET = re.compile(r"(\bin|\[)\s*$")
_ACTING = re.compile(r"#?pragma\s+braket\s+(unitary|noise)")
_SECOND = re.compile(r"openqasm\s+2", re.IGNORECASE)
_DIRECTIVE = re.compile(r"#?pragma\b|@\w")  # these run to the end of the line, and only advise


def statements(source: Source) -> Statements:
    """Each statement, with the `;`, `{` or `}` that ends it. Meanwhile `source` is at its start.

    The comments in which revsat and Cirq name the wires come too, with `//` as their end.
    """
    pending: list[str] = []
    start = length = depth = 0
    in_set = False  # such as {0, 2}, whose braces end no statement
    is_second = None
    for line in _uncommented(source):
        if is_second is None and not line.startswith("//"):
            is_second = bool(_SECOND.match(line))
        if names := _NAMES.match(line):
            yield line[names.end() :], "//"
        elif not pending and _PLAIN.fullmatch(line):
            yield line[:-1].rstrip(), ";"
        elif pending or not _DIRECTIVE.match(line):
            number = source.number
            for piece in _PIECES.split(line + " "):
                if piece == "}" if in_set else piece == "{" and _opens_set(pending):
                    pending.append(piece)
                    in_set = not in_set
                elif piece in (";", "{", "}"):
                    text = "".join(pending).strip()
                    source.number, source.text = start or number, text + piece
                    if (depth := depth + (piece == "{") - (piece == "}")) > limits.NESTING:
                        raise source.error(f"braces nest deeper than the limit of {limits.NESTING}")
                    yield text, piece
                    pending, start, length, in_set = [], 0, 0, False
                elif pending or piece.strip():
                    pending.append(piece)
                    start, length = start or number, length + len(piece)
        elif _ACTING.match(line):
            raise source.error("this pragma acts on qubits, and is not read; write it as gates")
        elif is_second and line[0] == "@":
            raise source.error("OpenQASM 2 has no annotations, and no name may open with @")
        if length > limits.LINE_LENGTH:
            cause = f"the statement is longer than the limit of {limits.LINE_LENGTH:,} characters"
            raise InputError(cause, line=start)
    if pending:
        source.number, source.text = start, "".join(pending).strip()
        raise source.error("the last statement has no `;`: the file may be cut short")


def first_word(text: str) -> str:
    match = _WORD.match(text)
    return match[0] if match else ""


def enclosed(text: str) -> tuple[str, str]:
    """What the bracket that opens the text encloses, and what follows."""
    depth = 0
    for bracket in re.finditer("[()]", text):
        if not (depth := depth + (1 if bracket[0] == "(" else -1)):
            return text[1 : bracket.start()], text[bracket.end() :].strip()
    raise InputError("a `(` has no closing `)`")


def effort(text: str) -> int:
    """What a statement counts for when loops and calls run it again: one, or more if it is long."""
    return 1 + len(text) // 100


def _opens_set(pending: list[str]) -> bool:
    before = "".join(pending[-3:])[-100:]
    return bool(_BEFORE_SET.search(before)) and not pending[0].lstrip().startswith("gate")


def _uncommented(source: Source) -> Iterator[str]:
    opened = 0  # the line of a /* that is not yet closed
    for line in source:
        if opened or ("/" in line and not _NAMES.match(line)):
            line, opened = _stripped(line, opened, source.number)
        if line:
            yield line
    if opened:
        raise InputError("this /* comment is never closed with */", line=opened)


def _stripped(line: str, opened: int, number: int) -> tuple[str, int]:
    kept, position = [], 0
    while position < len(line):
        if opened:
            if (end := line.find("*/", position)) < 0:
                break
            position, opened = end + 2, 0
            kept.append(" ")
        elif not (match := _PIECES.search(line, position)):
            kept.append(line[position:])
            break
        elif match[0] == "//":
            kept.append(line[position : match.start()])
            break
        else:
            opened = number if match[0] == "/*" else 0
            kept.append(line[position : match.start() if opened else match.end()])
            position = match.end()
    return "".join(kept).strip(), opened
