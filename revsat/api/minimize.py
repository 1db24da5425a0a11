"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

import time
from typing import Any

from revsat.api import arguments, declarations
from revsat.api.declarations import Constant, Garbage
from revsat.api.result import Interrupted, Result
from revsat.faults.lazy_names import Names
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.portfolio.run import Progress, solve


def minimize(
    circuit: Any,
    model: Models = "stuck-at",
    *,
    method: str = "auto",
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    max_wires: int = 8,
    progress: Progress | None = None,
) -> Result:
    """Find a complete test set, and make it smaller until it is proved minimal or time is up.

    `circuit` is a `Circuit`, a Qiskit circuit or a path. `model` is one fault model or several.
    `constant` maps wires or registers to bits and `garbage` names them; each implies its flag.
    A first set is always finished, whatever the `time_limit`. `max_wires` is the width of a
    sub-circuit for the method `decompose`. `progress` is called often, with the size, the lower
    bound and the seconds so far. Ctrl-C raises `Interrupted`, which holds the best result.
    """
    constant, garbage = declarations.constants(constant), declarations.names(garbage)
    circuit, held, hidden = declarations.applied(
        circuit, hold_constants, ignore_garbage, constant, garbage
    )
    begun = time.monotonic()
    limit = arguments.seconds(time_limit)
    seed, cores = arguments.whole_seed(seed), arguments.cores(jobs)
    max_wires = arguments.subcircuit_wires(max_wires)
    problem = Problem(circuit, model, held, hidden)
    best, bound, interrupted = solve(
        problem,
        limit=limit - (time.monotonic() - begun),
        method=method,
        seed=seed,
        cores=cores,
        max_wires=max_wires,
        progress=progress,
    )
    undecided = Names(problem, best.unresolved)
    result = Result(
        circuit=problem.circuit,
        models=problem.models,
        hold_constants=problem.hold_constants,
        ignore_garbage=problem.ignore_garbage,
        faults=problem.count,
        untestable=Names(problem, best.untestable),
        undetected=undecided,
        vectors=best.vectors,
        responses=tuple(problem.seen(best.outputs)),
        seconds=time.monotonic() - begun,
        _bound=bound,
        _untestable=best.untestable,
        _undecided=undecided,
        _assumptions=declarations.assumed(problem, constant, garbage),
    )
    if interrupted:
        raise Interrupted(result)
    return result
