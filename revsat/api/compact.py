"""Static compaction: the smallest subset of anyone's vectors that has their coverage."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from revsat.api.outputs import Outputs
from revsat.api.plans import arguments
from revsat.api.plans.building import loaded_any, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.plans.expressions import Named, Texts
from revsat.api.results.budgets import best_subset
from revsat.api.results.curves import with_curve
from revsat.api.results.grading import Grading, as_tests, graded
from revsat.api.results.record import Record
from revsat.api.results.result import Result, result_of
from revsat.api.results.shots import by_chance, with_shots
from revsat.circuit import AnyCircuit
from revsat.engines.findings import Bound
from revsat.errors import InputError
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.formats import Tests
from revsat.formats.files.reading import FilePath
from revsat.formats.testsets.rows import NO_VECTORS
from revsat.plan import Plan
from revsat.portfolio.compaction import compacted
from revsat.portfolio.report import step
from revsat.portfolio.run import quick_bound
from revsat.threads import awaited, now


def compact(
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
    noise: float | None = None,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
    time_limit: float = 10,
    max_vectors: int | None = None,
    plot: FilePath | None = None,
) -> Result:
    """Keep the fewest of the vectors that still detect all that they do, or `locate` as much.

    The result's `smallest_subset` says that no smaller subset does. Its `minimal` says more: that
    the set is complete, and that no vectors at all make a smaller one.
    `mismatches` has the given vectors whose response is wrong, and each is reported in a warning.
    With `max_vectors`, it keeps the most detecting subset of that size.
    """
    declared = hold_constants, ignore_garbage, constant, garbage
    plan = planned(model, *declared, locate, confidence, noise, assume, let, register)
    outputs = Outputs(plot)
    outputs.check()
    record = subset_of(
        *loaded_any(circuit, plan), vectors, time_limit, max_vectors, *outputs.features
    )
    outputs.save(record)
    return result_of(record)


def subset_of(
    circuit: AnyCircuit,
    plan: Plan,
    vectors: Iterable[str] | Tests,
    time_limit: float,
    max_vectors: int | None = None,
    *features: str,
) -> Record:
    begun, size = now(), arguments.budget(max_vectors)
    deadline, tests = begun + arguments.seconds(time_limit), as_tests(vectors, circuit)
    given = graded(circuit, plan, tests, deadline, *features, *["--max-vectors"] * bool(size))
    record, problem = given.record, given.problem
    if tests.file and not record.vectors and not record.complete:
        raise InputError(NO_VECTORS, tests.file)
    step(begun, "[compaction]")
    rows, proved, bound = _smallest(given, (now() + deadline) / 2 if size else deadline)
    step(begun, f"size {len(rows):,}, bound {bound.size:,}")
    record = replace(record, bound=bound)
    if size:
        record, rows, proved = best_subset(
            record, problem, given.rows, rows, proved, size, deadline
        )
    elif by_chance(problem):
        from revsat.engines.shots import cheaper

        rows = cheaper(problem, rows, plan.confidence, deadline, among=record.vectors)
    place = {row: index for index, row in enumerate(given.rows)}
    record = replace(
        record,
        vectors=tuple(record.vectors[place[row]] for row in rows),
        responses=tuple(given.shown[place[row]] for row in rows),
        smallest_subset=proved,
    )
    record = with_shots(with_curve(record, problem, rows, features), problem, deadline)
    return replace(record, seconds=now() - begun)


def _smallest(given: Grading, deadline: float) -> tuple[Sequence[str], bool, Bound]:
    """The rows to keep, whether no fewer would do, and a bound for any vectors that do as much."""
    record, problem = given.record, given.problem
    missed = np.union1d(record.undetected.indices, record.untestable.indices)
    if record.plan.locate and isinstance(problem, Problem):
        from revsat.locating.smallest import locating_subset

        return locating_subset(problem, record.vectors, missed, deadline)
    rows, proved = compacted(problem, given.rows, missed, deadline)
    subset = [row[: problem.circuit.width] for row in rows]
    return rows, proved, awaited(lambda _: quick_bound(problem, subset, missed))
