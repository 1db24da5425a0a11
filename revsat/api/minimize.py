"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

from typing import Any

from revsat.api import arguments, declarations
from revsat.api.claims import admitted, shots_for
from revsat.api.declarations import Constant, Garbage
from revsat.api.result import Interrupted, Result
from revsat.faults.lazy_names import Names
from revsat.faults.models.by_name import QUANTUM, Models
from revsat.faults.problem import Problem
from revsat.formats.files.reading import FilePath
from revsat.portfolio.run import Progress, solve
from revsat.threads import now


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
    locate: bool = False,
    confidence: float = 0.99,
    dictionary: FilePath | None = None,
    max_wires: int = 8,
    progress: Progress | None = None,
) -> Result:
    """Find a complete test set, and make it smaller until it is proved minimal or time is up.

    `circuit` is a `Circuit`, a Qiskit circuit or a path. `model` is one fault model or several.
    `constant` maps wires or registers to bits and `garbage` names them; each implies its flag.
    With `locate` the responses also tell the faults apart, and `dictionary` is a file for each
    fault's responses. `confidence` is the least chance of catching a missing quantum gate.
    `max_wires` is the width of a sub-circuit for the method `decompose`.

    What the `time_limit` leaves open is undecided; but with a limit of 0, or a method that only
    constructs, a first set is always finished. `progress` is called often, with the size, the lower
    bound and the seconds so far. Ctrl-C raises `Interrupted`, which holds the best result.
    """
    constant, garbage = declarations.constants(constant), declarations.names(garbage)
    circuit, held, hidden = declarations.applied(
        circuit, hold_constants, ignore_garbage, constant, garbage
    )
    begun, limit = now(), arguments.seconds(time_limit)
    deadline = begun + limit
    seed, cores = arguments.whole_seed(seed), arguments.cores(jobs)
    max_wires, confidence = arguments.subcircuit_wires(max_wires), arguments.confidence(confidence)
    problem = admitted(Problem(circuit, model, held, hidden), locate, dictionary)
    search: dict[str, Any] = {"method": method, "seed": seed, "cores": cores, "progress": progress}
    search |= {"limit": limit, "begun": begun}
    located = None
    if locate:
        from revsat.locating.smallest import locating_set

        (best, bound, interrupted), located = locating_set(problem, **search)
    else:
        best, bound, interrupted = solve(problem, max_wires=max_wires, **search)
    vectors, outputs = best.vectors, best.outputs
    if QUANTUM in problem.models and not interrupted:
        from revsat.engines.shots import cheaper

        try:
            vectors = cheaper(problem, vectors, confidence, deadline, seed=seed)
        except KeyboardInterrupt:
            interrupted = True
        outputs = tuple(circuit.run(vectors))
    shots = shots_for(problem, vectors, best.untestable, confidence, 0 if interrupted else deadline)
    undecided = Names(problem, best.unresolved)
    result = Result(
        circuit=problem.circuit,
        models=problem.models,
        hold_constants=problem.hold_constants,
        ignore_garbage=problem.ignore_garbage,
        faults=problem.count,
        untestable=Names(problem, best.untestable),
        undetected=undecided,
        vectors=vectors,
        responses=tuple(problem.seen(outputs)),
        seconds=now() - begun,
        _bound=bound,
        _untestable=best.untestable,
        _undecided=undecided,
        _assumptions=declarations.assumed(problem, constant, garbage, locate),
        _located=located,
        **shots,
    )
    if interrupted:
        raise Interrupted(result)
    if dictionary is not None:
        from revsat.locating.dictionary import write_dictionary

        write_dictionary(dictionary, problem, vectors)
    return result
