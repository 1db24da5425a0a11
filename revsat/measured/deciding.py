"""For each fault, a vector that excites it or a proof that none does: patterns first, then SAT."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.decider import Decider
from revsat.logic import patterns
from revsat.logic.bits import NONE, Bits, Indices, lane_mask, unpacked, words_of
from revsat.logic.cubes import FALSE, values_of
from revsat.measured.excitations import Excitations, simulated

_LANES = 1024
_SAMPLE = 4096  # faults by which vectors are picked at a time
_PAYS, _PATIENCE = 0.02, 3  # patterns end when so many batches in a row excite no such share
_NEIGHBOURS = 63  # that are tried with each vector from SAT


class Search:
    """Each fault given is excited by one of `vectors`, or is `untestable`, or is still `open`."""

    def __init__(
        self,
        excitations: Excitations,
        faults: Indices,
        rng: np.random.Generator,
        late: Callable[[], bool],
    ) -> None:
        self.excitations, self.rng, self.late = excitations, rng, late
        self._width = excitations.circuit.width
        self.vectors: Bits = np.zeros((0, self._width), np.uint8)
        self.open, self.untestable = faults, NONE
        if len(faults):
            cubes = excitations.cubes
            never = np.logical_or.reduceat(cubes.literals == FALSE, cubes.starts[:-1])
            self.excuse(faults[never[faults]])

    @property
    def busy(self) -> bool:
        return bool(len(self.open)) and not self.late()

    def excuse(self, untestable: Indices) -> None:
        self.untestable = np.concatenate([self.untestable, untestable])
        self.open = self.open[~np.isin(self.open, untestable)]

    def offer(self, vectors: Bits) -> int:
        """Keeps a few of the allowed vectors that do what all do. Returns the faults gained.

        Outcomes are drawn, unless the vectors have them too.
        """
        before = len(self.open)
        for first in range(0, len(vectors), _LANES):
            some = vectors[first : first + _LANES]
            lacking = len(some), self.excitations.netlist.width - some.shape[1]
            if len(self.open):
                self._pick(np.hstack([some, self.rng.integers(2, size=lacking, dtype=np.uint8)]))
        return before - len(self.open)

    def _pick(self, vectors: Bits) -> None:
        given, lanes = self.excitations, len(vectors)
        signals = simulated(given.netlist, vectors)
        allowed = values_of(np.array([given.allowed]), signals) & lane_mask(lanes)
        met = given.cubes.met(signals, self.open)
        met &= allowed
        excited, picks = met.any(axis=1), list[int]()
        rows = np.flatnonzero(excited)
        while len(rows):
            sample = met[rows[:: len(rows) // _SAMPLE + 1]]
            picks += best_columns(unpacked(sample, lanes), falling_to=0.2)
            rows = rows[~(met[rows] & words_of([sum(1 << x for x in picks)], lanes)).any(axis=1)]
        self.vectors = np.concatenate([self.vectors, vectors[picks, : self._width]])
        self.open = self.open[~excited]

    def by_patterns(self) -> None:
        """A few vectors for the many easy faults, and then batches while they pay."""
        assumptions, rng, few = self.excitations.assumptions, self.rng, _LANES // 8
        held, registers = assumptions.held, [*self.excitations.circuit.registers.values()]
        self.offer(assumptions.near(patterns.weighted(held, 64, rng), rng))
        vain = 0
        while self.busy and vain < _PATIENCE:
            drawn = [
                rng.integers(2, size=(2 * few, len(held)), dtype=np.uint8),
                patterns.weighted(held, few, rng),
                patterns.runs(held, few, rng),
                patterns.corners(held, registers, assumptions.constants, 4 * few, rng),
            ]
            gain = self.offer(assumptions.near(np.concatenate(drawn), rng))
            vain = 0 if gain > _PAYS * len(self.open) else vain + 1

    @cached_property
    def _decider(self) -> Decider:
        return Decider(self.excitations.netlist, self.excitations.held, self.rng)

    def possible(self, cube: list[int], conflicts: int) -> bool | None:
        """Whether any vector and outcomes meet the cube; None if that stays open."""
        slices = self._decider.decide(cube, conflicts)
        try:
            while not self.late():
                next(slices)
        except StopIteration as end:
            answer: bool | None = end.value
            return answer
        return None

    def by_sat(self, conflicts: int) -> None:
        """One call for each open fault. The deepest go first, as a long carry makes short ones."""
        cubes, untestable = self.excitations.cubes, list[int]()
        waiting = self.open[np.argsort(cubes.take(self.open).newest)].tolist()
        while waiting and not self.late():
            fault = waiting.pop()
            answer = self.possible([self.excitations.allowed, *cubes[fault]], conflicts)
            if answer:
                found = self._decider.vector()[None]
                near = patterns.neighbours(found, self.excitations.held, _NEIGHBOURS, self.rng)
                self.offer(np.concatenate([found, near]))
                waiting = np.compress(np.isin(waiting, self.open), waiting).tolist()
            elif answer is False:
                untestable.append(fault)
        self.excuse(np.array(untestable, np.int64))
