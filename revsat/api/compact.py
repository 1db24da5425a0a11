"""The smallest subset of anyone's vectors that has their coverage."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from revsat.api import arguments
from revsat.api.check import Coverage, coverage_of, posed
from revsat.api.claims import admitted, shots_for
from revsat.api.declarations import Constant, Garbage
from revsat.api.result import Result
from revsat.engines.findings import Bound
from revsat.errors import InputError
from revsat.faults.lazy_names import Names
from revsat.faults.models.by_name import QUANTUM, Models
from revsat.formats import Tests, as_circuit
from revsat.formats.testsets.rows import NO_VECTORS
from revsat.portfolio.compaction import compacted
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
    time_limit: float = 10,
) -> Result:
    """Keep the fewest of the vectors that still detect all that they do, or `locate` as much.

    The result's `smallest_subset` says that no smaller subset does. Its `minimal` says more: that
    the set is complete, and that no vectors at all make a smaller one.
    `mismatches` has the given vectors whose response is wrong, and each is reported in a warning.
    """
    circuit = as_circuit(circuit)
    begun = now()
    deadline = begun + arguments.seconds(time_limit)
    confidence = arguments.confidence(confidence)
    problem, tests, assumptions = posed(
        circuit, vectors, model, hold_constants, ignore_garbage, constant, garbage, locate
    )
    problem = admitted(problem, locate)
    given = coverage_of(problem, tests, assumptions, deadline)
    if tests.file and not given.vectors and not given.complete:
        raise InputError(NO_VECTORS, tests.file)
    rows, proved, bound = _smallest(given, deadline)
    if QUANTUM in problem.models:
        from revsat.engines.shots import cheaper

        rows = cheaper(problem, rows, confidence, deadline, among=given.vectors)
    place = {row: index for index, row in enumerate(given._rows)}
    subset = tuple(given.vectors[place[row]] for row in rows)
    shots = shots_for(problem, subset, given._untestable, confidence, deadline)
    return Result(
        circuit=problem.circuit,
        models=problem.models,
        hold_constants=problem.hold_constants,
        ignore_garbage=problem.ignore_garbage,
        faults=problem.count,
        untestable=Names(problem, given._untestable),
        undetected=Names(problem, given._missed),
        vectors=subset,
        responses=tuple(given._shown[place[row]] for row in rows),
        seconds=now() - begun,
        smallest_subset=proved,
        mismatches=given.mismatches,
        _bound=bound,
        _untestable=given._untestable,
        _missed=Names(problem, np.setdiff1d(given._missed, given._undecided)),
        _undecided=Names(problem, given._undecided),
        _assumptions=assumptions,
        _located=given._located,
        **shots,
    )


def _smallest(given: Coverage, deadline: float) -> tuple[Sequence[str], bool, Bound]:
    """The rows to keep, whether no fewer would do, and a bound for any vectors that do as much."""
    problem, missed = given._problem, np.union1d(given._missed, given._untestable)
    if given.locate:
        from revsat.locating.smallest import locating_subset

        return locating_subset(problem, given.vectors, missed, deadline)
    rows, proved = compacted(problem, given._rows, missed, deadline)
    subset = [row[: problem.circuit.width] for row in rows]
    return rows, proved, awaited(lambda _: quick_bound(problem, subset, missed))
