"""Runs that end otherwise than with a minimal set: within a budget, or on top of given vectors."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from revsat.coverage.budget import Budget, admit
from revsat.coverage.curve import gains, has_curve
from revsat.coverage.extension import Remaining
from revsat.engines.findings import Bound
from revsat.errors import InputError, counted
from revsat.faults.targets import Targets
from revsat.measured.problem import MeasuredProblem
from revsat.measured.run import smallest_set
from revsat.portfolio.run import Outcome, solve
from revsat.threads import now

_OPENING = 1e-3  # seconds, for a first set and nothing more
_NEARLY = 0.95  # of the faults, from which a complete set may well fit the budget
_NOTHING = "the given vectors are all kept"

# Shares of the time that is left.
_MEASURED, _FIRST_SEARCH, _PORTFOLIO = 0.6, 0.4, 0.5


def within(
    problem: Targets, size: int, *, limit: float, begun: float, **run: Any
) -> tuple[Outcome, Budget]:
    """The best vectors, and what is known of a complete set. The keywords are those of `solve`.

    The portfolio gets time only to decide faults, or where the vectors may detect them all.
    """
    admit(problem)
    deadline, may_detect = begun + limit, None
    if isinstance(problem, MeasuredProblem):
        outcome = smallest_set(problem, limit=_MEASURED * limit, begun=begun, **run)
        may_detect = problem.may_detect if problem.mixed.sampled else None
    else:
        outcome = solve(problem, limit=min(limit, _OPENING), begun=now(), **run)
    budget = Budget(problem, size, outcome.best.vectors, run["seed"], may_detect=may_detect)
    budget.learn(outcome.best.untestable, outcome.bound.size)

    def known() -> int:
        return problem.count - len(outcome.best.excused)

    def resumed(share: float) -> Outcome:
        start, seconds = outcome.best, share * (deadline - now())
        if seconds <= 0 or outcome.interrupted or isinstance(problem, MeasuredProblem):
            return outcome
        if not len(start.unresolved) and budget.detected == known():
            outputs = problem.outputs(problem.trace(budget.vectors))
            start = replace(start, vectors=tuple(budget.vectors), outputs=tuple(outputs))
        found = solve(problem, start=start, bound=outcome.bound, limit=seconds, **run)
        budget.draw_on(found.best.vectors)
        budget.learn(found.best.untestable, found.bound.size)
        return found

    try:
        if len(outcome.best.unresolved):
            outcome = resumed(_PORTFOLIO)
        if not outcome.interrupted:
            budget.search(now() + _FIRST_SEARCH * (deadline - now()))
        if budget.most >= known() > budget.detected >= _NEARLY * known():
            outcome = resumed(_PORTFOLIO)
        if not outcome.interrupted:
            budget.search(deadline)
        if budget.detected >= known() and len(budget.vectors) > outcome.bound.size:
            outcome = resumed(1)
    except KeyboardInterrupt:
        outcome = outcome._replace(interrupted=True)
    return outcome, budget


def topped_up(problem: Targets, given: Sequence[str], **run: Any) -> Outcome:
    """As `solve`, for sets that begin with the given vectors."""
    if (method := run["method"]) in ("decompose", "levels"):
        raise InputError(f"--extend cannot serve the method {method}; use the method auto")
    remaining = Remaining(problem, given)
    if isinstance(problem, MeasuredProblem):
        best, bound, interrupted = smallest_set(problem, targets=remaining, **run)
    else:
        best, bound, interrupted = solve(remaining, **run)
    added = list(best.vectors)
    if len(added) > bound.size and has_curve(problem):
        useful = gains(problem, [*given, *added])[len(given) :]  # a hurried set has idle vectors
        added = [vector for vector, gain in zip(added, useful, strict=True) if gain]
    vectors = (*given, *added)
    outputs = tuple(
        output for trace in problem.traces(vectors) for output in problem.outputs(trace)
    )
    reason = f"beside the {counted(len(given), 'given vector')}, {bound.reason}"
    whole = Bound(len(given) + bound.size, bound.argument, reason if bound.size else _NOTHING)
    return Outcome(replace(best, vectors=vectors, outputs=outputs), whole, interrupted)
