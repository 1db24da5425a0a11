"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

import time
from collections.abc import Callable
from typing import Any

from revsat.api import arguments
from revsat.api.result import Interrupted, Result
from revsat.engines.background import started
from revsat.engines.methods import admit, construction
from revsat.engines.portfolio import Portfolio, Standing
from revsat.errors import InputError, warn
from revsat.faults.models import Models
from revsat.faults.problem import Problem
from revsat.formats import as_circuit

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
    progress: Callable[[int, int, float], object] | None = None,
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
    problem = Problem(circuit, model, hold_constants, ignore_garbage)
    admit(method, problem)
    portfolio = Portfolio(problem, method, seed, cores, limit, begun)
    run = started(lambda: portfolio.run(construction(method, problem, max_wires, seed, deadline)))
    run.add_done_callback(lambda _: portfolio.stop())
    try:
        while not portfolio.finished.is_set():
            portfolio.news.clear()
            pause = _TICK
            if best := portfolio.standing:
                if progress:
                    progress(len(best.vectors), best.bound.size, time.monotonic() - begun)
                if (pause := min(pause, deadline - time.monotonic())) <= 0:
                    break
            if not portfolio.finished.is_set():
                portfolio.news.wait(pause)
    except KeyboardInterrupt:
        if portfolio.standing is None:
            raise
        raise Interrupted(_result(problem, portfolio.standing, begun)) from None
    finally:
        portfolio.stop()
    if run.done() and (error := run.exception()):
        if portfolio.standing is None or isinstance(error, InputError):
            raise error
        warn(f"the search ended early ({str(error) or type(error).__name__})")
    for message in dict.fromkeys(portfolio.warnings):
        warn(message)
    assert portfolio.standing
    return _result(problem, portfolio.standing, begun)


def _result(problem: Problem, best: Standing, begun: float) -> Result:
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
        _bound=best.bound,
        _untestable=best.untestable,
    )
