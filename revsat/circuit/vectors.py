"""Vectors, and their bit-sliced form.

A vector is a string of 0 and 1 whose character i is wire i. Bit-sliced, a list of vectors is one
integer a wire, whose bit j (its *lane* j) belongs to vector j.
"""

from collections.abc import Iterable, Sequence

from revsat.errors import InputError


def checked(vectors: Iterable[str], width: int) -> tuple[str, ...]:
    """The vectors, once each is known to be `width` bits."""
    if isinstance(vectors, str):
        raise InputError(f"expected a list of vectors, not the one string {vectors[:80]!r}")
    if not isinstance(vectors, Iterable):
        raise InputError(
            f"expected a list of vectors, as from result.vectors or read_tests, not {vectors!r:.80}"
        )
    vectors = tuple(vectors)
    for number, vector in enumerate(vectors, 1):
        if not isinstance(vector, str) or vector.strip("01"):
            raise InputError(f"vector {number} must be a string of 0 and 1, not {vector!r:.80}")
        if len(vector) != width:
            raise InputError(
                f"vector {number} has {len(vector)} bits, but the circuit has {width} wires"
            )
    return vectors


def sliced(vectors: Sequence[str], width: int) -> list[int]:
    text = "".join(reversed(vectors))
    return [int(text[wire::width] or "0", 2) for wire in range(width)]


def unsliced(slices: Sequence[int], count: int) -> list[str]:
    mask = (1 << count) - 1
    text = "".join(f"{value & mask:0{count}b}"[::-1] for value in slices)
    return [text[lane::count] for lane in range(count)]


def every_assignment(width: int) -> list[int]:
    """All 2^width vectors, bit-sliced: wire i holds bit i of the lane's number."""
    slices: list[int] = []
    for wire in range(width):
        lanes = 1 << wire
        slices = [value | value << lanes for value in slices] + [((1 << lanes) - 1) << lanes]
    return slices


def differ(response: str, expected: str) -> bool:
    """Whether two responses disagree on an output for which neither has X."""
    return any(a != b and "X" not in (a, b) for a, b in zip(response, expected, strict=True))
