"""The names of faults, made when they are asked for: millions would outlast any time limit."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, overload

from revsat.logic.bits import Indices


class Names(Sequence[str]):
    """Those of the faults with these `indices`."""

    def __init__(self, name: Callable[[Indices], Sequence[str]], indices: Indices) -> None:
        self._name, self.indices = name, indices

    def __len__(self) -> int:
        return len(self.indices)

    def __iter__(self) -> Iterator[str]:
        return iter(self[:])

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> tuple[str, ...]: ...
    def __getitem__(self, at: int | slice) -> str | tuple[str, ...]:
        if isinstance(at, slice):
            return tuple(self._name(self.indices[at]))
        return self._name(self.indices[[at]])[0]

    def only(self, indices: Indices) -> "Names":
        return Names(self._name, indices)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the names, and not the whole problem."""
        known = dict(zip(self.indices.tolist(), self, strict=True))
        return Names, (partial(_looked_up, known), self.indices)


def _looked_up(known: dict[int, str], indices: Indices) -> list[str]:
    return [known[index] for index in indices.tolist()]


class NamesField:
    """A field of a dataclass that may be given `Names`, and is a tuple when it is read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, names: Sequence[str]) -> None:
        vars(instance)[self._name] = names

    def __get__(self, instance: object, owner: type | None = None) -> tuple[str, ...]:
        if instance is None:
            return ()  # the default
        names = vars(instance)[self._name] = tuple(vars(instance)[self._name])
        return names
