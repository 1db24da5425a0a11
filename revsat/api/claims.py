"""What `minimize`, `check` and `compact` say alike: assumptions, classes of faults, and shots."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal
from typing import TYPE_CHECKING, Any

from revsat.errors import InputError, counted
from revsat.faults.models.by_name import QUANTUM, refuse_quantum
from revsat.faults.partly_seen import PartlySeen
from revsat.faults.problem import Problem
from revsat.formats.files.reading import FilePath
from revsat.formats.testsets.assumptions import Assumptions
from revsat.logic.bits import Indices

if TYPE_CHECKING:
    from revsat.locating.grading import Located


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Claims:
    shots: tuple[int, ...] | None = None
    """With missing quantum gates: how often to run each vector."""
    confidence: float | None = None
    """The least chance with which those shots catch a fault that the vectors can expose."""
    _assumptions: Assumptions = field(compare=False)
    _located: "Located | None" = None
    _phase_only: int = 0
    _fewest_shots: bool = field(default=True, compare=False)

    @property
    def locate(self) -> bool:
        return self._located is not None

    @property
    def classes(self) -> int | None:
        """With `locate`: of testable faults, no allowed vector telling apart two of one class."""
        return self._located.classes if self._located else None

    @property
    def confused(self) -> tuple[tuple[str, ...], ...]:
        """With `locate`: groups that these vectors do not tell apart, and not proved alike."""
        return self._located.confused if self._located else ()

    @property
    def _classes_in_words(self) -> str:
        return f"{self.classes:,} class{'' if self.classes == 1 else 'es'} of faults"

    def _optional_fields(self) -> dict[str, Any]:
        fields = self._assumptions.declarations()
        if self._located:
            fields |= self._located.to_json()
        if self.shots is not None:
            fields |= {"shots": list(self.shots), "confidence": self.confidence}
        return fields

    def _on_quantum_gates(self, complete: bool) -> Iterator[str]:
        if self.shots and self.confidence is not None:
            shots = counted(sum(self.shots), "shot")
            yield (
                f"With {shots} in all, each {'testable' if complete else 'detected'} fault is "
                f"caught with confidence {rounded_down(self.confidence)}, "
                "assuming one fault and no noise"
            )
        if not self._fewest_shots:
            yield "Time ran out before those shots were proved the fewest"
        if self._phase_only:
            gates = counted(self._phase_only, "gate")
            yield f"For {gates} the loss changes at most a phase, which basis vectors cannot see"


def admitted(problem: Problem, locate: bool, dictionary: FilePath | None = None) -> Problem:
    """The problem to work on, once it is known that what is asked of it can be served."""
    if not locate and dictionary is None:
        return problem
    from revsat.locating.dictionary import admit_dictionary
    from revsat.locating.faults import definite

    option = "--locate" if locate else "--dictionary"
    if QUANTUM in problem.models:
        refuse_quantum(QUANTUM, option)
    if isinstance(problem, PartlySeen):
        raise InputError(
            f"{option} needs every row to show the same outputs, but X hides some that are "
            "observed; declare those with --garbage, or give the vectors without responses"
        )
    if dictionary is not None:
        admit_dictionary(dictionary)
    located = definite(problem)
    return located if locate else problem


def shots_for(
    problem: Problem,
    vectors: Sequence[str],
    untestable: Indices,
    confidence: float,
    deadline: float,
) -> dict[str, Any]:
    """The fields of `Claims` that missing quantum gates fill."""
    if QUANTUM not in problem.models:
        return {}
    from revsat.engines.shots import fewest_shots
    from revsat.faults.models.quantum import phase_only

    shots = fewest_shots(problem, vectors, confidence, deadline)
    return {
        "shots": shots.counts,
        "confidence": shots.confidence,
        "_fewest_shots": shots.fewest,
        "_phase_only": phase_only(problem.lists, problem.offsets, untestable),
    }


def rounded_down(chance: float) -> str:
    """With enough digits to tell it from 1."""
    if chance >= 1:
        return "1"
    digits = max(4, 2 - math.floor(math.log10(1 - chance)))
    return f"{Decimal(repr(chance)).quantize(Decimal(10) ** -digits, ROUND_DOWN):f}"


def in_words(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
