"""Faults whose excitation mixes inputs and outcomes, so that each vector has a chance of its own.

With few outcomes all are tried, and the chances are exact. Otherwise a fixed sample is tried, and
gives a lower confidence limit. A vector that excites the fault in too few of them gets no credit.
"""

from functools import cached_property
from itertools import product

import numpy as np

from revsat.engines.shots.tables import Floats
from revsat.logic.bits import Bits, Indices
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.inputs import FREE, every_vector
from revsat.logic.netlist import Probes
from revsat.measured.excitations import Excitations, simulated

SAMPLES, LEVEL = 1024, 0.999
"""The size of the sample, and the chance that a lower limit from it holds."""

_EXACT = 10  # outcomes, all of whose values are no more than the sample
_FAINTEST = 1e-4  # a lower limit below this would ask for tens of thousands of shots
_BITS = 1 << 28  # that are simulated at a time
_EXPANDED = 20_000  # signals that the condition of one fault may take


class Mixed:
    def __init__(self, excitations: Excitations) -> None:
        self._given, self._wires = excitations, excitations.circuit.width
        self._outcomes = excitations.netlist.width - self._wires
        self.sampled = self._outcomes > _EXACT

    @cached_property
    def _draws(self) -> Bits:
        """They fill whole words."""
        if self.sampled:
            shape = SAMPLES, self._outcomes
            return np.random.default_rng(0).integers(2, size=shape, dtype=np.uint8)
        return every_vector(np.full(max(self._outcomes, 6), FREE))[:, : self._outcomes]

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
        step = _BITS // (len(draws) * (len(netlist) + len(faults) + 8 * netlist.width)) + 1
        for first in range(0, len(vectors) if len(faults) else 0, step):
            some = vectors[first : first + step]
            shots = np.hstack([some.repeat(len(draws), axis=0), np.tile(draws, (len(some), 1))])
            met = np.bitwise_count(self._given.cubes.met(simulated(netlist, shots), faults))
            hits[:, first : first + step] = met.reshape(len(faults), len(some), -1).sum(axis=2)
        return self._by_hits[hits]

    def for_some_outcomes(self, fault: int, probes: Probes, renamed: Indices) -> int:
        """The literal that says that some outcomes excite the fault; TRUE if they are too many.

        `renamed` has the number below the probes of each signal that reads no outcome.
        """
        netlist, drawn, cube = self._given.netlist, self._given.drawn, self._given.cubes[fault]
        cone = netlist.cone(np.array(cube) >> 1)
        outcomes = cone[drawn[cone] & (cone <= netlist.width)].tolist()
        gates = cone[drawn[cone] & (cone > netlist.width)].tolist()
        if (len(gates) + 1) << len(outcomes) > _EXPANDED:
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
