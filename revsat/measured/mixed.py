"""Faults whose excitation mixes inputs and outcomes, so that each vector has a chance of its own.

If each fault reads few outcomes, all their values are tried, and the chances are exact. Outcomes
that no fault reads together take the same values, so that thousands of them need only a few draws.
Otherwise a fixed sample is tried, and gives a lower confidence limit. A vector that excites the
fault in too few of those gets no credit.
"""

from collections import defaultdict
from functools import cached_property
from itertools import product

import numpy as np

from revsat.engines.shots.tables import Floats
from revsat.logic.bits import Bits, Indices, unpacked
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.inputs import FREE, every_vector
from revsat.logic.netlist import Probes
from revsat.measured.excitations import Excitations, simulated

SAMPLES, LEVEL = 1024, 0.999
"""The size of the sample, and the chance that a lower limit from it holds."""

_EXACT = 10  # colours, all of whose values are no more than the sample
_FAINTEST = 1e-4  # a lower limit below this would ask for tens of thousands of shots
_BITS = 1 << 28  # that are simulated at a time
_EXPANDED = 20_000  # signals that the condition of one fault may take


class Mixed:
    def __init__(self, excitations: Excitations) -> None:
        self._given, self._colours = excitations, _coloured(excitations)
        self.sampled = self._colours is None

    @cached_property
    def _draws(self) -> Bits:
        if self._colours is None:
            shape = SAMPLES, self._given.netlist.width - self._given.circuit.width
            return np.random.default_rng(0).integers(2, size=shape, dtype=np.uint8)
        return every_vector(np.full(self._colours.max(initial=-1) + 1, FREE))[:, self._colours]

    @cached_property
    def _by_hits(self) -> Floats:
        """The chance, for each number of draws that excite a fault."""
        shares = np.arange(len(self._draws) + 1) / len(self._draws)
        if not self.sampled:
            return shares
        limits = lower_limits(shares, SAMPLES, LEVEL)
        return np.where(limits < _FAINTEST, 0, limits)

    def chances(self, faults: Indices, vectors: Bits) -> Floats:
        """That the outcomes excite each fault, faults by vectors."""
        netlist, draws = self._given.netlist, self._draws
        hits = np.zeros((len(faults), len(vectors)), np.int16)
        step = _BITS // (len(draws) * (len(netlist) + 8 * (len(faults) + netlist.width))) + 1
        for first in range(0, len(vectors) if len(faults) else 0, step):
            some = vectors[first : first + step]
            shots = np.hstack([np.tile(some, (len(draws), 1)), draws.repeat(len(some), axis=0)])
            met = unpacked(self._given.cubes.met(simulated(netlist, shots), faults), len(shots))
            by_draw = met.reshape(len(faults), len(draws), len(some))
            hits[:, first : first + step] = by_draw.sum(axis=1, dtype=np.int16)
        return self._by_hits[hits]

    def for_some_outcomes(self, fault: int, probes: Probes, renamed: Indices) -> int:
        """The literal that says that some outcomes excite the fault; TRUE if they are too many.

        `renamed` has the number below the probes of each signal that reads no outcome.
        """
        netlist, drawn, cube = self._given.netlist, self._given.drawn, self._given.cubes[fault]
        cone, waiting = set[int](), [literal >> 1 for literal in cube]
        while waiting and len(cone) <= _EXPANDED:
            if drawn[signal := waiting.pop()] and signal not in cone:
                cone.add(signal)
                waiting += [int(netlist.base[signal]), *(x >> 1 for x in netlist.controls[signal])]
        outcomes = [signal for signal in cone if signal <= netlist.width]
        gates = sorted(cone.difference(outcomes))
        if len(cone) << len(outcomes) > _EXPANDED:
            return TRUE
        values: dict[int, int] = {}

        def value(literal: int) -> int:
            return values.get(literal >> 1, 2 * int(renamed[literal >> 1])) ^ literal & 1

        cases = []
        for case in product((FALSE, TRUE), repeat=len(outcomes)):
            values.update(zip(outcomes, case, strict=True))
            for gate in gates:
                base = value(2 * int(netlist.base[gate]))
                values[gate] = probes.flip(base, map(value, netlist.controls[gate]))
            cases.append(probes.flip(FALSE, map(value, cube)))
        return probes.any(cases)


def _coloured(given: Excitations) -> Indices | None:
    """A colour for each outcome, such that no fault reads two of one; None if that takes many."""
    netlist, first = given.netlist, given.circuit.width + 1
    reads = {signal: frozenset([signal]) for signal in range(first, netlist.width + 1)}

    def read(literals: list[int]) -> frozenset[int]:
        return frozenset().union(*(reads.get(literal >> 1, ()) for literal in literals))

    for gate in np.flatnonzero(given.drawn)[len(reads) :].tolist():
        reads[gate] = read([2 * int(netlist.base[gate]), *netlist.controls[gate]])
        if len(reads[gate]) > _EXACT:
            return None
    rivals: dict[int, set[int]] = defaultdict(set)
    for together in set(map(read, given.cubes.take(np.flatnonzero(given.mixed)))):
        for outcome in together:
            rivals[outcome] |= together
    colours: dict[int, int] = {}
    for outcome in range(first, netlist.width + 1):
        free = set(range(_EXACT)) - {colours.get(rival) for rival in rivals[outcome]}
        if not free:
            return None
        colours[outcome] = min(free)
    return np.array([*colours.values()], np.int64)


def lower_limits(shares: Floats, samples: int, level: float) -> Floats:
    """Chernoff's: a lower chance gives such a share of hits with a chance below 1 - level."""
    low, high = np.zeros_like(shares), shares.copy()
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(50):
            middle = (low + high) / 2
            misses = np.nan_to_num((1 - shares) * np.log((1 - shares) / (1 - middle)))
            unlikely = samples * (shares * np.log(shares / middle) + misses) > -np.log1p(-level)
            low, high = np.where(unlikely, middle, low), np.where(unlikely, high, middle)
    return low
