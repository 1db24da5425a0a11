"""How often to run each vector, where a shot shows a fault only by chance, or may be noisy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeGuard

from revsat.api.plans.problems import AnyProblem
from revsat.api.results.percent import rounded_down
from revsat.api.results.record import Record
from revsat.errors import counted
from revsat.faults.problem import Problem
from revsat.formats import Tests


def by_chance(problem: AnyProblem) -> TypeGuard[Problem]:
    """Whether it has missing quantum gates."""
    return isinstance(problem, Problem) and any(model.by_chance for model in problem.records)


def with_shots(
    record: Record,
    problem: AnyProblem,
    deadline: float,
    tests: Tests | None = None,
    rows: Sequence[str] | None = None,
) -> Record:
    """The shots of the `tests` stand if they suffice. `rows` are for a problem that takes those."""
    if not isinstance(problem, Problem):
        from revsat.api.results.measured import with_findings

        return with_findings(record, problem, deadline, tests)
    if record.is_noisy(tests):
        from revsat.api.results.noise import against_noise
        from revsat.engines.shots import tables

        certain = None
        if not all(model.by_chance for model in problem.records):
            certain = tables.of_classical_faults(problem, rows or record.vectors)
        record = against_noise(
            record, tables.of_quantum_gates(problem, record.vectors), certain, tests
        )
    elif by_chance(problem):
        record = _without_noise(record, problem, deadline, tests)
    if not by_chance(problem):
        return record
    from revsat.faults.models.quantum import phase_only

    if gates := phase_only(problem.lists, problem.offsets, record.untestable.indices):
        record = record.noting(
            f"For {counted(gates, 'gate')} the loss changes at most a phase, "
            "which basis vectors cannot see"
        )
    return record


def _without_noise(
    record: Record, problem: Problem, deadline: float, tests: Tests | None
) -> Record:
    from revsat.engines.shots import Shots, fewest_shots, reached

    shots, wanted = None, record.plan.confidence
    if tests and (given := tests.counted_shots()):
        chance = reached(problem, record.vectors, given)
        record = record.noting(given_confidence=chance)
        if chance >= wanted:
            shots = Shots(given, chance, True)
        else:
            reach = f"those in the file reach a confidence of {rounded_down(chance)} only"
            record = record.objecting(f"Too few shots: {reach}")
    shots = shots or fewest_shots(problem, record.vectors, wanted, deadline)
    record = replace(record, shots=shots.counts, confidence=shots.confidence)
    if shots.counts:
        record = record.promising(shots.counts, shots.confidence)
    if not shots.fewest:
        record = record.noting("Time ran out before those shots were proved the fewest")
    return record
