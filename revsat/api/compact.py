"""The smallest subset of anyone's vectors that has their coverage."""

import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from revsat.api import arguments
from revsat.api.check import coverage_of
from revsat.api.result import Result
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.formats import Tests, as_circuit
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
    time_limit: float = 10,
) -> Result:
    """Keep the fewest of the vectors that still detect all that they do.

    The result's `smallest_subset` says that no smaller subset does. Its `minimal` says more: that
    the set is complete, and that no vectors at all make a smaller one.
    """
    circuit = as_circuit(circuit)
    begun = time.monotonic()
    deadline = begun + arguments.seconds(time_limit)
    problem = Problem(circuit, model, hold_constants, ignore_garbage)
    given = coverage_of(problem, vectors, deadline)
    missed = np.union1d(given._missed, given._untestable)
    subset, proved = compacted(problem, given.vectors, missed, deadline)
    bound = awaited(lambda _: quick_bound(problem, subset, missed))
    return Result(
        circuit=circuit,
        models=problem.models,
        hold_constants=bool(hold_constants),
        ignore_garbage=bool(ignore_garbage),
        faults=problem.count,
        untestable=given.untestable,
        undetected=given.undetected,
        vectors=tuple(subset),
        responses=tuple(problem.seen(circuit.run(subset))),
        seconds=time.monotonic() - begun,
        smallest_subset=proved,
        _bound=bound,
        _untestable=given._untestable,
    )
