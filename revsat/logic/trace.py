"""Logic simulation: the fault-free value of every signal under some vectors."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from revsat.circuit.vectors import sliced, unsliced
from revsat.logic.bits import Indices, Words, lane_mask, words_of
from revsat.logic.cubes import values_of
from revsat.logic.netlist import Netlist


class Trace:
    """Each vector has a lane. Nothing is simulated until it is asked for."""

    def __init__(self, netlist: Netlist, vectors: Sequence[str]) -> None:
        self.netlist, self.vectors = netlist, vectors
        self.lanes = len(vectors)
        self.ones = (1 << self.lanes) - 1
        self.row = max(1, -(-self.lanes // 64))
        """The words in a row of lanes."""

    @cached_property
    def values(self) -> list[int]:
        return self.netlist.simulate(sliced(self.vectors, self.netlist.width), self.lanes)

    @cached_property
    def words(self) -> Words:
        return words_of(self.values, self.lanes)

    @cached_property
    def kinds(self) -> Indices:
        """A number for each literal, the same for two just when they agree in every lane."""
        seen: dict[int, int] = {}
        both = (each for value in self.values for each in (value, value ^ self.ones))
        return np.fromiter((seen.setdefault(value, len(seen)) for value in both), np.int64)

    def value(self, literal: int) -> int:
        return self.values[literal >> 1] ^ self.ones if literal & 1 else self.values[literal >> 1]

    def rows(self, literals: Indices) -> Words:
        """The literals' values, with one more axis for the words."""
        return values_of(literals.ravel(), self.words).reshape(*literals.shape, self.row)

    def strings(self, literals: Sequence[int]) -> list[str]:
        """For each lane, the literals' values as text."""
        return unsliced([self.value(literal) for literal in literals], self.lanes)

    def trimmed(self, words: Words) -> Words:
        """The words without the bits above the last lane."""
        return words & lane_mask(self.lanes)
