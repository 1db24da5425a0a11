"""With few free inputs, the pairs are read from a table of every response to every vector.

No fault is then simulated twice, and a condition that would need a long miter is stated as the list
of the vectors that meet it.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from revsat.faults.problem import Problem
from revsat.locating.confusable import SAMPLE, confusable
from revsat.locating.pairs import LIKELY, Pairs
from revsat.logic.bits import Indices, Words, packed, scrambled, strings_of, unpacked
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.netlist import Probes
from revsat.logic.trace import Trace

_INPUTS = 10  # free ones, past which a list of vectors is longer than most miters
_CELLS = 1 << 23  # faults times vectors, at eight bytes each
_LISTED = 1 << 20  # vectors times the conditions that are stated as lists at the outset
_COMPARED = 16  # samples' worth of pairs among which the likely ones are chosen


def pairs_of(problem: Problem, members: Indices, excused: Indices) -> Pairs:
    free = len(problem.inputs.free)
    fits = free <= _INPUTS and len(members) << free <= _CELLS
    return (TabledPairs if fits else Pairs)(problem, members, excused)


class TabledPairs(Pairs):
    @cached_property
    def _table(self) -> Words:
        """A row for each member, and a last one for no fault. A column for each vector."""
        trace = self.trace(strings_of(self.inputs.every()))
        return np.pad(self._faulty.fingerprints(self._members, trace), [(0, 1), (0, 0)])

    @cached_property
    def _rows(self) -> Indices:
        """The row of each fault that is a member, and else -1. So it is for fault -1 too."""
        rows = np.full(self._single.count + 1, -1)
        rows[self._members] = np.arange(len(self._members))
        return rows

    def _columns(self, trace: Trace) -> Indices:
        free = self.inputs.free
        bits = unpacked(trace.words[free + 1], trace.lanes)
        columns: Indices = (1 << np.arange(len(free))) @ bits
        return columns

    def _confusable(self, size: int) -> Indices:
        """Of the pairs that the same vectors tell apart, one stands for all."""
        table, columns = self._table, np.random.default_rng(0).permutation(self._table.shape[1])
        ones, others = confusable(table[:-1, columns[: SAMPLE // len(table)]], size)
        kinds: dict[bytes, int] = {}
        step = SAMPLE // len(columns)
        for first in range(0, min(len(ones), _COMPARED * step), step):
            a, b = ones[first : first + step], others[first : first + step]
            for row, pair in zip(packed(table[a] != table[b]), self._numbers(a, b), strict=True):
                kinds.setdefault(row.tobytes(), pair)
            if len(kinds) > LIKELY:
                break
        return np.fromiter(kinds.values(), np.int64)

    def _signatures(self, members: Indices, trace: Trace) -> Words:
        columns = np.unique(self._columns(trace))
        hashes = scrambled(self._table[:, columns] * (2 * columns + 1).astype(np.uint64))
        found: Words = np.bitwise_xor.reduce(hashes[self._rows[members]] ^ hashes[-1], axis=1)
        return found

    def _differences(self, ones: Indices, others: Indices, trace: Trace) -> Words:
        table = self._table[:, self._columns(trace)]
        return packed(table[self._rows[ones]] != table[self._rows[others]])

    def is_near(self, pair: int) -> bool:
        """With unobserved outputs, every miter runs on to the outputs."""
        return not self._single.unobserved and super().is_near(pair)

    def _price(self, pair: int) -> float:
        return float(self._table.shape[1] / _LISTED)

    def condition(self, index: int, probes: Probes) -> list[int]:
        a, b = divmod(index, self._single.count)
        if self._rows[b] < 0 or self.is_near(index):
            return super().condition(index, probes)
        apart = self._table[self._rows[a - 1]] != self._table[self._rows[b]]
        absent = self._absent(probes)
        if 2 * apart.sum() <= len(apart):
            return [probes.flip(TRUE, absent[apart].tolist())]
        return [probes.flip(FALSE, absent[~apart].tolist())]

    @cached_property
    def _made(self) -> WeakKeyDictionary[Probes, Indices]:
        return WeakKeyDictionary()

    def _absent(self, probes: Probes) -> Indices:
        """For each column, the literal that says that the vector is another."""
        if probes not in self._made:
            present = [TRUE]
            for wire in self.inputs.free.tolist():
                values = 2 * wire + 3, 2 * wire + 2
                present = [probes.flip(FALSE, [p, value]) for value in values for p in present]
            self._made[probes] = np.array(present) ^ 1
        return self._made[probes]
