"""A figure as LaTeX, for the `quantikz` package.

The grid holds the gates alone, written as one would by hand. Numbers and marks are TikZ commands in
the environment's options, where a line can be deleted without disturbing the rest.
"""

from collections.abc import Iterator, Sequence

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
)
from revsat.circuit.diagram.latex import as_latex_text

# Lengths in points.
_LINE = 330  # of an article, less the indent
_GATE, _MARK, _CELL, _ENDS = 17, 8, 5, 32

_GREY = r"gray, font=\tiny"
_SITE = r"\node[circle, draw=gray, fill=white, inner sep=1pt] at ({}) {{}};"
_MISSED = r"\node[circle, fill=red, text=white, inner sep=0.5pt, font=\tiny] at ({}) {{!}};"


def as_quantikz(figure: Figure) -> str:
    labels = max(map(cells, figure.left)) + max(map(cells, figure.right))
    parts = [
        "\n".join(_environment(*row))
        for row in figure.folded(_breadth, _LINE - _ENDS - _CELL * labels)
    ]
    notes = "".join(f"\n\n{{\\footnotesize {as_latex_text(note)}}}" for note in figure.notes)
    return "% Needs \\usepackage{quantikz}.\n" + "\n\n\\bigskip\n".join(parts) + notes + "\n"


def _breadth(column: Column) -> int:
    return _GATE * len(column.strokes) if isinstance(column, GateColumn) else _MARK


def _environment(
    left: Sequence[str], columns: Sequence[Column], right: Sequence[str]
) -> Iterator[str]:
    rows, marks = len(left), list[str]()
    grid = [[rf"\lstick{{{{{as_latex_text(label)}}}}}" for label in left]]
    for column in columns:
        marks += _marks(column, len(grid) + 1, rows)
        for stroke in column.strokes if isinstance(column, GateColumn) else [{}]:
            grid.append([_pin(stroke, row) if row in stroke else r"\qw" for row in range(rows)])
    grid.append([rf"\qw \rstick{{{{{as_latex_text(label)}}}}}" for label in right])
    yield r"\begin{quantikz}[column sep=7pt, row sep={18pt,between origins},"
    yield "  execute at end picture={"
    yield from (f"    {mark}" for mark in marks)
    yield "  }]"
    yield " \\\\\n".join("  " + " & ".join(row) for row in zip(*grid, strict=True))
    yield r"\end{quantikz}"


def _pin(stroke: Stroke, row: int) -> str:
    """A control's line runs to the next pin on the way to the first target."""
    targets = [at for at in sorted(stroke) if stroke[at] not in ("control", "negative")]
    below = min((at - row for at in stroke if at > row), default=0)
    above = max((at - row for at in stroke if at < row), default=0)
    match stroke[row]:
        case "control":
            return rf"\ctrl{{{below if row < targets[0] else above}}}"
        case "negative":
            return rf"\octrl{{{below if row < targets[0] else above}}}"
        case "target":
            return r"\targ{}"
        case "swap":
            return rf"\swap{{{targets[1] - row}}}" if row == targets[0] else r"\targX{}"
        case Box(sign):
            return rf"\gate{{{sign}}}" + (rf" \vqw{{{below}}}" if below else "")


def _marks(column: Column, place: int, rows: int) -> Iterator[str]:
    def at(row: int, across: int = 0, up: int = 0, onward: int = 0) -> str:
        shift = f"[shift={{({across}pt,{up}pt)}}]" if across or up else ""
        return rf"{shift}\tikzcdmatrixname-{row + 1}-{place + onward}.center"

    match column:
        case GateColumn(number, strokes, marked):
            last = len(strokes) - 1
            yield rf"\node[{_GREY}] at ({at(0, _GATE * last // 2, 14)}) {{{number}}};"
            for row in sorted(marked):
                reach = 11 if isinstance(strokes[0].get(row), Box) else 7
                corners = at(row, -reach, 7), at(row, reach, -7, last)
                yield rf"\draw[red] ({corners[0]}) rectangle ({corners[1]});"
            if last:
                pins = [row for stroke in strokes for row in stroke]
                corners = at(min(pins), -8, 8), at(max(pins), 8, -8, last)
                yield rf"\draw[gray, dashed] ({corners[0]}) rectangle ({corners[1]});"
        case SiteColumn(sites):
            for row, missed in sites.items():
                yield (_MISSED if missed else _SITE).format(at(row))
        case ValueColumn(values):
            for row, value in values.items():
                yield rf"\node[blue, font=\scriptsize] at ({at(row, 0, 5)}) {{{value}}};"
        case LevelColumn(level):
            ends = at(0, 0, 9), at(rows - 1, 0, -9)
            yield rf"\draw[{_GREY}, dotted] ({ends[0]}) -- ({ends[1]}) node[below] {{{level}}};"
