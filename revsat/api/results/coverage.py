"""What `check` returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from revsat.api.plans.problems import AnyProblem
from revsat.api.results.files import save_set
from revsat.api.results.presented import Presented, record_of
from revsat.api.results.record import Record
from revsat.faults.fault import Fault
from revsat.faults.problem import Faults
from revsat.formats.files.reading import FilePath
from revsat.logic.bits import unpacked

_BLOCK = 1 << 22  # faults times vectors that are tabulated at a time


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Coverage(Presented):
    """Each of the `faults` is `detected`, proved `untestable`, or `undetected`.

    `undecided` counts the undetected that were not shown in time to be testable either.
    `mismatches` are the indices of the vectors whose given response is not the fault-free one.
    `given_confidence` is what the shots of a test file reach. If that is too little, `shots` are
    the fewest that do suffice.
    """

    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    mismatches: tuple[int, ...]
    undecided: int
    given_confidence: float | None = None
    _problem: AnyProblem
    _rows: tuple[str, ...]

    @classmethod
    def of(cls, record: Record, problem: AnyProblem, rows: tuple[str, ...]) -> "Coverage":
        shared = "vectors", "responses", "mismatches", "shots", "confidence", "allowed_wrong"
        return cls(
            **{name: getattr(record, name) for name in shared},
            undecided=len(record.undecided),
            given_confidence=record.fields.get("given_confidence"),
            _record=record,
            _problem=problem,
            _rows=rows,
        )

    @property
    def models(self) -> tuple[str, ...]:
        return self._record.plan.models

    @property
    def faults(self) -> int:
        return self._record.faults

    @property
    def detected(self) -> int:
        return self._record.detected

    @cached_property
    def undetected(self) -> tuple[str, ...]:
        return tuple(self._record.undetected)

    @cached_property
    def untestable(self) -> tuple[str, ...]:
        return tuple(self._record.untestable)

    @property
    def missed(self) -> Sequence[Fault]:
        """The undetected faults themselves, for `inject` and `draw`."""
        return Faults(self._problem, self._record.undetected.indices)

    def detections(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Each fault's name, with the indices of the vectors that detect it."""
        problem, lanes = self._problem, len(self.vectors)
        trace, step = problem.trace(self._rows), _BLOCK // max(lanes, 64) + 1
        for first in range(0, problem.count, step):
            indices = np.arange(first, min(first + step, problem.count))
            table = unpacked(problem.detections(indices, trace), lanes)
            for name, row in zip(problem.names(indices), table, strict=True):
                yield name, tuple(row.nonzero()[0].tolist())

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return record_of(self).to_json()

    def save(self, path: FilePath) -> None:
        """Writes the vectors with their fault-free responses, as `Result.save` does."""
        save_set(record_of(self), path)

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"{len(self._record.undetected):,} missed"
        verdict += f", {len(self.confused):,} groups confused" if self.confused else ""
        return f"<Coverage: {self.detected:,} of {self.faults:,} faults detected, {verdict}>"
