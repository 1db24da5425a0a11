"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

from dataclasses import replace
from typing import Any

from revsat.api.arguments import Search
from revsat.api.declarations import Constant, Garbage
from revsat.api.plans.building import loaded, planned
from revsat.api.plans.expressions import Named, Texts
from revsat.api.plans.problems import problem_of
from revsat.api.results.files import dictionary_features, save_dictionary
from revsat.api.results.names import Names
from revsat.api.results.record import Record
from revsat.api.results.result import Interrupted, Result, result_of
from revsat.api.results.shots import by_chance, with_shots
from revsat.circuit import Circuit
from revsat.faults.models.by_name import Models
from revsat.formats.files.reading import FilePath
from revsat.plan import Plan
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
    noise: float | None = None,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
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
    declared = hold_constants, ignore_garbage, constant, garbage
    plan = planned(model, *declared, locate, confidence, noise, assume, let, register)
    search = Search.of(method, time_limit, seed, jobs, max_wires)
    features = dictionary_features(dictionary)
    record = minimized(*loaded(circuit, plan), search, *features, progress=progress)
    if record.interrupted:
        raise Interrupted(result_of(record))
    if dictionary is not None:
        save_dictionary(record, dictionary)
    return result_of(record)


def minimized(
    circuit: Circuit, plan: Plan, search: Search, *features: str, progress: Progress | None = None
) -> Record:
    """`features` are what else will be asked of the result, and is refused before the search."""
    begun = now()
    problem, deadline = problem_of(circuit, plan, *features), begun + search.time_limit
    run: dict[str, Any] = {"method": search.method, "seed": search.seed, "cores": search.cores}
    run |= {"limit": search.time_limit, "begun": begun, "progress": progress}
    located = None
    if plan.locate:
        from revsat.locating.smallest import locating_set

        (best, bound, interrupted), located = locating_set(problem, **run)
    else:
        best, bound, interrupted = solve(problem, max_wires=search.max_wires, **run)
    vectors, outputs = best.vectors, best.outputs
    if by_chance(problem) and not interrupted:
        from revsat.engines.shots import cheaper

        try:
            vectors = cheaper(problem, vectors, plan.confidence, deadline, seed=search.seed)
        except KeyboardInterrupt:
            interrupted = True
        outputs = tuple(circuit.run(vectors))
    undecided = Names(problem.names, best.unresolved)
    record = Record(
        circuit=circuit,
        plan=plan,
        faults=problem.count,
        vectors=vectors,
        responses=tuple(problem.seen(outputs)),
        untestable=undecided.only(best.untestable),
        undetected=undecided,
        undecided=undecided,
        bound=bound,
        located=located,
        interrupted=interrupted,
    )
    record = with_shots(record, problem, 0 if interrupted else deadline)
    return replace(record, seconds=now() - begun)
