"""The main job: the smallest complete test set that can be found in the time, and a lower bound."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from revsat.api.outputs import Outputs
from revsat.api.plans.arguments import Search
from revsat.api.plans.building import loaded_any, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.plans.expressions import Named, Texts
from revsat.api.plans.problems import AnyProblem, any_problem_of
from revsat.api.results.curves import in_order, with_causes, with_curve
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
from revsat.portfolio.run import Outcome, Progress, solve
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
    outputs = Outputs(plot, dictionary=dictionary)
    outputs.check()
    circuit, plan = loaded_any(circuit, plan)
    record = minimized(circuit, plan, search, *outputs.features, extend=extend, progress=progress)
    if record.interrupted:
        raise Interrupted(result_of(record))
    outputs.save(record)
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
    features += (*search.features, *["--extend"] * (extend is not None))
    problem, deadline = any_problem_of(circuit, plan, *features), begun + search.time_limit
    run: dict[str, Any] = {"method": search.method, "seed": search.seed, "cores": search.cores}
    run |= {"limit": search.time_limit, "begun": begun, "progress": progress}
    given: tuple[str, ...] = ()
    if search.max_vectors:
        record = _within(problem, plan, search.max_vectors, run | {"max_wires": search.max_wires})
    elif extend is not None:
        from revsat.api.results.budgets import with_extension
        from revsat.api.results.grading import kept_vectors
        from revsat.coverage.run import topped_up

        given = kept_vectors(extend, circuit, problem)
        record = with_extension(
            _record(problem, plan, topped_up(problem, given, **run)), len(given)
        )
    else:
        record = _smallest(problem, plan, search, run)
    record, deadline = in_order(record, problem, len(given)), 0 if record.interrupted else deadline
    record = with_curve(record, problem, record.vectors, features, search.seed)
    record = with_shots(with_causes(record, problem, deadline), problem, deadline)
    return replace(record, seconds=now() - begun)


def _smallest(problem: AnyProblem, plan: Plan, search: Search, run: dict[str, Any]) -> Record:
    if not isinstance(problem, Problem):
        from revsat.measured.run import smallest_set

        return _record(problem, plan, smallest_set(problem, **run))
    if plan.locate:
        from revsat.locating.smallest import locating_set

        outcome, located = locating_set(problem, **run)
        return replace(_record(problem, plan, outcome), located=located)
    record = _record(problem, plan, solve(problem, max_wires=search.max_wires, **run))
    if record.interrupted or not by_chance(problem):
        return record
    from revsat.engines.shots import cheaper

    try:
        deadline = run["begun"] + search.time_limit
        vectors = cheaper(problem, record.vectors, plan.confidence, deadline, seed=search.seed)
    except KeyboardInterrupt:
        return replace(record, interrupted=True)
    return _with_vectors(record, problem, vectors)


def _within(problem: AnyProblem, plan: Plan, size: int, run: dict[str, Any]) -> Record:
    from revsat.api.results.budgets import with_budget
    from revsat.coverage.run import within

    outcome, budget = within(problem, size, **run)
    record = _with_vectors(_record(problem, plan, outcome), problem, budget.vectors)
    return with_budget(record, problem, budget)


def _record(problem: AnyProblem, plan: Plan, outcome: Outcome) -> Record:
    best, bound, interrupted = outcome
    undecided = Names(problem.names, best.unresolved)
    return Record(
        circuit=problem.circuit,
        plan=plan,
        faults=problem.count,
        vectors=best.vectors,
        responses=tuple(problem.seen(best.outputs)),
        untestable=undecided.only(best.untestable),
        undetected=undecided,
        undecided=undecided,
        bound=bound,
        interrupted=interrupted,
    )


def _with_vectors(record: Record, problem: AnyProblem, vectors: Sequence[str]) -> Record:
    responses = problem.seen(record.circuit.run(vectors))
    return replace(record, vectors=tuple(vectors), responses=tuple(responses))
