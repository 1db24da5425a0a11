"""Arrays of bits in the three shapes that the engines use, and the ways between them.

`Bits` has one byte a bit; a set of vectors is `Bits` with one row a vector. `Words` packs each
row into 64-bit words, first bit lowest. A Python integer holds one such row.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Bits: TypeAlias = NDArray[np.uint8]
Words: TypeAlias = NDArray[np.uint64]
Indices: TypeAlias = NDArray[np.signedinteger[Any]]

NONE: Indices = np.zeros(0, np.int64)
_SQUARES_FROM = 2048  # words, below which it is quicker to transpose a byte for each bit


def distinct(*parts: Indices) -> Indices:
    """Their union, in order. Sorting is twenty times as fast here as the hashing of `np.unique`."""
    ordered = np.sort(np.concatenate(parts))
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)


def without(indices: Indices, others: Indices) -> Indices:
    return indices[~np.isin(indices, others)]


def bits_of(vectors: Sequence[str], width: int) -> Bits:
    digits = np.frombuffer("".join(vectors).encode(), np.uint8).reshape(len(vectors), width)
    return digits & np.uint8(1)


def strings_of(vectors: Bits) -> list[str]:
    return [row.tobytes().decode() for row in vectors | ord("0")]


def packed(bits: NDArray[Any]) -> Words:
    rows, lanes = bits.shape
    padded = np.zeros((rows, max(1, -(-lanes // 64)) * 8), np.uint8)
    padded[:, : -(-lanes // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return padded.view(np.uint64)


def unpacked(words: Words, lanes: int) -> Bits:
    octets = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=lanes, bitorder="little")


def words_of(values: Sequence[int], lanes: int) -> Words:
    if lanes <= 64:
        return np.array(values, np.uint64).reshape(len(values), 1)
    size = -(-lanes // 64)
    octets = bytearray().join([value.to_bytes(8 * size, "little") for value in values])
    return np.frombuffer(octets, np.uint64).reshape(len(values), size)


def integers_of(words: Words) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in words]


def first_lanes(rows: Words) -> Indices:
    """The lowest lane that is set in each row. None may be empty."""
    places = (rows != 0).argmax(axis=1)
    words = rows[np.arange(len(rows)), places]
    lanes: Indices = 64 * places + np.bitwise_count(~words & (words - np.uint64(1)))
    return lanes


def lane_mask(lanes: int, words: int = 0) -> Words:
    """One row, of at least so many words, with the first `lanes` bits set."""
    return words_of([(1 << lanes) - 1], max(lanes, 64 * words))


def transposed(words: Words, lanes: int) -> Words:
    """Rows for lanes and lanes for rows. Each square of 64 swaps its quarters, and then theirs."""
    if words.size < _SQUARES_FROM:
        return packed(unpacked(words, lanes).T)
    (rows, width), height = words.shape, -(-len(words) // 64)
    result, step = np.empty((width, 64, height), np.uint64), max(1, 512 // width)
    for first in range(0, height, step):  # some squares at a time, which stay in the cache
        count = min(step, height - first)
        padded = np.zeros((64 * count, width), np.uint64)
        padded[: rows - 64 * first] = words[64 * first : 64 * (first + count)]
        block = padded.reshape(count, 64, width).transpose(1, 0, 2).copy()
        for half in (32, 16, 8, 4, 2, 1):
            low, high = block.reshape(32 // half, 2, -1).transpose(1, 0, 2)
            moved = (low >> half ^ high) & (2**64 - 1) // (2**half + 1)
            low ^= moved << half
            high ^= moved
        result[:, :, first : first + count] = block.transpose(2, 0, 1)
    return result.reshape(-1, height)[:lanes]


def unions(choices: Bits, sets: Words) -> Words:
    """For each row of choices, the OR of the sets chosen: a product of Boolean matrices.

    A product of floats is no quicker, and the threads of BLAS would take the cores from others.
    """
    result = np.zeros((len(choices), sets.shape[1]), np.uint64)
    for row, chosen in zip(result, choices.view(bool), strict=True):
        np.bitwise_or.reduce(sets[chosen], out=row)
    return result


def scrambled(numbers: NDArray[Any]) -> Words:
    """A 64-bit hash of each number (the finalizer of SplitMix64)."""
    mixed: Words = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed ^= mixed >> np.uint64(shift)
        mixed *= np.uint64(factor)
    mixed ^= mixed >> np.uint64(31)
    return mixed
