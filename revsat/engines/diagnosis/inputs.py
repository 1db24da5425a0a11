"""Vectors to try, all of which obey the held constants."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revsat.faults.bits import Bits, bits_of
from revsat.faults.problem import Problem
from revsat.faults.task import FREE

_POOL = 256  # vectors in a round


class Inputs:
    """`few` says that every allowed vector fits in one pool."""

    def __init__(self, problem: Problem, failing: Sequence[str]) -> None:
        width = problem.circuit.width
        self.rng = np.random.default_rng(0)
        self.held = np.array([problem.held.get(wire, FREE) for wire in range(width)], np.int8)
        self.free = np.flatnonzero(self.held == FREE)
        self.few = 1 << len(self.free) <= _POOL
        self._failing = bits_of(failing, width)

    def every(self) -> Bits:
        free = len(self.free)
        return self._allowed(np.arange(1 << free)[:, None] >> np.arange(free) & 1)

    def pool(self) -> Bits:
        """Random vectors, and some like the failing ones, which excite every candidate."""
        if self.few:
            return self.every()
        ones = self.rng.choice([0.5, 0.5, 0.1, 0.25, 0.75, 0.9], (_POOL, 1))
        vectors = self._allowed(self.rng.random((_POOL, len(self.free))) < ones)
        if len(self._failing):
            vectors[::2] = self.near(self._failing)[::2]
        return vectors

    def near(self, vectors: Bits) -> Bits:
        """Variations of these, with from about one bit to a quarter of the bits flipped."""
        free = len(self.free)
        rates = np.geomspace(1 / max(free, 4), 0.25, _POOL)[:, None]
        flips = self.rng.random((_POOL, free)) < rates
        return self._allowed(self.rng.choice(vectors, _POOL)[:, self.free] ^ flips)

    def _allowed(self, free_bits: NDArray[Any]) -> Bits:
        vectors = np.tile(self.held == 1, (len(free_bits), 1)).astype(np.uint8)
        vectors[:, self.free] = free_bits
        return vectors
