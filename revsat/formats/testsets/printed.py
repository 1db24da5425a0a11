"""Tests laid out for a person, and the way back to plain rows.

A row too wide for a line is folded: `+` goes on with the bits above, and `->` opens the response.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, zip_longest

from revsat.circuit import AnyCircuit
from revsat.errors import printable
from revsat.formats.files.source import brief
from revsat.formats.testsets.cases import as_numbers
from revsat.formats.testsets.rows import Row

_LINE = 100  # cells
_TALLEST_NAME = 12
_GROUP, _FOLD = 8, 64  # bits between spaces, and on a line, of a folded row

_INDEXED = re.compile(r"(.*[^0-9])([0-9]{1,9})(\]?)")
_OPENING = re.compile(r"\s*([0-9]+:)([01X ]+)(#.*)?")
_CONTINUATION = re.compile(r"\s*(\+|->) ([01X ]+)(#.*)?")


def laid_out(wires: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    """The rows, numbered from 1, under the names of the wires."""
    names, margin = [printable(wire) for wire in wires], len(f"{len(rows)}:")
    room = (_LINE - margin - 5) // 2
    for runs in ([(name, 1) for name in names], _runs(names)):
        headings, sizes = zip(*runs, strict=True)
        widths = [max(len(heading), size) for heading, size in runs]
        if sum(widths) + len(widths) - 1 <= room:
            above = " ".join(map(str.ljust, headings, widths))
            return _side_by_side([above], partial(_spread, sizes, widths), rows, margin)
    if len(names) <= room and max(map(len, names)) <= _TALLEST_NAME:
        upright = ["".join(letters) for letters in zip_longest(*names, fillvalue=" ")]
        return _side_by_side(upright, str, rows, margin)
    return _folded(names, rows, margin)


def in_numbers(circuit: AnyCircuit, rows: Sequence[Row]) -> Iterator[str]:
    """The same with each register as a number, under its name if the columns fit a line."""
    names, margin = [printable(name) for name in circuit.registers], len(f"{len(rows)}:")
    table = [[*names, "->", *names]]
    table += ([*before, "->", *after] for before, after in (as_numbers(circuit, r) for r in rows))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    if margin + sum(widths) + len(widths) > _LINE:
        widths = [0] * len(widths)
    heading, *lines = (" ".join(map(str.rjust, cells, widths)) for cells in table)
    yield f"{'#':<{margin}} {heading}"
    for number, (line, row) in enumerate(zip(lines, rows, strict=True), 1):
        yield f"{number:>{margin - 1}}: {line}  {row.remark}".rstrip()


def _runs(names: Sequence[str]) -> list[tuple[str, int]]:
    """Wires that count up or down, a few at a time: each run's heading, as `q[0..7]`, and size."""
    runs: list[list[re.Match[str]] | str] = []
    for name in names:
        match, run = _INDEXED.fullmatch(name), runs[-1] if runs else ""
        if match and isinstance(run, list) and len(run) < _GROUP and _follows(run, match):
            run.append(match)
        else:
            runs.append([match] if match else name)
    return [(run, 1) if isinstance(run, str) else (_heading(run), len(run)) for run in runs]


def _follows(run: list[re.Match[str]], match: re.Match[str]) -> bool:
    same = run[0].group(1, 3) == match.group(1, 3)
    index, first, last = int(match[2]), int(run[0][2]), int(run[-1][2])
    return same and abs(index - last) == 1 and abs(index - first) == len(run)


def _heading(run: list[re.Match[str]]) -> str:
    first, last = run[0], run[-1]
    return f"{first[1]}{first[2]}..{last[2]}{last[3]}" if run[1:] else first[0]


def _spread(sizes: Sequence[int], widths: Sequence[int], bits: str) -> str:
    starts = accumulate(sizes, initial=0)
    cells = zip(starts, sizes, widths, strict=False)
    return " ".join(bits[start : start + size].ljust(width) for start, size, width in cells)


def _side_by_side(
    headings: Sequence[str], spread: Callable[[str], str], rows: Sequence[Row], margin: int
) -> Iterator[str]:
    column = max(len(spread(rows[0].vector)), len("response"))

    def line(mark: str, left: str, right: str, remark: str = "") -> str:
        return f"{mark:<{margin}} {left:<{column}}    {right:<{column}}  {remark}".rstrip()

    yield line("#", "vector", "response")
    yield from (line("#", heading, heading) for heading in headings)
    for number, row in enumerate(rows, 1):
        mark = f"{number}:".rjust(margin)
        yield line(mark, spread(row.vector), spread(row.response or ""), row.remark)


def _folded(names: Sequence[str], rows: Sequence[Row], margin: int) -> Iterator[str]:
    starts = range(0, len(names), _FOLD)
    ends = (dict.fromkeys([names[start], names[start : start + _FOLD][-1]]) for start in starts)
    spans = [" to ".join(map(brief, pair)) for pair in ends]
    column = len(_grouped("0" * min(len(names), _FOLD)))
    yield "# Each vector, and after -> its response."
    for number, row in enumerate(rows, 1):
        yield ""
        for opening, bits in (f"{number}:", row.vector), ("->", row.response or ""):
            for start, span in zip(starts, spans, strict=True):
                mark = "+" if start else opening
                remark = f"{row.remark}; " if row.remark and mark.endswith(":") else "# "
                text = _grouped(bits[start : start + _FOLD])
                yield f"{mark:>{margin}} {text:<{column}}  {remark}{span}"


def _grouped(bits: str) -> str:
    return " ".join(bits[i : i + _GROUP] for i in range(0, len(bits), _GROUP))


def unfolded(lines: Iterable[str]) -> Iterator[str]:
    """The lines with each folded row on its first. The others stay, blank, to keep the numbers."""
    held: list[str] = []
    for line in lines:
        if held and _CONTINUATION.fullmatch(line):
            held.append(line)
            continue
        yield from _joined(held)
        held = [line] if _OPENING.fullmatch(line) else []
        if not held:
            yield line
    yield from _joined(held)


def _joined(lines: list[str]) -> list[str]:
    if len(lines) < 2 or not (opening := _OPENING.fullmatch(lines[0])):
        return lines
    parts = [opening[1], " ", opening[2].replace(" ", "")]
    for match in filter(None, map(_CONTINUATION.fullmatch, lines[1:])):
        parts += [" " * (match[1] == "->"), match[2].replace(" ", "")]
    return [f"{''.join(parts)} {opening[3] or ''}", *[""] * (len(lines) - 1)]
