"""How often to run each vector, where one shot shows a fault only by chance."""

import math
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal

from revsat.api.results.record import Record
from revsat.errors import counted
from revsat.faults.problem import Problem
from revsat.formats import Tests


def by_chance(problem: Problem) -> bool:
    return any(model.by_chance for model in problem.records)


def with_shots(
    record: Record, problem: Problem, deadline: float, tests: Tests | None = None
) -> Record:
    """The shots of the `tests` stand if they suffice. Otherwise it gets the fewest that do."""
    if not by_chance(problem):
        return record
    from revsat.engines.shots import Shots, fewest_shots, reached
    from revsat.faults.models.quantum import phase_only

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
        record = record.noting(
            f"With {counted(sum(shots.counts), 'shot')} in all, each "
            f"{'testable' if record.complete else 'detected'} fault is caught with confidence "
            f"{rounded_down(shots.confidence)}, assuming one fault and no noise"
        )
    if not shots.fewest:
        record = record.noting("Time ran out before those shots were proved the fewest")
    if gates := phase_only(problem.lists, problem.offsets, record.untestable.indices):
        record = record.noting(
            f"For {counted(gates, 'gate')} the loss changes at most a phase, "
            "which basis vectors cannot see"
        )
    return record


def rounded_down(chance: float) -> str:
    """With enough digits to tell it from 1."""
    if chance >= 1:
        return "1"
    digits = max(4, 2 - math.floor(math.log10(1 - chance)))
    return f"{Decimal(repr(chance)).quantize(Decimal(10) ** -digits, ROUND_DOWN):f}"
