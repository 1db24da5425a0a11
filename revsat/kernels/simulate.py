"""The gate loop: a netlist run forwards or backwards in 1,024 lanes."""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from revsat.kernels.simd import ONE, bit, compiled, load, store
from revsat.logic.bits import Indices, Words
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Netlist


class Logic(NamedTuple):
    """A `Netlist`, as a kernel can take it. Signal s is written to row `rows[s]`."""

    rows: Indices
    base: Indices
    starts: Indices
    controls: Indices
    width: int
    reversible: int


def logic_of(netlist: Netlist, rows: Indices | None = None) -> Logic:
    """By default each signal has a row. Where they share a few, all of those stay in the cache."""
    base, controls = netlist.base.astype(np.int32, copy=False), netlist.controls
    if rows is None:
        rows = np.arange(len(netlist), dtype=np.int32)
    else:
        base, controls = rows[base], controls.renamed(rows)
    return Logic(rows, base, *arrays_of(controls), netlist.width, netlist.reversible)


def arrays_of(cubes: Cubes) -> tuple[Indices, Indices]:
    """Always of the same types, for each other type would be compiled anew."""
    return np.ascontiguousarray(cubes.starts, np.int64), np.ascontiguousarray(
        cubes.literals, np.int32
    )


@compiled
def conjunction(rows: Words, starts: Indices, literals: Indices, index: int) -> Any:
    """Indices are unsigned, as numba's check for negative ones would cost a fifth of the time."""
    first = uint64(starts[uint64(index)])
    row = load(rows, literals[first])
    for at in range(first + ONE, uint64(starts[uint64(index + 1)])):
        row = row & load(rows, literals[at])
    return row


@compiled
def forwards(logic: Logic, rows: Words, cut: int, stop: int) -> None:
    """Computes the signals from `cut` up to `stop`."""
    for signal in range(cut, stop):
        active = conjunction(rows, logic.starts, logic.controls, signal)
        base = load(rows, 2 * logic.base[uint64(signal)])
        store(rows, logic.rows[uint64(signal)], base ^ active)


@compiled
def backwards(logic: Logic, rows: Words, cut: int, stop: int) -> None:
    """From the signals on the wires at `cut`, recovers those on the wires at `stop`."""
    for signal in range(cut - 1, stop - 1, -1):
        active = conjunction(rows, logic.starts, logic.controls, signal)
        own = load(rows, 2 * logic.rows[uint64(signal)])
        store(rows, logic.base[uint64(signal)], own ^ active)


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
