"""Which wires and gates a diagram shows, in what order, and where its marks fall.

Each gate has a column of its own, under its number. They stand in the circuit's order, or in the
order of their levels when those are shown.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from revsat import limits
from revsat.circuit.diagram.figure import (
    Box,
    Column,
    Figure,
    GateColumn,
    LevelColumn,
    Pin,
    SiteColumn,
    Stroke,
    ValueColumn,
)
from revsat.circuit.gates import Fredkin, Gate, Peres, TableGate
from revsat.errors import InputError, printable

# More wires than this fill a screen, so those on which nothing happens are left out.
ROWS = 40

# As many gates as can be read on a notebook's page.
PREVIEW_GATES = 30


class Spot(NamedTuple):
    """These wires at `gates[start:stop]`, or before gate `start` if that is no gate at all.

    With no wires named, it is the pins of the gates, or else every wire.
    """

    start: int
    stop: int
    wires: tuple[int, ...] = ()


@dataclass(frozen=True)
class Marks:
    """What to show besides the gates. `levels` is by gate, and the first three are by wire."""

    constants: Sequence[int | None] = ()
    garbage: Sequence[bool] = ()
    outputs: Sequence[str] = ()
    levels: Sequence[int] | None = None
    sites: bool = False
    vector: str | None = None
    spots: Sequence[Spot] = ()
    notes: Sequence[str] = ()


def lay_out(
    wires: Sequence[str], gates: Sequence[Gate], marks: Marks, window: range | None = None
) -> Figure:
    """The figure of the gates whose indices are in `window`; by default, of the first few."""
    if window is None:
        window = range(min(len(gates), PREVIEW_GATES))
    shown = _shown_wires(len(wires), gates, marks, window)
    check_size(len(window), len(shown))
    rows = {wire: row for row, wire in enumerate(shown)}
    left = [wires[w] if window.start else _input_label(wires, marks, w) for w in shown]
    right = [
        wires[w] if window.stop < len(gates) else _output_label(wires, marks, w) for w in shown
    ]
    notes = window_notes(window, len(gates), len(shown), len(wires))
    return Figure(
        wires=[printable(wires[w]) for w in shown],
        left=[printable(label) for label in left],
        right=[printable(label) for label in right],
        groups=list(_groups(gates, marks, window, rows)),
        notes=[printable(note) for note in (*notes, *marks.notes)],
    )


def check_size(gates: int, wires: int) -> None:
    if gates * wires > limits.DRAWN_CELLS:
        raise InputError(
            f"{gates:,} gates on {wires:,} wires are past the limit of "
            f"{limits.DRAWN_CELLS:,} cells in a diagram; choose a smaller window"
        )


def window_notes(window: range, gates: int, shown: int, wires: int) -> Iterator[str]:
    if len(window) < gates:
        yield f"Showing gates {window.start + 1:,} to {window.stop:,} of {gates:,}."
    if shown < wires:
        yield f"Showing {shown:,} of {wires:,} wires; the rest are idle here."


def _shown_wires(width: int, gates: Sequence[Gate], marks: Marks, window: range) -> Sequence[int]:
    if width <= ROWS:
        return range(width)
    busy = {wire for index in window for wire in gates[index].wires}
    busy.update(wire for spot in marks.spots for wire in spot.wires)
    return sorted(busy) or range(ROWS)


def _input_label(wires: Sequence[str], marks: Marks, wire: int) -> str:
    constant = marks.constants[wire] if marks.constants else None
    return wires[wire] if constant is None else f"{wires[wire]} = {constant}"


def _output_label(wires: Sequence[str], marks: Marks, wire: int) -> str:
    if marks.garbage and marks.garbage[wire]:
        return "(garbage)"
    return marks.outputs[wire] if len(marks.outputs) == len(wires) else wires[wire]


def _groups(
    gates: Sequence[Gate], marks: Marks, window: range, rows: Mapping[int, int]
) -> Iterator[list[Column]]:
    """The columns of the inputs, of each gate in turn, and of the outputs."""
    levels, vector = marks.levels, marks.vector
    order = list(window) if levels is None else sorted(window, key=levels.__getitem__)
    at, before = _marked_gates(gates, marks, window), _marked_sites(gates, marks, window, rows)
    state = [int(bit) for bit in vector or ""]
    for gate in gates[: window.start] if vector else ():
        gate.apply(state)

    def sites(position: int, wires: Sequence[int]) -> list[Column]:
        found = {rows[wire]: False for wire in wires if marks.sites}
        found |= {rows[wire]: True for wire in before[position]}
        return [SiteColumn(found)] if found else []

    def values(wires: Sequence[int]) -> list[Column]:
        return [ValueColumn({rows[wire]: state[wire] & 1 for wire in wires})] if vector else []

    yield values(list(rows)) + ([LevelColumn(0)] if levels is not None and not window.start else [])
    for index, following in zip(order, [*order[1:], None], strict=False):
        gate = gates[index]
        if vector:
            gate.apply(state)
        column = GateColumn(str(index + 1), _strokes(gate, rows), {rows[w] for w in at[index]})
        group = [*sites(index, gate.wires), column, *values(gate.wires)]
        if levels is not None and (following is None or levels[following] > levels[index]):
            group.append(LevelColumn(levels[index]))
        yield group
    yield sites(window.stop, list(rows) if window.stop == len(gates) else []) + values(list(rows))


def _marked_gates(gates: Sequence[Gate], marks: Marks, window: range) -> Mapping[int, set[int]]:
    """The wires marked at each gate."""
    # Runs of gates are quadratic in number, but the longest from each start covers the others.
    longest = {(start, wires): stop for start, stop, wires in sorted(marks.spots)}
    marked: dict[int, set[int]] = defaultdict(set)
    for (start, wires), stop in longest.items():
        for index in range(max(start, window.start), min(stop, window.stop)):
            marked[index].update(wires or gates[index].wires)
    return marked


def _marked_sites(
    gates: Sequence[Gate], marks: Marks, window: range, rows: Mapping[int, int]
) -> Mapping[int, set[int]]:
    """The wires marked before each gate, and past the last.

    Levels reorder the gates, so there a mark moves along its wire to the next gate that is on it.
    """
    users: dict[int, list[int]] = {wire: [] for wire in rows}
    for index in window:
        for wire in gates[index].wires:
            users[wire].append(index)
    marked: dict[int, set[int]] = defaultdict(set)
    for start, stop, wires in marks.spots:
        for wire in (wires or rows) if start == stop else ():
            later = bisect_left(users[wire], start)
            moved = users[wire][later] if later < len(users[wire]) else window.stop
            marked[start if marks.levels is None else moved].add(wire)
    return marked


def _strokes(gate: Gate, rows: Mapping[int, int]) -> list[Stroke]:
    if isinstance(gate, Peres):
        return [stroke for part in gate.toffolis() for stroke in _strokes(part, rows)]
    if isinstance(gate, TableGate):
        return [{rows[wire]: Box("U") for wire in gate.wires}]
    end: Pin = "swap" if isinstance(gate, Fredkin) else "target"
    pins = dict.fromkeys(gate.wires, end)
    pins |= {wire: "negative" if wire in gate.negative else "control" for wire in gate.controls}
    return [{rows[wire]: pin for wire, pin in pins.items()}]
