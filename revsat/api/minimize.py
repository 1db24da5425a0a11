"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

import time
from collections.abc import Callable
from typing import Any, TypeAlias

from revsat.api import arguments
from revsat.api.result import Interrupted, Result
from revsat.errors import warn
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.formats import as_circuit
from revsat.portfolio.methods import admit, construction
from revsat.portfolio.referee import Referee
from revsat.portfolio.run import Portfolio
from revsat.threads import started

Progress: TypeAlias = Callable[[int, int, float], object]

_TICK = 0.1  # seconds between calls of `progress` while nothing changes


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
    max_wires: int = 8,
    progress: Progress | None = None,
) -> Result:
    """Find a complete test set, and make it smaller until it is proved minimal or time is up.

    `circuit` is a `Circuit`, a Qiskit circuit or a path. `model` is one fault model or several.
    A first set is always finished, whatever the `time_limit`. `max_wires` is the width of a
    sub-circuit for the method `decompose`. `progress` is called often, with the size, the lower
    bound and the seconds so far. Ctrl-C raises `Interrupted`, which holds the best result.
    """
    circuit = as_circuit(circuit)
    begun = time.monotonic()
    limit = arguments.seconds(time_limit)
    deadline = begun + limit
    seed, cores = arguments.whole_seed(seed), arguments.cores(jobs)
    problem = Problem(circuit, model, bool(hold_constants), bool(ignore_garbage))
    admit(method, problem)
    portfolio = Portfolio(problem, method, seed, cores, limit)
    run = started(
        lambda: portfolio.run(construction(method, problem, max_wires, seed, deadline), deadline)
    )
    run.add_done_callback(lambda _: portfolio.stop())
    try:
        _watch(portfolio, begun, deadline, progress)
    except KeyboardInterrupt:
        if portfolio.referee is None:
            raise
        raise Interrupted(_result(problem, portfolio.referee, begun)) from None
    finally:
        portfolio.stop()
    if run.done() and (error := run.exception()):
        if portfolio.referee is None:
            raise error
        warn(f"the search ended early ({str(error) or type(error).__name__})")
    for message in dict.fromkeys(portfolio.warnings):
        warn(message)
    assert portfolio.referee
    return _result(problem, portfolio.referee, begun)


def _watch(portfolio: Portfolio, begun: float, deadline: float, progress: Progress | None) -> None:
    """Returns when the run is over, or when the deadline has passed and there is a set."""
    while True:
        portfolio.news.clear()
        pause, referee = _TICK, portfolio.referee
        if referee:
            if progress:
                progress(len(referee.best.vectors), referee.bound.size, time.monotonic() - begun)
            pause = 0 if referee.over else min(pause, deadline - time.monotonic())
        if portfolio.stopped or pause <= 0:
            return
        portfolio.news.wait(pause)


def _result(problem: Problem, referee: Referee, begun: float) -> Result:
    best, bound = referee.best, referee.bound
    return Result(
        circuit=problem.circuit,
        models=problem.models,
        hold_constants=problem.hold_constants,
        ignore_garbage=problem.ignore_garbage,
        faults=problem.count,
        untestable=problem.names(best.untestable),
        undetected=problem.names(best.unresolved),
        vectors=best.vectors,
        responses=tuple(problem.seen(best.outputs)),
        seconds=time.monotonic() - begun,
        _bound=bound,
        _untestable=best.untestable,
    )
