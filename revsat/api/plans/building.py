"""Builds a plan, applies it to a circuit, and compares it with the one that a file records."""

from dataclasses import replace
from typing import Any

from revsat.api.plans import arguments, declarations
from revsat.api.plans.expressions import Named, Texts, named, texts
from revsat.api.plans.refusals import admit
from revsat.circuit import AnyCircuit, Circuit, MeasuredCircuit, declared
from revsat.errors import InputError, warn
from revsat.faults.models.by_name import Models, resolved
from revsat.formats import Tests, as_circuit
from revsat.formats.files.source import brief
from revsat.plan import CONFIDENCE, Plan

_OPTIONS_SHOWN = 200  # characters


def planned(
    model: Models = "stuck-at",
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: declarations.Constant = None,
    garbage: declarations.Garbage = None,
    locate: bool = False,
    confidence: float = CONFIDENCE,
    noise: float | None = None,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
) -> Plan:
    """The plan that the public keywords ask for, if it can be served."""
    plan = Plan(
        chosen=resolved(model),
        hold_constants=bool(hold_constants),
        ignore_garbage=bool(ignore_garbage),
        locate=bool(locate),
        constants=declarations.constants(constant),
        garbage=declarations.names(garbage),
        register=named(register, "--register"),
        let=named(let, "--let"),
        assume=texts(assume, "--assume"),
        confidence=arguments.confidence(confidence),
        noise=None if noise is None else arguments.noise(noise),
    )
    admit(plan)
    return plan


def loaded_any(circuit: Any, plan: Plan, format: str | None = None) -> tuple[AnyCircuit, Plan]:
    """The circuit with the plan's declarations, and the plan with the flags that they imply."""
    given = plan.hold_constants, plan.ignore_garbage, plan.constants, plan.garbage
    circuit, held, hidden = declarations.applied(circuit, *given, format)
    if isinstance(circuit, MeasuredCircuit):
        held |= any(value is not None for value in circuit.constants)
    return circuit, replace(plan, hold_constants=held, ignore_garbage=hidden)


def loaded(
    circuit: Any, plan: Plan, format: str | None = None, *, job: str
) -> tuple[Circuit, Plan]:
    """The same for a job that takes no measured circuit."""
    circuit, plan = loaded_any(circuit, plan, format)
    return as_circuit(circuit, job), plan


def compare(tests: Tests, circuit: AnyCircuit, plan: Plan) -> None:
    """Warns if the file says that it was made under another plan."""
    made = tests.assumptions
    if made and not (set(made.models) == set(plan.models) and _alike(made, plan, circuit)):
        before, after = (brief(each.options, _OPTIONS_SHOWN) for each in (made, plan))
        warn(f"{tests.file} was made with `{before}`, but is judged here with `{after}`")


def _alike(made: Plan, plan: Plan, circuit: AnyCircuit) -> bool:
    """A register's name and those of its wires declare the same. Shots are graded on their own."""

    if made.models_only or made.given == plan.given:
        return True
    blank = replace(circuit, constants=(None,) * circuit.width, garbage=(False,) * circuit.width)

    def meaning(each: Plan) -> object:
        marked = declared(blank, each.constants, each.garbage)
        apart = dict.fromkeys(["constants", "garbage", "confidence"])
        return marked.constants, marked.garbage, each.given | apart

    try:
        return meaning(made) == meaning(plan)
    except InputError:
        return False
