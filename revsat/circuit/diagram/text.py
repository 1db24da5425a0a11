"""A figure as lines of text for a terminal.

Each column becomes a block: a strip of text for the gate numbers, one for each wire and for each
gap between wires, and one for the level numbers.
"""

import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from revsat.circuit.diagram.figure import (
    Box,
    Column,
    Figure,
    GateColumn,
    LevelColumn,
    SiteColumn,
    Stroke,
    ValueColumn,
    cells,
    wrapped,
)

Block: TypeAlias = list[str]
Signs: TypeAlias = Mapping[str, str]

_NAMES = (
    "wire",
    "link",
    "crossing",
    "level",
    "control",
    "negative",
    "target",
    "swap",
    "site",
)
_UNICODE = dict(zip(_NAMES, "─│┼┊●○⊕×◦", strict=True))
_ASCII = dict(zip(_NAMES, "-||:*o+x.", strict=True))


def as_text(figure: Figure, width: int | None = None, encoding: str = "utf-8") -> str:
    """The figure, wrapped to `width` cells, in signs that `encoding` can write."""

    def encodable(text: str) -> str:
        return text.encode(encoding, "backslashreplace").decode(encoding)

    signs = _UNICODE if all(encodable(sign) == sign for sign in _UNICODE.values()) else _ASCII
    rows = len(figure.left)
    left, right = ([encodable(label) for label in side] for side in (figure.left, figure.right))
    margin = max(map(cells, left))
    lead = _block(rows, [" " * (margin - cells(label)) + label for label in left], " " * margin)
    lead = _joined([lead, _block(rows, " " * rows), _block(rows, signs["wire"] * rows)])
    blocks = [
        _joined(_column(column, rows, signs) for column in group)
        for group in figure.groups
        if group
    ]
    blocks.append(
        _block(
            rows,
            [f"{signs['wire']} {label}" for label in right],
            " " * (max(map(cells, right)) + 2),
        )
    )
    onward = _block(rows, ">" * rows)
    room = math.inf if width is None else width - margin - 3
    *full, last = wrapped(blocks, lambda block: len(block[0]), room)
    pages = [_joined([lead, *page, onward]) for page in full] + [_joined([lead, *last])]
    parts = ["\n".join(line.rstrip() for line in page).strip("\n") for page in pages]
    if figure.notes:
        parts.append(encodable("\n".join(figure.notes)))
    return "\n\n".join(parts)


def _block(rows: int, on_wires: Iterable[str], between: str = " ") -> Block:
    """A block with this text on the wires, and `between` everywhere else."""
    block = [between] * (2 * rows + 1)
    block[1::2] = on_wires
    return block


def _joined(blocks: Iterable[Block]) -> Block:
    return ["".join(strips) for strips in zip(*blocks, strict=True)]


def _on_wires(rows: int, found: Mapping[int, str], signs: Signs) -> Block:
    return _block(rows, [found.get(row, signs["wire"]) for row in range(rows)])


def _column(column: Column, rows: int, signs: Signs) -> Block:
    plain = _on_wires(rows, {}, signs)
    match column:
        case SiteColumn(sites):
            found = {row: "!" if marked else signs["site"] for row, marked in sites.items()}
            return _on_wires(rows, found, signs)
        case ValueColumn(values):
            return _joined([_on_wires(rows, {r: str(v) for r, v in values.items()}, signs), plain])
        case LevelColumn(level):
            line = [" ", *signs["level"] * (2 * rows - 1), " "]
            block = _joined([line, *[plain] * len(str(level))])
            return [*block[:-1], f"{level} "]
        case GateColumn():
            return _gate(column, rows, signs)


def _gate(gate: GateColumn, rows: int, signs: Signs) -> Block:
    plain = _on_wires(rows, {}, signs)
    opening, closing = (_on_wires(rows, dict.fromkeys(gate.marked, b), signs) for b in "[]")
    first, *rest = (_stroke(stroke, rows, signs) for stroke in gate.strokes)
    body = [first]
    for second in rest:
        tie = plain.copy()
        tie[2 * max(min(stroke) for stroke in gate.strokes) + 2] = "P"
        body += [tie, second]
    number = gate.number
    block = _joined([opening, *body, closing, *[plain] * (len(number) - len(body) - 1)])
    return [f" {number:^{len(body)}}".ljust(len(block[0])), *block[1:]]


def _stroke(stroke: Stroke, rows: int, signs: Signs) -> Block:
    top, bottom = min(stroke), max(stroke)
    found = dict.fromkeys(range(top, bottom + 1), signs["crossing"])
    found |= {row: pin.sign if isinstance(pin, Box) else signs[pin] for row, pin in stroke.items()}
    block = _on_wires(rows, found, signs)
    block[2 * top + 2 : 2 * bottom + 1 : 2] = signs["link"] * (bottom - top)
    return block
