"""A diagram as rows and columns, ready to be drawn in any medium. Each row is a wire."""

import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, TypeVar

T = TypeVar("T")


class Box(NamedTuple):
    """One ASCII sign in a box."""

    sign: str


Pin: TypeAlias = Literal["control", "negative", "target", "swap"] | Box

Stroke: TypeAlias = Mapping[int, Pin]
"""Pins by row, joined by one vertical line."""


@dataclass(frozen=True)
class GateColumn:
    """One gate, with the rows on which it is marked. Only a Peres gate has two strokes.

    A measurement or the like is drawn as a gate, but has no number.
    """

    number: str
    strokes: Sequence[Stroke]
    marked: Collection[int]


@dataclass(frozen=True)
class SiteColumn:
    """Fault sites by row, and whether each is marked."""

    sites: Mapping[int, bool]


@dataclass(frozen=True)
class ValueColumn:
    """The values, by row, that wires have from here on."""

    values: Mapping[int, int]


@dataclass(frozen=True)
class LevelColumn:
    level: int


Column: TypeAlias = GateColumn | SiteColumn | ValueColumn | LevelColumn


@dataclass(frozen=True)
class Figure:
    """Labels for both ends of each row, and columns in groups that a line break must not split."""

    wires: Sequence[str]
    left: Sequence[str]
    right: Sequence[str]
    groups: Sequence[Sequence[Column]]
    notes: Sequence[str]

    def folded(
        self, breadth: Callable[[Column], int], room: int
    ) -> Iterator[tuple[Sequence[str], list[Column], Sequence[str]]]:
        """The columns in parts that fit the room, each between its left and right labels."""
        parts = wrapped(self.groups, lambda group: sum(map(breadth, group)), room)
        for number, part in enumerate(parts, 1):
            left = self.left if number == 1 else self.wires
            right = self.right if number == len(parts) else ["..."] * len(self.wires)
            yield left, [column for group in part for column in group], right


def wrapped(items: Sequence[T], breadth: Callable[[T], int], room: float) -> list[list[T]]:
    """The items in parts that fit the room. The last is no gate, and stays with the one before."""
    parts: list[list[T]] = [[]]
    used = 0
    for joined in [*([item] for item in items[:-2]), items[-2:]]:
        needed = sum(map(breadth, joined))
        if used and used + needed > room:
            parts.append([])
            used = 0
        parts[-1] += joined
        used += needed
    return parts


def cells(text: str) -> int:
    """How wide the text is in a fixed-width font: a CJK sign takes two cells, an accent none."""
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)
