"""The vectors that a tester may apply. `held` has each input's value, or FREE."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revsat.logic.bits import Bits, Indices

FREE = -1


def held_inputs(values: Mapping[int, int], width: int) -> Indices:
    return np.array([values.get(wire, FREE) for wire in range(width)], np.int8)


def allowed_vectors(held: Indices, free_bits: NDArray[Any]) -> Bits:
    """A vector for each row of values for the free inputs."""
    vectors = np.tile(held == 1, (len(free_bits), 1)).astype(np.uint8)
    vectors[:, held == FREE] = free_bits
    return vectors


def every_vector(held: Indices) -> Bits:
    free = int((held == FREE).sum())
    return allowed_vectors(held, np.arange(1 << free)[:, None] >> np.arange(free) & 1)


def random_vectors(held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """From nearly all 0 to nearly all 1, as gates with many controls need."""
    ones = rng.choice([0.5, 0.5, 0.1, 0.25, 0.75, 0.9], (count, 1))
    return allowed_vectors(held, rng.random((count, int((held == FREE).sum()))) < ones)


def variations(vectors: Bits, held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """Some of the vectors, with from about one to a quarter of their free inputs flipped."""
    free = np.flatnonzero(held == FREE)
    rates = np.geomspace(1 / max(len(free), 4), 0.25, count)[:, None]
    varied = vectors[rng.integers(len(vectors), size=count)]
    varied[:, free] ^= rng.random((count, len(free)), np.float32) < rates
    return varied


class Inputs:
    """The allowed vectors of a problem. A subclass may allow fewer than obey the held inputs."""

    def __init__(self, held: Indices) -> None:
        self.held, self.free = held, np.flatnonzero(held == FREE)

    def allowed(self, vectors: Bits) -> Bits:
        """Those of the vectors that are allowed."""
        kept: Bits = vectors[(vectors != 1 - self.held).all(axis=1)]
        return kept

    def every(self) -> Bits:
        return self.allowed(every_vector(self.held))

    def random(self, count: int, rng: np.random.Generator) -> Bits:
        """At most so many; and so for `near`."""
        return self.allowed(random_vectors(self.held, count, rng))

    def uniform(self, count: int, rng: np.random.Generator) -> Bits:
        """Each allowed vector is as likely as any other."""
        free_bits = rng.integers(2, size=(count, len(self.free)), dtype=np.uint8)
        return self.allowed(allowed_vectors(self.held, free_bits))

    def near(self, vectors: Bits, count: int, rng: np.random.Generator) -> Bits:
        return self.allowed(variations(vectors, self.held, count, rng))
