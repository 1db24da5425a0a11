"""A figure as SVG.

It lies on a white card of its own, so that it reads alike on light and dark pages. It has no
style sheet and no ids, which would leak into a page that holds it inline.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate, pairwise

from revsat.circuit.diagram.figure import (
    Box,
    Column,
    Figure,
    GateColumn,
    LevelColumn,
    Pin,
    SiteColumn,
    ValueColumn,
    cells,
)

_INK, _PAPER, _GREY, _BLUE, _RED = "#1f2328", "#ffffff", "#6e7781", "#0969da", "#cf222e"
_FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"

# Lengths in pixels.
_MARGIN = 16
_TOP = 52  # of the first wire, below the gate numbers
_ROW = 38
_STROKE = 24  # between the two strokes of a Peres gate
_CELL = 9  # a character of the labels, with a little to spare
_NOTE = 20
_ROOM = 1020  # for the columns of one row, which is 30 gates
_FOLD = 20  # between rows


def as_svg(figure: Figure) -> str:
    """A long figure is folded into rows, one below the other."""
    start = _MARGIN + _CELL * max(map(cells, figure.left)) + 8
    levels = any(isinstance(column, LevelColumn) for group in figure.groups for column in group)
    height = _y(len(figure.left) - 1) + (46 if levels else 20)
    shapes, width, foot = list[str](), 0, 0
    for left, columns, right in figure.folded(_breadth, _ROOM):
        edges = list(accumulate(map(_breadth, columns), initial=start + 6))
        end = max(edges[-1] + 6, start + _ROW)
        drawn = list(_wires(left, right, start, end))
        for column, (before, after) in zip(columns, pairwise(edges), strict=True):
            drawn += _column(column, (before + after) // 2, len(left))
        shapes += [f'<g transform="translate(0 {foot})">', *drawn, "</g>"] if foot else drawn
        width = max(width, end + 8 + _CELL * max(map(cells, right)))
        foot += height + _FOLD
    foot -= _FOLD
    for line, note in enumerate(figure.notes, 1):
        shapes.append(_text(_MARGIN, foot + _NOTE * line, note, _GREY, 13, "start"))
        width = max(width, _MARGIN + (_CELL - 1) * cells(note))
    return _document(width + _MARGIN, foot + _NOTE * len(figure.notes) + _MARGIN, shapes)


def _wires(left: Sequence[str], right: Sequence[str], start: int, end: int) -> Iterator[str]:
    for row, labels in enumerate(zip(left, right, strict=True)):
        yield _text(start - 8, _y(row) + 5, labels[0], anchor="end")
        yield _line(start, _y(row), end, _y(row))
        yield _text(end + 8, _y(row) + 5, labels[1], anchor="start")


def _document(width: int, height: int, shapes: Sequence[str]) -> str:
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{_FONT}" stroke-width="1.5" '
        'xml:space="preserve" role="img" aria-label="A reversible circuit">'
    )
    card = _tag("rect", width=width, height=height, rx=8, fill=_PAPER)
    return "\n".join([opening, card, *shapes, "</svg>\n"])


def _y(row: int) -> int:
    return _TOP + _ROW * row


def _breadth(column: Column) -> int:
    match column:
        case GateColumn(number, strokes):
            return max(34 if len(strokes) == 1 else 42 + _STROKE, 7 * len(number) + 6)
        case LevelColumn(level):
            return max(14, 7 * len(str(level)) - 20)
        case SiteColumn() | ValueColumn():
            return 16


def _column(column: Column, x: int, rows: int) -> Iterator[str]:
    match column:
        case GateColumn():
            yield from _gate(column, x)
        case SiteColumn(sites):
            for row, marked in sites.items():
                yield (
                    _missed_site(x, _y(row)) if marked else _circle(x, _y(row), 2.5, _PAPER, _GREY)
                )
        case ValueColumn(values):
            for row, value in values.items():
                yield _text(x, _y(row) - 6, str(value), _BLUE, 13)
        case LevelColumn(level):
            yield _line(x, _y(0) - 20, x, _y(rows - 1) + 20, _GREY, stroke_dasharray="1.5 4")
            yield _text(x, _y(rows - 1) + 37, str(level), _GREY, 11)
            if level == 0:
                yield _text(x - 10, _y(rows - 1) + 37, "level", _GREY, 11, "end")


def _gate(gate: GateColumn, x: int) -> Iterator[str]:
    spread = _STROKE * (len(gate.strokes) - 1) // 2
    if gate.number:
        yield _text(x, _TOP - 28, gate.number, _GREY, 11)
    for row in sorted(gate.marked):
        yield _box(x, _y(row), spread + 14, 14, fill=_RED, fill_opacity=0.15, stroke=_RED)
    if spread:
        rows = [row for stroke in gate.strokes for row in stroke]
        top, bottom = _y(min(rows)), _y(max(rows))
        middle, reach = (top + bottom) // 2, (bottom - top) // 2 + 17
        yield _box(x, middle, spread + 17, reach, fill="none", stroke=_GREY, stroke_dasharray="4 3")
    for place, stroke in enumerate(gate.strokes):
        at = x - spread + _STROKE * place
        yield _line(at, _y(min(stroke)), at, _y(max(stroke)))
        yield from (_pin(pin, at, _y(row)) for row, pin in stroke.items())


def _pin(pin: Pin, x: int, y: int) -> str:
    match pin:
        case "control":
            return _circle(x, y, 4.5, _INK)
        case "negative":
            return _circle(x, y, 5, _PAPER)
        case "target":
            return _circle(x, y, 10, "none") + _line(x, y - 10, x, y + 10)
        case "swap":
            return _line(x - 6, y - 6, x + 6, y + 6) + _line(x - 6, y + 6, x + 6, y - 6)
        case Box(sign):
            return _box(x, y, 10, 10, fill=_PAPER, stroke=_INK) + _text(x, y + 5, sign)


def _missed_site(x: int, y: int) -> str:
    return _circle(x, y, 6.5, _RED, _RED) + _text(x, y + 4, "!", _PAPER, 12)


def _tag(name: str, text: str = "", /, **attributes: object) -> str:
    listed = " ".join(f'{key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name} {listed}>{escape(text)}</{name}>" if text else f"<{name} {listed}/>"


def _line(x1: int, y1: int, x2: int, y2: int, colour: str = _INK, **style: object) -> str:
    return _tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour, **style)


def _circle(x: int, y: int, radius: float, fill: str, colour: str = _INK) -> str:
    return _tag("circle", cx=x, cy=y, r=radius, fill=fill, stroke=colour)


def _box(x: int, y: int, across: int, down: int, **style: object) -> str:
    """A rectangle that reaches so far to each side of its centre."""
    return _tag("rect", x=x - across, y=y - down, width=2 * across, height=2 * down, rx=4, **style)


def _text(
    x: int, y: int, text: str, colour: str = _INK, size: int = 14, anchor: str = "middle"
) -> str:
    return _tag("text", text, x=x, y=y, fill=colour, font_size=size, text_anchor=anchor)
