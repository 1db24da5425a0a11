"""Vectors that excite what uniform random ones never do: long carries, full counters, equal words.

They cost far less than a SAT call, so they come before it. All obey `held`, as in `inputs`.
"""

from collections.abc import Sequence

import numpy as np

from revsat.logic.bits import Bits, Indices, unpacked, words_of
from revsat.logic.inputs import FREE, allowed_vectors


def weighted(held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """Weighted random patterns: each vector draws its own share of ones."""
    shares = rng.random((count, 1), np.float32)
    return allowed_vectors(held, rng.random((count, _free(held)), np.float32) < shares)


def runs(held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """The free inputs in their order, as up to four runs of equal bits."""
    return allowed_vectors(held, _runs(_free(held), count, rng))


def mixed(held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """Uniform vectors, weighted ones and runs, in turn."""
    vectors = allowed_vectors(held, rng.integers(2, size=(count, _free(held)), dtype=np.uint8))
    for first, kind in (1, weighted), (2, runs):
        vectors[first::3] = kind(held, len(vectors[first::3]), rng)
    return vectors


def corners(
    held: Indices,
    registers: Sequence[Sequence[int]],
    constants: Sequence[int],
    count: int,
    rng: np.random.Generator,
) -> Bits:
    """Each register is near a value at which arithmetic turns, and the other inputs are uniform.

    A register lists its inputs, lowest bit first. Its value is a run of ones, added to or taken
    from 0, a constant p, p/2 or -p, modulo its size. A later register may also start from an
    earlier one's value, or from p less that value, so that words and sums come out equal.
    """
    vectors = rng.integers(2, size=(count, len(held)), dtype=np.uint8)
    turns = [0, *(value for p in constants for value in (p, p // 2, -p))]
    earlier: list[list[int]] = []
    for register in registers:
        size = len(register)
        centres = [turns[i] for i in rng.integers(len(turns), size=count)]
        if earlier:
            for row in np.flatnonzero(rng.random(count) < 1 / 3):
                other = earlier[rng.integers(len(earlier))][row]
                centres[row] = other if rng.random() < 0.5 else centres[row] - other
        ends = rng.integers(size + 1, size=(count, 3)) * (rng.random((count, 3)) < 0.6)
        ends[::4] = ends[::4] % 2  # a quarter are at the corner itself, or one off
        signs = rng.choice([1, -1], count).tolist()
        values = [
            (centre + sign * ((1 << a) - 1 ^ (1 << b) - 1 ^ (1 << c) - 1)) % (1 << size)
            for centre, sign, (a, b, c) in zip(centres, signs, ends.tolist(), strict=True)
        ]
        vectors[:, list(register)] = unpacked(words_of(values, size), size)
        earlier.append(values)
    return allowed_vectors(held, vectors[:, held == FREE])


def neighbours(vectors: Bits, held: Indices, count: int, rng: np.random.Generator) -> Bits:
    """Some of the vectors, with from one to a quarter of their free inputs flipped."""
    free = _free(held)
    rates = np.geomspace(0.25 / max(free, 4), 0.25, count)[:, None]
    flips = rng.random((count, free), np.float32) < rates
    if free:
        flips[np.arange(count), rng.integers(free, size=count)] = True
    varied = vectors[rng.integers(len(vectors), size=count)]
    varied[:, held == FREE] ^= flips
    return varied


def _free(held: Indices) -> int:
    return int((held == FREE).sum())


def _runs(size: int, count: int, rng: np.random.Generator) -> Bits:
    """The XOR of up to three masks of low bits, or its complement."""
    ends = rng.integers(size + 1, size=(3, count, 1)) * (rng.random((3, count, 1)) < 0.75)
    bits: Bits = rng.integers(2, size=(count, 1), dtype=np.uint8)
    for end in ends:
        bits = bits ^ (np.arange(size) < end)
    return bits
