"""The problem that a plan makes of a circuit."""

from collections.abc import Collection
from typing import TYPE_CHECKING, TypeAlias

from revsat.api.plans.refusals import DICTIONARY, HIDDEN_OUTPUTS, MEASURED, admit
from revsat.circuit import AnyCircuit, Circuit, MeasuredCircuit
from revsat.errors import InputError, in_words
from revsat.faults.problem import Problem
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.measured.problem import MeasuredProblem

AnyProblem: TypeAlias = "Problem | MeasuredProblem"


def any_problem_of(circuit: AnyCircuit, plan: Plan, *features: str) -> AnyProblem:
    if isinstance(circuit, Circuit):
        return problem_of(circuit, plan, *features)
    return measured_problem_of(circuit, plan, *features)


def measured_problem_of(circuit: MeasuredCircuit, plan: Plan, *features: str) -> "MeasuredProblem":
    from revsat.api.plans.drawing import assumptions_of
    from revsat.measured.faults import MODELS
    from revsat.measured.problem import MeasuredProblem

    admit(plan, MEASURED, *features)
    for model in (name for name in plan.models if name not in MODELS):
        cause = f"the model {model} cannot serve {MEASURED}, whose models are {in_words([*MODELS])}"
        raise InputError(cause, circuit.name)
    return MeasuredProblem(circuit, plan.models, assumptions_of(circuit, plan))


def problem_of(
    circuit: Circuit, plan: Plan, *features: str, responses: Collection[str] = ()
) -> Problem:
    """`responses` are those that hide more outputs than the plan does, with any others."""
    admit(plan, *features, *[HIDDEN_OUTPUTS] * bool(responses))
    given = circuit, plan.chosen, plan.hold_constants, plan.ignore_garbage
    assumed = None
    if plan.assume or plan.let or plan.register:
        from revsat.api.plans.drawing import assumptions_of

        assumed = assumptions_of(circuit, plan)
    if responses:
        from revsat.faults.partly_seen import PartlySeen

        problem: Problem = PartlySeen(*given, list(responses), assumed)
    else:
        problem = Problem(*given, assumptions=assumed)
    if plan.locate or DICTIONARY in features:
        from revsat.locating.faults import comparable

        located = comparable(problem)  # which refuses too many faults, before any search
        return located if plan.locate else problem
    return problem
