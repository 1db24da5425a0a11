"""Vectors to try, all of which obey the held constants."""

from collections.abc import Sequence

import numpy as np

from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, bits_of

_POOL = 256  # vectors in a round


class Inputs:
    """`few` says that every allowed vector fits in one pool."""

    def __init__(self, problem: Problem, failing: Sequence[str]) -> None:
        self._allowed, self.rng = problem.inputs, np.random.default_rng(0)
        self.held, self.free = problem.inputs.held, problem.inputs.free
        self.few = 1 << len(self.free) <= _POOL
        self._failing = bits_of(failing, len(self.held))

    def pool(self) -> Bits:
        """Random vectors, and some like the failing ones, which excite every candidate."""
        if self.few:
            return self._allowed.every()
        vectors = self._allowed.random(_POOL, self.rng)
        if len(self._failing):
            vectors[::2] = self.near(self._failing)[::2]
        return vectors

    def near(self, vectors: Bits) -> Bits:
        return self._allowed.near(vectors, _POOL, self.rng)
