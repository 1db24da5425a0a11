"""What a fault's cube asks of the outcomes, which no tester can choose.

A literal reads the inputs alone, or is a parity of outcomes, or else is *mixed*. Parities leave the
cube and become its exact chance, so faults that need opposite outcomes do not conflict. A cube with
a mixed literal is kept whole, and its chance depends on the vector.
"""

from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from revsat.logic.cubes import FALSE, TRUE, Cubes
from revsat.logic.netlist import Netlist

_TERMS = 256  # of a parity; longer ones count as mixed, or memory could grow as their square
_RANK = 16  # independent parities in a cube, which then takes half a million shots

_Parity = frozenset[int]
"""Outcomes by their signals, and 0 for a constant 1."""


@dataclass(frozen=True)
class Split:
    """The `cubes` without their parities, and the `chances` of those."""

    cubes: Cubes
    chances: NDArray[np.float32]
    mixed: NDArray[np.bool_]
    """For each cube, whether it still reads outcomes."""
    drawn: NDArray[np.bool_]
    """For each signal, whether it does."""


def split(netlist: Netlist, wires: int, cubes: Cubes) -> Split:
    """The inputs of the netlist after the first `wires` are outcomes."""
    drawn, parities = _drawn(netlist, wires)
    is_mixed = drawn.copy()
    is_mixed[[*parities]] = is_mixed[: netlist.width + 1] = False
    signals, firsts = cubes.literals >> 1, cubes.starts[:-1]
    if not len(cubes):
        return Split(cubes, np.ones(0, np.float32), np.zeros(0, bool), drawn)
    mixed = np.logical_or.reduceat(is_mixed[signals], firsts)
    counts = np.add.reduceat(drawn[signals], firsts, dtype=np.int32)
    chances = np.where(counts, np.float32(0.5), np.float32(1))

    @cache
    def chance(literals: tuple[int, ...]) -> float:
        each = [parities.get(x >> 1, _Parity([x >> 1])) ^ _Parity([0] * (x & 1)) for x in literals]
        return _chance(each)

    several = np.flatnonzero((counts > 1) & ~mixed)
    chances[several] = [
        chance(tuple(x for x in cube if drawn[x >> 1])) for cube in cubes.take(several)
    ]
    mixed |= (chances > 0) & (chances < 0.5**_RANK)
    chances[mixed] = 1
    literals = np.where(drawn[signals] & ~mixed.repeat(cubes.lengths), TRUE, cubes.literals)
    literals[firsts[chances == 0]] = FALSE
    return Split(without_true(Cubes(cubes.starts, literals)), chances, mixed, drawn)


def without_true(cubes: Cubes) -> Cubes:
    """The cubes without the literal TRUE, unless that is all that they have."""
    kept, firsts = cubes.literals != TRUE, cubes.starts[:-1]
    if not len(cubes):
        return cubes
    kept[firsts[~np.logical_or.reduceat(kept, firsts)]] = True
    return Cubes.sized(np.add.reduceat(kept, firsts, dtype=np.int32), cubes.literals[kept])


def _drawn(netlist: Netlist, wires: int) -> tuple[NDArray[np.bool_], dict[int, _Parity]]:
    """Which signals read outcomes, and the gates among them that are parities of those alone."""
    flags = bytearray(len(netlist))
    drawn: NDArray[np.bool_] = np.frombuffer(flags, bool)
    drawn[wires + 1 : netlist.width + 1] = True
    parities: dict[int, _Parity] = {}
    if not drawn[netlist.base].any() and not drawn[netlist.controls.literals >> 1].any():
        return drawn, parities

    def parity(signal: int) -> _Parity | None:
        if signal > netlist.width:
            return parities.get(signal)
        return _Parity([signal]) if signal > wires else None if signal else _Parity()

    nodes = enumerate(zip(netlist.base.tolist(), netlist.controls, strict=True))
    for signal, (base, controls) in islice(nodes, netlist.width + 1, None):
        if flags[base] or any(flags[literal >> 1] for literal in controls):
            flags[signal] = True
            a, b = parity(base), parity(controls[0] >> 1)
            if len(controls) == 1 and a is not None and b is not None:
                both = a ^ b ^ _Parity([0] * (controls[0] & 1))
                if both - {0} and len(both) <= _TERMS:
                    parities[signal] = both
    return drawn, parities


def _chance(parities: list[_Parity]) -> float:
    """That all are 1, by Gaussian elimination."""
    pivots: dict[int, _Parity] = {}
    for parity in parities:
        zero = parity ^ {0}
        while (newest := max(zero, default=0)) in pivots:
            zero ^= pivots[newest]
        if newest:
            pivots[newest] = zero
        elif zero:
            return 0
    return 0.5 ** min(len(pivots), 2 * _RANK)
