"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from revsat.api.arguments import Search
from revsat.api.check import kept_vectors
from revsat.api.declarations import Constant, Garbage
from revsat.api.plans.building import loaded_any, planned
from revsat.api.plans.expressions import Named, Texts
from revsat.api.plans.problems import any_problem_of
from revsat.api.results.budgets import with_budget, with_extension
from revsat.api.results.curves import in_order, plot_features, save_plot, with_causes, with_curve
from revsat.api.results.files import dictionary_features, save_dictionary
from revsat.api.results.names import Names
from revsat.api.results.record import Record
from revsat.api.results.result import Interrupted, Result, result_of
from revsat.api.results.shots import by_chance, with_shots
from revsat.circuit import AnyCircuit
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.formats import Tests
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
    max_vectors: int | None = None,
    extend: Iterable[str] | Tests | FilePath | None = None,
    plot: FilePath | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find a complete test set, and make it smaller until it is proved minimal or time is up.

    `circuit` is a `Circuit`, a Qiskit circuit or a path. `model` is one fault model or several.
    `constant` maps wires or registers to bits and `garbage` names them; each implies its flag.
    With `locate` the responses also tell the faults apart, and `dictionary` is a file for each
    fault's responses. `confidence` is the least chance of catching a missing quantum gate.
    `max_wires` is the width of a sub-circuit for the method `decompose`.

    The vectors that detect the most come first, and `plot` is an SVG file for that curve. With
    `max_vectors` they are the most detecting set of that size. With `extend`, which is vectors or a
    test file, they are those and then the fewest that complete them.

    What the `time_limit` leaves open is undecided; but with a limit of 0, or a method that only
    constructs, a first set is always finished. `progress` is called often, with the size, the lower
    bound and the seconds so far. Ctrl-C raises `Interrupted`, which holds the best result.
    """
    declared = hold_constants, ignore_garbage, constant, garbage
    plan = planned(model, *declared, locate, confidence, noise, assume, let, register)
    search = Search.of(method, time_limit, seed, jobs, max_wires, max_vectors)
    features = dictionary_features(dictionary) + plot_features(plot)
    record = minimized(
        *loaded_any(circuit, plan), search, *features, extend=extend, progress=progress
    )
    if record.interrupted:
        raise Interrupted(result_of(record))
    if dictionary is not None:
        save_dictionary(record, dictionary)
    if plot is not None:
        save_plot(record, plot)
    return result_of(record)


def minimized(
    circuit: AnyCircuit,
    plan: Plan,
    search: Search,
    *features: str,
    extend: Iterable[str] | Tests | FilePath | None = None,
    progress: Progress | None = None,
) -> Record:
    """`features` are what else will be asked of the result, and is refused before the search."""
    begun = now()
    features += ("--max-vectors",) * bool(search.max_vectors) + ("--extend",) * (extend is not None)
    problem, deadline = any_problem_of(circuit, plan, *features), begun + search.time_limit
    run: dict[str, Any] = {"method": search.method, "seed": search.seed, "cores": search.cores}
    run |= {"limit": search.time_limit, "begun": begun, "progress": progress}
    located = budget = None
    given = () if extend is None else kept_vectors(extend, circuit, problem)
    if plan.locate and isinstance(problem, Problem):
        from revsat.locating.smallest import locating_set

        (best, bound, interrupted), located = locating_set(problem, **run)
    elif search.max_vectors:
        from revsat.coverage.run import within

        run["max_wires"] = search.max_wires
        (best, bound, interrupted), budget = within(problem, search.max_vectors, **run)
    elif extend is not None:
        from revsat.coverage.run import topped_up

        best, bound, interrupted = topped_up(problem, given, **run)
    elif isinstance(problem, Problem):
        best, bound, interrupted = solve(problem, max_wires=search.max_wires, **run)
    else:
        from revsat.measured.run import smallest_set

        best, bound, interrupted = smallest_set(problem, **run)
    vectors, outputs = best.vectors, best.outputs
    if budget:
        vectors, outputs = tuple(budget.vectors), tuple(circuit.run(budget.vectors))
    elif by_chance(problem) and not interrupted and extend is None:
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
    if budget:
        record = with_budget(record, problem, budget)
    if extend is not None:
        record = with_extension(record, len(given))
    record, deadline = in_order(record, problem, len(given)), 0 if interrupted else deadline
    record = with_curve(record, problem, record.vectors, features, search.seed)
    record = with_shots(with_causes(record, problem, deadline), problem, deadline)
    return replace(record, seconds=now() - begun)
