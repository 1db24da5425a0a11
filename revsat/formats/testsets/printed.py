"""Tests laid out for a person, and the way back to plain rows from that or a testbench's log.

A row too wide for a line is folded: `+` goes on with the bits above, and `->` opens the response.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from revsat.formats.circuits.common.fitting import escaped
from revsat.formats.files.source import brief
from revsat.formats.netlists.verilog import SEEN
from revsat.formats.testsets.rows import Row

_LINE = 100  # cells
_TALLEST_NAME = 12
_GROUP, _FOLD = 8, 64  # bits between spaces, and on a line, of a folded row

_OPENING = re.compile(r"\s*([0-9]+:)([01X ]+)(#.*)?")
_CONTINUATION = re.compile(r"\s*(\+|->) ([01X ]+)(#.*)?")
_LOGGED = re.compile(rf"\s*(?:# )?{SEEN}(.*)")  # some simulators start each line with #


def laid_out(wires: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    """The rows, numbered from 1, under the names of the wires."""
    names, margin = [escaped(wire) for wire in wires], len(f"{len(rows)}:")
    room = (_LINE - margin - 5) // 2
    if len(" ".join(names)) <= room:
        return _side_by_side([names], [len(name) for name in names], " ", rows, margin)
    if len(names) <= room and max(map(len, names)) <= _TALLEST_NAME:
        upright = list(zip_longest(*names, fillvalue=" "))
        return _side_by_side(upright, [1] * len(names), "", rows, margin)
    return _folded(names, rows, margin)


def _side_by_side(
    headings: Sequence[Sequence[str]], widths: list[int], gap: str, rows: Sequence[Row], margin: int
) -> Iterator[str]:
    def cells(texts: Sequence[str]) -> str:
        return gap.join(text.ljust(width) for text, width in zip(texts, widths, strict=True))

    column = max(len(cells(rows[0].vector)), len("response"))

    def line(mark: str, left: str, right: str, remark: str = "") -> str:
        return f"{mark:<{margin}} {left:<{column}}    {right:<{column}}  {remark}".rstrip()

    yield line("#", "vector", "response")
    yield from (line("#", cells(heading), cells(heading)) for heading in headings)
    for number, row in enumerate(rows, 1):
        mark = f"{number}:".rjust(margin)
        yield line(mark, cells(row.vector), cells(row.response or ""), row.remark)


def _folded(names: Sequence[str], rows: Sequence[Row], margin: int) -> Iterator[str]:
    starts = range(0, len(names), _FOLD)
    spans = [f"{brief(names[s])} to {brief(names[s : s + _FOLD][-1])}" for s in starts]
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


def is_log(text: str) -> bool:
    return f"{SEEN} # revsat tests" in text


def logged(lines: Iterable[str]) -> Iterator[str]:
    """The test file that a testbench printed, with blanks for the simulator's own lines."""
    return (match[1] if (match := _LOGGED.fullmatch(line)) else "" for line in lines)
