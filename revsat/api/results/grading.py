"""Fault simulation of given vectors, and their responses against the fault-free ones."""

import os
from collections.abc import Iterable, Sequence
from operator import add
from typing import NamedTuple

import numpy as np

from revsat.api.plans.building import compare
from revsat.api.plans.problems import AnyProblem, measured_problem_of, problem_of
from revsat.api.results.curves import with_causes
from revsat.api.results.names import Names
from revsat.api.results.record import Record
from revsat.circuit import AnyCircuit, MeasuredCircuit
from revsat.circuit.vectors import checked, differ
from revsat.errors import counted, warn
from revsat.faults.partly_seen import PartlySeen
from revsat.faults.problem import Problem
from revsat.formats import Tests, read_tests
from revsat.formats.files.reading import FilePath
from revsat.logic.bits import NONE, Indices
from revsat.plan import Plan
from revsat.portfolio.report import step
from revsat.threads import awaited, now

_REPORTED = 20  # wrong responses


class Grading(NamedTuple):
    """`shown` has the fault-free responses, with X also where the given ones have it."""

    record: Record
    problem: AnyProblem
    rows: tuple[str, ...]
    shown: tuple[str, ...]


def graded(
    circuit: AnyCircuit, plan: Plan, tests: Tests, deadline: float, *features: str
) -> Grading:
    """Fault simulation of the tests, with a warning if they were made for something else."""
    begun = now()
    step(begun, f"[fault simulation] {counted(len(tests.vectors), 'vector')}")
    if isinstance(circuit, MeasuredCircuit):
        from revsat.api.results import measured

        found = measured_problem_of(circuit, plan, *features)
        compare(tests, circuit, plan)
        record = with_causes(measured.graded(found, plan, tests, deadline), found, deadline)
        return Grading(record, found, record.vectors, record.responses)
    everything = "".join("X" if plan.ignore_garbage and g else "0" for g in circuit.garbage)
    masks = {_as_shown(everything, response) for response in tests.responses}
    problem = problem_of(circuit, plan, *features, responses=masks if masks - {everything} else ())
    compare(tests, circuit, plan)
    vectors = problem.allowed(tests.vectors, tests.file or None, tests.lines)
    responses = tuple(problem.seen(circuit.run(vectors)))
    shown = tuple(map(_as_shown, responses, tests.responses))
    rows = tuple(map(add, vectors, shown)) if isinstance(problem, PartlySeen) else vectors
    mismatches = _mismatches(tests, responses)
    missed = problem.missed(rows)
    step(begun, f"[deciding] {len(missed):,} of {counted(problem.count, 'fault')} missed")
    untestable, undecided = _classified(problem, problem.doubtful(missed), deadline)
    step(begun, f"{len(untestable):,} untestable, {len(undecided):,} undecided")
    located = None
    if plan.locate:
        from revsat.locating import grading

        located = grading.graded(problem, vectors, untestable, deadline)
    record = Record(
        circuit=circuit,
        plan=plan,
        faults=problem.count,
        vectors=vectors,
        responses=responses,
        untestable=Names(problem.names, untestable),
        undetected=Names(problem.names, np.setdiff1d(missed, untestable, assume_unique=True)),
        undecided=Names(problem.names, undecided),
        located=located,
        mismatches=mismatches,
    )
    return Grading(with_causes(record, problem, deadline), problem, rows, shown)


def as_tests(vectors: Iterable[str] | Tests, circuit: AnyCircuit) -> Tests:
    if isinstance(vectors, Tests):
        checked(vectors.vectors, circuit.width)  # the file may have been read for another circuit
        return vectors
    vectors = checked(vectors, circuit.width)
    return Tests(vectors, (None,) * len(vectors), (), "")


def kept_vectors(
    given: Iterable[str] | Tests | FilePath, circuit: AnyCircuit, problem: AnyProblem
) -> tuple[str, ...]:
    """The vectors to extend. Their responses may be of an older design, so those only warn."""
    if isinstance(given, str | os.PathLike):
        given = read_tests(given, circuit)
    tests = as_tests(given, circuit)
    vectors = problem.allowed(tests.vectors, tests.file or None, tests.lines)
    if any(tests.responses):
        _mismatches(tests, problem.seen(circuit.run(vectors)))
    return vectors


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
