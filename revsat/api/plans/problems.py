"""The problem that a plan makes of a circuit."""

from collections.abc import Collection

from revsat.api.plans.drawing import assumptions_of
from revsat.api.plans.refusals import DICTIONARY, HIDDEN_OUTPUTS, admit
from revsat.circuit import Circuit
from revsat.faults.partly_seen import PartlySeen
from revsat.faults.problem import Problem
from revsat.plan import Plan


def problem_of(
    circuit: Circuit, plan: Plan, *features: str, responses: Collection[str] = ()
) -> Problem:
    """`responses` are those that hide more outputs than the plan does, with any others."""
    admit(plan, *features, *[HIDDEN_OUTPUTS] * bool(responses))
    given = circuit, plan.chosen, plan.hold_constants, plan.ignore_garbage
    assumed = assumptions_of(circuit, plan) if plan.assume or plan.let or plan.register else None
    if responses:
        problem: Problem = PartlySeen(*given, list(responses), assumed)
    else:
        problem = Problem(*given, assumptions=assumed)
    if plan.locate or DICTIONARY in features:
        from revsat.locating.faults import comparable

        located = comparable(problem)  # which refuses too many faults, before any search
        return located if plan.locate else problem
    return problem
