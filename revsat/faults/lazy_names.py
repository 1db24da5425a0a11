"""The names of faults, made when they are asked for: millions would outlast any time limit."""

from collections.abc import Iterator, Sequence
from typing import Any, overload

from revsat.faults.problem import Problem
from revsat.logic.bits import Indices


class Names(Sequence[str]):
    def __init__(self, problem: Problem, indices: Indices) -> None:
        self._problem, self._indices = problem, indices

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[str]:
        return iter(self._problem.names(self._indices))

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> tuple[str, ...]: ...
    def __getitem__(self, at: int | slice) -> str | tuple[str, ...]:
        if isinstance(at, slice):
            return self._problem.names(self._indices[at])
        return self._problem.fault(int(self._indices[at])).name

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the names, and not the whole problem."""
        return tuple, (tuple(self),)


class NamesField:
    """A field of a dataclass that may be given `Names`, and is a tuple when it is read.

    `vars(instance)` has it as it stands, for a count or the first few.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, names: Sequence[str]) -> None:
        vars(instance)[self._name] = names

    def __get__(self, instance: object, owner: type | None = None) -> tuple[str, ...]:
        if instance is None:
            return ()  # the default
        names = vars(instance)[self._name] = tuple(vars(instance)[self._name])
        return names
