"""The coverage of anyone's vectors."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from revsat.api import arguments
from revsat.circuit.vectors import differ
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Faults, Problem
from revsat.formats import Tests, as_circuit
from revsat.logic.bits import NONE, Indices, unpacked
from revsat.threads import awaited

_BLOCK = 1 << 22  # faults times vectors that are tabulated at a time


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Coverage:
    """Each of the `faults` is `detected`, proved `untestable`, or `undetected`.

    `undecided` counts the undetected that were not shown in time to be testable either.
    `mismatches` are the indices of the vectors whose given response is not the fault-free one.
    """

    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    mismatches: tuple[int, ...]
    undecided: int
    _problem: Problem
    _missed: Indices
    _untestable: Indices

    @property
    def complete(self) -> bool:
        return not len(self._missed)

    @property
    def models(self) -> tuple[str, ...]:
        return self._problem.models

    @property
    def faults(self) -> int:
        return self._problem.count

    @property
    def detected(self) -> int:
        return self.faults - len(self._missed) - len(self._untestable)

    @cached_property
    def undetected(self) -> tuple[str, ...]:
        return self._problem.names(self._missed)

    @cached_property
    def untestable(self) -> tuple[str, ...]:
        return self._problem.names(self._untestable)

    @property
    def missed(self) -> Sequence[Fault]:
        """The undetected faults themselves, for `inject` and `draw`."""
        return Faults(self._problem, self._missed)

    def detections(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Each fault's name, with the indices of the vectors that detect it."""
        problem, lanes = self._problem, len(self.vectors)
        trace, step = problem.trace(self.vectors), _BLOCK // max(lanes, 64) + 1
        for first in range(0, problem.count, step):
            indices = np.arange(first, min(first + step, problem.count))
            table = unpacked(problem.detections(indices, trace), lanes)
            for name, row in zip(problem.names(indices), table, strict=True):
                yield name, tuple(row.nonzero()[0].tolist())

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "version": 1,
            "circuit": self._problem.circuit.name,
            "models": list(self.models),
            "complete": self.complete,
            "faults": self.faults,
            "detected": self.detected,
            "undetected": list(self.undetected),
            "untestable": list(self.untestable),
            "undecided": self.undecided,
            "responses": list(self.responses),
            "mismatches": list(self.mismatches),
        }

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"{len(self._missed):,} missed"
        return f"<Coverage: {self.detected:,} of {self.faults:,} faults detected, {verdict}>"


def check(
    circuit: Any,
    vectors: Iterable[str] | Tests,
    model: Models = "stuck-at",
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    time_limit: float = 10,
) -> Coverage:
    """Find which faults the vectors detect. They may come from `read_tests`.

    The `time_limit` is for deciding whether the faults that they miss can be detected at all.
    """
    deadline = time.monotonic() + arguments.seconds(time_limit)
    problem = Problem(as_circuit(circuit), model, hold_constants, ignore_garbage)
    return coverage_of(problem, vectors, deadline)


def coverage_of(problem: Problem, tests: Iterable[str] | Tests, deadline: float) -> Coverage:
    if isinstance(tests, Tests):
        vectors, given = problem.allowed(tests.vectors, tests.file, tests.lines), tests.responses
    else:
        vectors, given = problem.allowed(tests), ()
    missed = problem.missed(vectors)
    untestable, undecided = _untestable(problem, problem.doubtful(missed), deadline)
    responses = problem.seen(problem.circuit.run(vectors))
    pairs = enumerate(zip(given, responses, strict=False))
    return Coverage(
        vectors=vectors,
        responses=tuple(responses),
        mismatches=tuple(index for index, (a, b) in pairs if a and differ(a, b)),
        undecided=undecided,
        _problem=problem,
        _missed=np.setdiff1d(missed, untestable, assume_unique=True),
        _untestable=untestable,
    )


def _untestable(problem: Problem, faults: Indices, deadline: float) -> tuple[Indices, int]:
    """Those of the faults that no vector detects, and how many stay undecided."""
    if not len(faults):
        return NONE, 0
    from revsat.engines.testability.completion import classified

    rng = np.random.default_rng(0)
    found = awaited(lambda left: classified(problem, faults, rng, deadline, left))
    return found.untestable, len(found.open)
