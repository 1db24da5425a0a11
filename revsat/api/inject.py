"""A circuit's faults, and what it answers with some of them in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from revsat.api.plans.building import loaded, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.plans.problems import problem_of
from revsat.api.results.grading import as_tests
from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.injection import faulty_output
from revsat.faults.models.by_name import Models
from revsat.faults.naming import named_fault
from revsat.faults.problem import Faults
from revsat.formats import Tests
from revsat.plan import Plan


def list_faults(
    circuit: Any,
    model: Models = "stuck-at",
    *,
    ignore_garbage: bool = False,
    garbage: Garbage = None,
) -> Sequence[Fault]:
    """Every single fault. With garbage ignored, a cell fault counts once for each wrong answer."""
    plan = planned(model, ignore_garbage=ignore_garbage, garbage=garbage)
    problem = problem_of(*loaded(circuit, plan, job="inject"))
    return Faults(problem, range(problem.count))


def inject(
    circuit: Any,
    faults: Fault | str | Iterable[Fault | str],
    vectors: Iterable[str] | Tests,
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
) -> list[str]:
    """The outputs of the circuit with all these faults in it at once, X where they are ignored.

    A fault of a built-in model may be given by its name, with or without the `(line N)`.
    """
    plan = planned("stuck-at", hold_constants, ignore_garbage, constant, garbage)
    return injected(*loaded(circuit, plan, job="inject"), faults, vectors)


def injected(
    circuit: Circuit,
    plan: Plan,
    faults: Fault | str | Iterable[Fault | str],
    vectors: Iterable[str] | Tests,
) -> list[str]:
    """Of the plan, only the allowed inputs and the observed outputs matter."""
    given = faults if isinstance(faults, Iterable) and not isinstance(faults, str) else [faults]
    present, tests = [_fault(circuit, fault) for fault in given], as_tests(vectors, circuit)
    driven = replace(plan, chosen=("stuck-at",), ignore_garbage=False, locate=False)
    vectors = tests.vectors
    if driven.given:  # else every vector is allowed, and no netlist need be built to say so
        vectors = problem_of(circuit, driven, "inject").allowed(vectors, tests.file, tests.lines)
    outputs = [faulty_output(circuit, present, vector) for vector in vectors]
    if not plan.ignore_garbage:
        return outputs
    return [
        "".join("X" if hidden else bit for bit, hidden in zip(bits, circuit.garbage, strict=True))
        for bits in outputs
    ]


def _fault(circuit: Circuit, fault: object) -> Fault:
    if isinstance(fault, str):
        return named_fault(circuit, fault)
    if not isinstance(fault, Fault):
        raise InputError(f"inject takes names, or faults as from list_faults, not {fault!r:.80}")
    return fault
