"""The paper's upper bounds on the size of a minimal test set, in exact arithmetic.

They hold while every input is driven and every output observed. A circuit enters only by its
counts, so a million gates of one size cost no more than their number.
"""

import math
import sys
from collections.abc import Iterator, Mapping
from typing import TypeAlias

Sizes: TypeAlias = Mapping[int, int]
"""How many gates there are with each number of pins."""


def fault_sites(wires: int, sizes: Sizes) -> int:
    """The gate pins and the outputs: each can be stuck at 0 or at 1."""
    return wires + sum(pins * count for pins, count in sizes.items())


def cell_faults(sizes: Sizes) -> int:
    return sum(count << pins for pins, count in sizes.items())


def stuck_at_bounds(wires: int, depth: int, sizes: Sizes) -> dict[str, int]:
    """Proposition 3, by its parts."""
    return {
        "a": (1 << wires - 1) + 1,
        "b": depth + 2,
        "c": fault_sites(wires, sizes).bit_length() + 1,
    }


def cell_bounds(wires: int, sizes: Sizes) -> dict[str, int]:
    """Proposition 7, by its parts, and the tighter bound that iterates the proof of part c."""
    return {
        "a": (1 << wires) - (1 << wires - max(sizes, default=0)) + 1,
        "b": cell_faults(sizes) - sum(sizes.values()) + 1,
        "c": sum(_shares(patterns, ranks) for patterns, ranks in _ranked(sizes)),
        "iterated": iterated_bound(sizes),
    }


def iterated_bound(sizes: Sizes) -> int:
    """The vectors needed if each covers only what the proof of Proposition 7c promises.

    That is the sum of 2^-k over the open faults, rounded up. It is least when they all lie in the
    widest gates, and is then the number of gates that they fill. So the gates are emptied from the
    narrowest up, and the gate of rank i loses i faults to each vector.
    """
    vectors = ahead = 0  # `ahead` counts the faults already covered in the gates still to come
    for patterns, ranks in reversed(list(_ranked(sizes))):
        rank = ranks[-1]
        while rank in ranks:
            steps = _divided_up(patterns - ahead, rank)
            vectors += steps
            ahead += steps * rank
            emptied = min(ahead // patterns, rank - ranks.start + 1)
            ahead -= emptied * patterns
            rank -= emptied
    return vectors


def closed_form(sizes: Sizes) -> float | None:
    """The paper's estimate of the iterated bound, which is not itself a bound.

    It is derived for gates of one size, so all count as the widest. None if no float holds it.
    """
    pins = max(sizes, default=1)
    if pins > sys.float_info.max_exp - 8:
        return None
    share = 2.0**-pins
    return math.log1p(2 * sum(sizes.values()) / (1 - share)) / -math.log1p(-share)


def _ranked(sizes: Sizes) -> Iterator[tuple[int, range]]:
    """For each size 2^k, and the ranks that its gates take when the widest gate has rank 1."""
    first = 1
    for pins, count in sorted(sizes.items(), reverse=True):
        if count:
            yield 1 << pins, range(first, first + count)
            first += count


def _shares(patterns: int, ranks: range) -> int:
    """The sum of patterns / rank, each rounded up. From rank `patterns` on, every term is 1."""
    early = range(ranks.start, min(ranks.stop, patterns))
    return sum(_divided_up(patterns, rank) for rank in early) + len(ranks) - len(early)


def _divided_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
