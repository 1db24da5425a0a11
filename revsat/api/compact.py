"""The smallest subset of anyone's vectors that has their coverage."""

import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from revsat.api import arguments
from revsat.api.check import check
from revsat.api.declarations import Constant, Garbage
from revsat.api.result import Result
from revsat.errors import InputError
from revsat.faults.lazy_names import Names
from revsat.faults.models.by_name import Models
from revsat.formats import Tests, as_circuit
from revsat.formats.testsets.rows import NO_VECTORS
from revsat.portfolio.compaction import compacted
from revsat.portfolio.run import quick_bound
from revsat.threads import awaited


def compact(
    circuit: Any,
    vectors: Iterable[str] | Tests,
    model: Models = "stuck-at",
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    time_limit: float = 10,
) -> Result:
    """Keep the fewest of the vectors that still detect all that they do.

    The result's `smallest_subset` says that no smaller subset does. Its `minimal` says more: that
    the set is complete, and that no vectors at all make a smaller one.
    `mismatches` has the given vectors whose response is wrong, and each is reported in a warning.
    """
    circuit = as_circuit(circuit)
    begun = time.monotonic()
    deadline = begun + arguments.seconds(time_limit)
    given = check(
        circuit,
        vectors,
        model,
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        constant=constant,
        garbage=garbage,
        time_limit=time_limit,
    )
    if isinstance(vectors, Tests) and not given.vectors and not given.complete:
        raise InputError(NO_VECTORS, vectors.file)
    problem, missed = given._problem, np.union1d(given._missed, given._untestable)
    rows, proved = compacted(problem, given._rows, missed, deadline)
    place = {row: index for index, row in enumerate(given._rows)}
    subset = tuple(given.vectors[place[row]] for row in rows)
    bound = awaited(lambda _: quick_bound(problem, subset, missed))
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
        seconds=time.monotonic() - begun,
        smallest_subset=proved,
        mismatches=given.mismatches,
        _bound=bound,
        _untestable=given._untestable,
        _missed=Names(problem, np.setdiff1d(given._missed, given._undecided)),
        _undecided=Names(problem, given._undecided),
        _assumptions=given._assumptions,
    )
