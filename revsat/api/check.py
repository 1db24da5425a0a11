"""The coverage of anyone's vectors."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import add
from typing import Any

import numpy as np

from revsat.api import arguments, declarations
from revsat.api.claims import Claims, admitted, shots_for
from revsat.api.declarations import Constant, Garbage
from revsat.circuit import Circuit
from revsat.circuit.vectors import checked, differ
from revsat.errors import InputError, warn
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import Models, resolved
from revsat.faults.partly_seen import PartlySeen
from revsat.faults.problem import Faults, Problem
from revsat.formats import Tests
from revsat.formats.files.reading import FilePath
from revsat.formats.testsets.assumptions import Assumptions
from revsat.logic.bits import NONE, Indices, unpacked
from revsat.threads import awaited, now

_BLOCK = 1 << 22  # faults times vectors that are tabulated at a time
_REPORTED = 20  # wrong responses


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Coverage(Claims):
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
    _problem: Problem
    _missed: Indices
    _untestable: Indices
    _undecided: Indices
    _rows: tuple[str, ...]
    """What the problem takes for each vector: with its response, if some hide outputs."""
    _shown: tuple[str, ...]
    """The fault-free responses, with X also where the given ones have it."""

    @property
    def complete(self) -> bool:
        return not len(self._missed) and not self.confused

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
        trace, step = problem.trace(self._rows), _BLOCK // max(lanes, 64) + 1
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
            "hold_constants": self._problem.hold_constants,
            "ignore_garbage": self._problem.ignore_garbage,
            "complete": self.complete,
            "faults": self.faults,
            "detected": self.detected,
            "undetected": list(self.undetected),
            "untestable": list(self.untestable),
            "undecided": self.undecided,
            "responses": list(self.responses),
            "mismatches": list(self.mismatches),
            **self._optional_fields(),
            **(
                {} if self.given_confidence is None else {"given_confidence": self.given_confidence}
            ),
        }

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"{len(self._missed):,} missed"
        verdict += f", {len(self.confused):,} groups confused" if self.confused else ""
        return f"<Coverage: {self.detected:,} of {self.faults:,} faults detected, {verdict}>"


def check(
    circuit: Any,
    vectors: Iterable[str] | Tests,
    model: Models = "stuck-at",
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    locate: bool = False,
    confidence: float = 0.99,
    dictionary: FilePath | None = None,
    time_limit: float = 10,
) -> Coverage:
    """Find which faults the vectors detect. They may come from `read_tests`.

    A vector with a response detects only on the outputs that the response shows. The `time_limit`
    is for deciding whether the faults that the vectors miss can be detected at all, and with
    `locate` whether those that they confuse can be told apart.
    """
    deadline = now() + arguments.seconds(time_limit)
    confidence = arguments.confidence(confidence)
    problem, tests, assumptions = posed(
        circuit, vectors, model, hold_constants, ignore_garbage, constant, garbage, locate
    )
    coverage = coverage_of(admitted(problem, locate, dictionary), tests, assumptions, deadline)
    if dictionary is not None:
        from revsat.locating.dictionary import write_dictionary

        write_dictionary(dictionary, problem, coverage.vectors)
    return _with_shots(coverage, tests, confidence, deadline)


def posed(
    circuit: Any,
    vectors: Iterable[str] | Tests,
    model: Models,
    hold_constants: bool,
    ignore_garbage: bool,
    constant: Constant,
    garbage: Garbage,
    locate: bool,
) -> tuple[Problem, Tests, Assumptions]:
    """What is to be judged, with a warning if the tests were made for something else."""
    constant, garbage = declarations.constants(constant), declarations.names(garbage)
    circuit, held, hidden = declarations.applied(
        circuit, hold_constants, ignore_garbage, constant, garbage
    )
    tests = vectors if isinstance(vectors, Tests) else _bare(vectors, circuit)
    problem = _problem_for(tests, circuit, resolved(model), held, hidden)
    assumptions = declarations.assumed(problem, constant, garbage, locate)
    declarations.compare(tests, circuit, assumptions)
    return problem, tests, assumptions


def coverage_of(
    problem: Problem, tests: Tests, assumptions: Assumptions, deadline: float
) -> Coverage:
    vectors = problem.allowed(tests.vectors, tests.file or None, tests.lines)
    responses = tuple(problem.seen(problem.circuit.run(vectors)))
    shown = tuple(map(_as_shown, responses, tests.responses))
    rows = tuple(map(add, vectors, shown)) if isinstance(problem, PartlySeen) else vectors
    mismatches = _mismatches(tests, responses)
    missed = problem.missed(rows)
    untestable, undecided = _classified(problem, problem.doubtful(missed), deadline)
    located = None
    if "locate" in (assumptions.flags or ()):
        from revsat.locating.grading import graded

        located = graded(problem, vectors, untestable, deadline)
    return Coverage(
        vectors=vectors,
        responses=responses,
        mismatches=mismatches,
        undecided=len(undecided),
        _problem=problem,
        _missed=np.setdiff1d(missed, untestable, assume_unique=True),
        _untestable=untestable,
        _undecided=undecided,
        _assumptions=assumptions,
        _located=located,
        _rows=rows,
        _shown=shown,
    )


def _with_shots(coverage: Coverage, tests: Tests, confidence: float, deadline: float) -> Coverage:
    """The file's own shots stand if they suffice."""
    problem, vectors = coverage._problem, coverage.vectors
    fields = shots_for(problem, vectors, coverage._untestable, confidence, deadline)
    if fields and (given := tuple(filter(None, tests.shots))):
        from revsat.engines.shots import reached

        if len(given) < len(vectors):
            cause = "this vector has no shots, though others have; give them for all or for none"
            raise InputError(cause, tests.file, tests.lines[tests.shots.index(None)])
        chance = fields["given_confidence"] = reached(problem, vectors, given)
        if chance >= confidence:
            fields |= {"shots": given, "confidence": chance, "_fewest_shots": True}
    return replace(coverage, **fields)


def _bare(vectors: Iterable[str], circuit: Circuit) -> Tests:
    vectors = checked(vectors, circuit.width)
    return Tests(vectors, (None,) * len(vectors), (), "")


def _problem_for(
    tests: Tests, circuit: Circuit, models: Models, held: bool, hidden: bool
) -> Problem:
    checked(tests.vectors, circuit.width)  # the file may have been read for another circuit
    everything = "".join("X" if hidden and garbage else "0" for garbage in circuit.garbage)
    masks = {_as_shown(everything, response) for response in tests.responses}
    if masks <= {everything}:
        return Problem(circuit, models, held, hidden)
    return PartlySeen(circuit, models, held, hidden, list(masks))


def _as_shown(response: str, given: str | None) -> str:
    """The response, with X also where the given one has it."""
    if not given or "X" not in given:
        return response
    return "".join("X" if seen == "X" else bit for bit, seen in zip(response, given, strict=True))


def _mismatches(tests: Tests, responses: Sequence[str]) -> tuple[int, ...]:
    """They are reported here, so that no command that judges a file can overlook them."""
    pairs = enumerate(zip(tests.responses, responses, strict=True))
    found = tuple(index for index, (given, right) in pairs if given and differ(given, right))
    for index in found[:_REPORTED]:
        warn(
            f"{tests.file}, line {tests.lines[index]}: the response {tests.responses[index]} "
            f"differs from the fault-free {responses[index]}"
        )
    return found


def _classified(problem: Problem, faults: Indices, deadline: float) -> tuple[Indices, Indices]:
    """Those of the faults that no vector detects, and those that stay undecided."""
    if not len(faults):
        return NONE, NONE
    from revsat.engines.testability.completion import classified

    rng = np.random.default_rng(0)
    found = awaited(lambda left: classified(problem, faults, rng, deadline, left))
    return found.untestable, found.open
