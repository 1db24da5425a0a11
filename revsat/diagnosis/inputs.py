"""Vectors to try, all of which obey the held constants."""

from collections.abc import Sequence

import numpy as np

from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, bits_of
from revsat.logic.inputs import FREE, allowed_vectors, every_vector, held_inputs, random_vectors

_POOL = 256  # vectors in a round


class Inputs:
    """`few` says that every allowed vector fits in one pool."""

    def __init__(self, problem: Problem, failing: Sequence[str]) -> None:
        width = problem.circuit.width
        self.rng = np.random.default_rng(0)
        self.held = held_inputs(problem.held, width)
        self.free = np.flatnonzero(self.held == FREE)
        self.few = 1 << len(self.free) <= _POOL
        self._failing = bits_of(failing, width)

    def every(self) -> Bits:
        return every_vector(self.held)

    def pool(self) -> Bits:
        """Random vectors, and some like the failing ones, which excite every candidate."""
        if self.few:
            return self.every()
        vectors = random_vectors(self.held, _POOL, self.rng)
        if len(self._failing):
            vectors[::2] = self.near(self._failing)[::2]
        return vectors

    def near(self, vectors: Bits) -> Bits:
        """Variations of these, with from about one bit to a quarter of the bits flipped."""
        free = len(self.free)
        rates = np.geomspace(1 / max(free, 4), 0.25, _POOL)[:, None]
        flips = self.rng.random((_POOL, free)) < rates
        return allowed_vectors(self.held, self.rng.choice(vectors, _POOL)[:, self.free] ^ flips)
