"""The gate loop: a netlist run forwards or backwards in 1,024 lanes."""

from typing import Any, NamedTuple

from revsat.kernels.simd import bit, compiled, load, store
from revsat.logic.bits import Indices, Words
from revsat.logic.netlist import Netlist


class Logic(NamedTuple):
    """A `Netlist`, as a kernel can take it."""

    base: Indices
    starts: Indices
    controls: Indices
    width: int
    reversible: int


def logic_of(netlist: Netlist) -> Logic:
    controls = netlist.controls
    return Logic(
        netlist.base, controls.starts, controls.literals, netlist.width, netlist.reversible
    )


@compiled
def conjunction(rows: Words, starts: Indices, literals: Indices, index: int) -> Any:
    row = load(rows, literals[starts[index]])
    for at in range(starts[index] + 1, starts[index + 1]):
        row = row & load(rows, literals[at])
    return row


@compiled
def forwards(logic: Logic, rows: Words, cut: int) -> None:
    """Computes the signals from `cut` on."""
    for signal in range(cut, len(logic.base)):
        active = conjunction(rows, logic.starts, logic.controls, signal)
        store(rows, signal, load(rows, 2 * logic.base[signal]) ^ active)


@compiled
def backwards(logic: Logic, rows: Words, cut: int, stop: int) -> None:
    """From the signals on the wires at `cut`, recovers those on the wires at `stop`."""
    for signal in range(cut - 1, stop - 1, -1):
        active = conjunction(rows, logic.starts, logic.controls, signal)
        store(rows, logic.base[signal], load(rows, 2 * signal) ^ active)


@compiled
def steer_backwards(logic: Logic, rows: Words, aims: Indices) -> None:
    """Runs from the outputs to the inputs, and on the way obeys each (cut, literal, lane)."""
    cut = logic.reversible
    for aim in range(len(aims)):
        backwards(logic, rows, cut, aims[aim, 0])
        cut, literal, lane = aims[aim, 0], aims[aim, 1], aims[aim, 2]
        rows[literal >> 1, lane >> 6] |= bit(lane)
        if literal & 1:
            rows[literal >> 1, lane >> 6] ^= bit(lane)
    backwards(logic, rows, cut, logic.width + 1)
