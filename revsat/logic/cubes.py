"""Conjunctions of literals, by the million, in two flat arrays.

Literal 2s is signal s and 2s+1 its negation. Signal 0 is always 0, which gives FALSE and TRUE.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from revsat.logic.bits import Indices, Words, scrambled

FALSE, TRUE = 0, 1
_BLOCK = 1 << 16  # cubes handled at a time, so that temporary arrays stay small


def starts_of(lengths: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def ranks_of(lengths: Indices) -> Indices:
    """0 to length-1, for each length in turn."""
    starts = starts_of(lengths)
    return np.arange(starts[-1]) - np.repeat(starts[:-1], lengths)


def values_of(literals: Indices, signals: Words) -> Words:
    """The row of `signals` for each literal, inverted where the literal is negative."""
    values: Words = signals[literals >> 1]
    values ^= (-(literals & 1)).astype(np.uint64)[:, None]
    return values


@dataclass(frozen=True)
class Cubes:
    """Cube i is the AND of `literals[starts[i]:starts[i + 1]]`. None is empty."""

    starts: Indices
    literals: Indices

    @classmethod
    def sized(cls, lengths: Indices, literals: Indices) -> "Cubes":
        return cls(starts_of(lengths), literals.astype(np.int32, copy=False))

    @classmethod
    def of(cls, cubes: Sequence[Sequence[int]]) -> "Cubes":
        lengths = np.array([len(cube) for cube in cubes], np.int64)
        return cls.sized(lengths, np.fromiter(chain.from_iterable(cubes), np.int32))

    @classmethod
    def units(cls, literals: Indices) -> "Cubes":
        return cls(np.arange(len(literals) + 1), literals.astype(np.int32, copy=False))

    @classmethod
    def joined(cls, parts: Iterable["Cubes"]) -> "Cubes":
        parts = [part for part in parts if len(part)] or [cls.of([])]
        if len(parts) == 1:
            return parts[0]
        lengths = np.concatenate([part.lengths for part in parts])
        return cls.sized(lengths, np.concatenate([part.literals for part in parts]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> list[int]:
        cube: list[int] = self.literals[self.starts[index] : self.starts[index + 1]].tolist()
        return cube

    def __iter__(self) -> Iterator[list[int]]:
        for first in range(0, len(self), _BLOCK):
            starts = self.starts[first : first + _BLOCK + 1]
            literals = self.literals[starts[0] : starts[-1]].tolist()
            for a, b in pairwise((starts - starts[0]).tolist()):
                yield literals[a:b]  # one at a time: many lists at once wake the garbage collector

    @property
    def lengths(self) -> Indices:
        return np.diff(self.starts)

    @property
    def newest(self) -> Indices:
        """The highest signal in each cube."""
        return np.maximum.reduceat(self.literals, self.starts[:-1]) >> 1

    def take(self, indices: Indices) -> "Cubes":
        first = self.starts[indices]
        lengths = self.starts[indices + 1] - first
        return Cubes.sized(lengths, self.literals[np.repeat(first, lengths) + ranks_of(lengths)])

    def renamed(self, signals: Indices) -> "Cubes":
        """With `signals[s]` in place of each signal s."""
        return Cubes(self.starts, 2 * signals[self.literals >> 1] + (self.literals & 1))

    def by_length(self) -> Iterator[tuple[Indices, Indices]]:
        """For each length, the cubes that have it and their literals, one row a cube."""
        lengths = self.lengths
        for length in np.flatnonzero(np.bincount(lengths)):
            indices = np.flatnonzero(lengths == length)
            yield indices, self.literals[self.starts[indices, None] + np.arange(length)]

    def distinct(self) -> Indices:
        """The first of each kind. Equal 64-bit hashes count as equal cubes."""
        if 0 < len(self) == len(self.literals):  # single literals need no sorting
            firsts = np.full(self.literals.max() + 1, len(self))
            np.minimum.at(firsts, self.literals, np.arange(len(self)))
            return np.sort(firsts[firsts < len(self)])
        hashes = np.add.reduceat(scrambled(self.literals), self.starts[:-1])
        return np.sort(np.unique(hashes, return_index=True)[1])

    def met(self, signals: Words, indices: Indices | None = None) -> Words:
        """The lanes in which each cube holds, given a row of lanes for each signal."""
        indices = np.arange(len(self)) if indices is None else indices
        met = np.empty((len(indices), signals.shape[1]), np.uint64)
        step = max(1, 4 * _BLOCK // signals.shape[1])
        for first in range(0, len(indices), step):
            chosen = indices[first : first + step]
            at, end = self.starts[chosen], self.starts[chosen + 1]
            block = met[first : first + step]
            block[:] = values_of(self.literals[at], signals)
            rows = np.arange(len(chosen))
            for depth in range(1, int((end - at).max())):
                rows = rows[at[rows] + depth < end[rows]]
                block[rows] &= values_of(self.literals[at[rows] + depth], signals)
        return met
