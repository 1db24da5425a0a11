"""The classes of a problem's faults, and which of them some vectors confuse."""

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from revsat.diagnosis.classes import Classes
from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.responses import numbered
from revsat.faults.problem import Problem
from revsat.logic.bits import Indices, bits_of
from revsat.threads import awaited, now, with_grace

T = TypeVar("T")


@dataclass(frozen=True)
class Located:
    """The testable faults fall into so many `classes`, and `alike` has those of several faults.

    Each group in `confused` has the same responses, and is not proved to be one class. Unless they
    are `settled`, time ran out: some of these may be alike, and the classes then fewer.
    """

    classes: int
    confused: tuple[tuple[str, ...], ...]
    settled: bool
    alike: tuple[Indices, ...] = field(compare=False, repr=False)

    def to_json(self) -> dict[str, Any]:
        confused = [list(group) for group in self.confused]
        return {"locate": True, "classes": self.classes, "confused": confused}


def graded(
    problem: Problem, vectors: Sequence[str], untestable: Indices, deadline: float
) -> Located:
    sorting = Sorting(problem, vectors, untestable)
    labels = sorting.labels()
    sorting.settle(deadline)
    return sorting.located(labels)


class Sorting:
    """All faults but the `omitted`, on their way into classes. These vectors are tried first."""

    def __init__(self, problem: Problem, vectors: Sequence[str], omitted: Indices) -> None:
        self._problem = problem
        self._numbers = np.delete(np.arange(problem.count), omitted)
        equivalents = problem.equivalents(self._numbers)
        self._distinct, self._places = np.unique(equivalents, return_inverse=True)
        self._faulty = numbered(problem, self._distinct)
        self.classes = Classes(problem, self._faulty, Inputs(problem, vectors))
        for _ in self.classes.refine(bits_of(vectors, problem.circuit.width)):
            pass
        self._slices, self._busy = self.classes.sort(), threading.Lock()

    def settle(self, deadline: float) -> None:
        """Sorts on until the deadline. Ctrl-C waits for the slice, so that what is known holds."""
        deadline = with_grace(deadline)

        def work(left: Callable[[], bool]) -> None:
            with self._busy:
                for _ in self._slices:
                    if left() or now() > deadline:
                        break

        try:
            awaited(work)
        finally:
            with self._busy:
                pass

    def labels(self) -> list[int]:
        """They are equal for the faults that nothing has told apart so far."""
        return [self.classes.label(place) for place in range(len(self._distinct))]

    def signatures(self, vectors: Sequence[str]) -> list[int]:
        """Labels that are equal for the faults that these vectors do not tell apart."""
        found = self._faulty.signatures(
            np.arange(len(self._distinct)), self._problem.trace(vectors)
        )
        return list(found.tolist())

    def members(self) -> Indices:
        """One fault with each label."""
        return self._distinct[np.sort(np.unique(self.labels(), return_index=True)[1])]

    def located(self, labels: Sequence[int]) -> Located:
        """What holds of vectors that tell apart just the faults with different labels."""
        places, numbers = self._places.tolist(), self._numbers
        leaders = [self.classes.leader(place) for place in places]
        classes = grouped(range(len(places)), leaders)
        together = grouped(range(len(places)), (labels[place] for place in places))
        confused = (group for group in together if len({leaders[each] for each in group}) > 1)
        return Located(
            classes=len(classes),
            confused=tuple(self._problem.names(numbers[group]) for group in confused),
            settled=self.classes.settled,
            alike=tuple(numbers[group] for group in classes if len(group) > 1),
        )


def grouped(items: Iterable[T], keys: Iterable[Hashable]) -> list[list[T]]:
    """The items that share each key, in the order in which they come."""
    groups: dict[Hashable, list[T]] = {}
    for item, key in zip(items, keys, strict=True):
        groups.setdefault(key, []).append(item)
    return list(groups.values())
