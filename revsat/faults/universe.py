"""The fault universe: the faults of several models, numbered from 0, one model after another."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from revsat.faults.fault import Fault
from revsat.faults.models.fault_list import FaultList
from revsat.logic.bits import Indices


class Universe:
    def __init__(self, lists: Sequence[FaultList]) -> None:
        self.lists = lists
        *self.offsets, self.count = accumulate((part.count for part in lists), initial=0)

    def __iter__(self) -> Iterator[tuple[FaultList, int]]:
        return zip(self.lists, self.offsets, strict=True)

    def locate(self, index: int) -> tuple[FaultList, int]:
        """A fault's list, and its number there."""
        part = bisect_right(self.offsets, index) - 1
        return self.lists[part], index - self.offsets[part]

    def fault(self, index: int) -> Fault:
        part, rank = self.locate(index)
        return part.fault(rank)

    def shares(self, indices: Indices) -> Iterator[tuple[FaultList, int, NDArray[np.bool_]]]:
        """Each model's list and offset, and which of these faults are its own."""
        for part, offset in self:
            yield part, offset, (offset <= indices) & (indices < offset + part.count)

    def names(self, indices: Indices) -> tuple[str, ...]:
        names = np.empty(len(indices), object)
        for part, offset, own in self.shares(indices):
            names[own] = part.names(indices[own] - offset)
        return tuple(names.tolist())


class Faults(Sequence[Fault]):
    """Some of the faults that anything numbers, made as they are asked for."""

    def __init__(self, owner: Any, indices: Indices | range) -> None:
        self._owner, self._indices = owner, indices

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        return f"<{len(self):,} faults>"

    @overload
    def __getitem__(self, at: int) -> Fault: ...
    @overload
    def __getitem__(self, at: slice) -> "Faults": ...
    def __getitem__(self, at: int | slice) -> "Fault | Faults":
        if isinstance(at, slice):
            return Faults(self._owner, self._indices[at])
        fault: Fault = self._owner.fault(int(self._indices[at]))
        return fault
