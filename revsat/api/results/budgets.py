"""What a record says of a budget of vectors, and of a set that was topped up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from revsat.api.results.record import Record
from revsat.coverage.budget import Budget, admit
from revsat.engines.findings import Bound
from revsat.errors import counted
from revsat.faults.targets import Targets
from revsat.logic.bits import without


def with_budget(record: Record, problem: Targets, budget: Budget, among: bool = False) -> Record:
    """What the budget's vectors miss, and how good they are. The caller puts them in the record."""
    vectors, most = budget.vectors, budget.most
    missed = without(problem.missed(vectors), record.untestable.indices)
    record = replace(
        record,
        undetected=record.undetected.only(missed),
        undecided=record.undecided.only(np.intersect1d(record.undecided.indices, missed)),
    )
    is_best = record.detected >= most
    if len(record.missed):  # a bound for complete sets would not hold for these
        record = replace(record, bound=_as_many(len(vectors), is_best and not among))
    size = f"{budget.size:,} of the given vectors" if among else counted(budget.size, "vector")
    verb = "detects" if budget.size == 1 else "detect"
    limit = "" if is_best else f" than {most:,}"
    found = f"{counted(record.detected, 'fault')} detected"
    found += " without noise" * bool(record.plan.noise) + ", proved best" * is_best
    return replace(record, features=("--max-vectors",)).noting(
        f"{found}: no {size} {verb} more{limit}",
        max_vectors=budget.size,
        detected=record.detected,
        most_detectable=most,
    )


def best_subset(
    record: Record,
    problem: Targets,
    rows: Sequence[str],
    compacted: Sequence[str],
    is_smallest: bool,
    size: int,
    deadline: float,
) -> tuple[Record, list[str], bool]:
    """The record and the rows of a budget among given rows, and whether fewer would detect less."""
    admit(problem)
    budget = Budget(problem, size, rows, among=True)
    budget.learn(np.union1d(record.undetected.indices, record.untestable.indices))
    if len(compacted) <= size:
        budget.offer(compacted)
    else:
        budget.search(deadline)
    is_smallest = is_smallest if budget.detected == record.detected else budget.proved
    kept = set(budget.vectors)
    chosen = [row for row in dict.fromkeys(rows) if row in kept]
    return with_budget(record, problem, budget, among=True), chosen, is_smallest


def _as_many(size: int, is_best: bool) -> Bound:
    if is_best:  # with fewer, one more vector would detect more than the best
        return Bound(size, "counting", "fewer vectors detect fewer faults")
    return Bound(min(size, 1), "counting", "there is a fault to detect")


def with_extension(record: Record, given: int) -> Record:
    added = len(record.vectors) - given
    kept = f"{counted(added, 'vector')} added to the {given:,} given"
    record = replace(record, features=("--extend",))
    return record.noting(f"{kept}; the bound is for sets that hold those", added=added)
