"""The question whether some number of vectors suffice, as a formula for any SAT solver."""

from collections.abc import Iterator
from numbers import Integral
from typing import Any

from revsat import limits
from revsat.api.minimize import minimized
from revsat.api.plans.arguments import Search, seconds
from revsat.api.plans.building import loaded, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.results.record import Record
from revsat.certificates.verifier import formulas
from revsat.certificates.verifier.subject import Subject
from revsat.engines.findings import Bound
from revsat.errors import InputError
from revsat.faults.models.by_name import Models


def cnf(
    circuit: Any,
    size: int,
    model: Models = "stuck-at",
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    time_limit: float = 10,
) -> str:
    """DIMACS text that is satisfiable exactly when `size` vectors detect every testable fault.

    With w wires, variable j*w + i + 1 is wire i of vector j, both counted from 0. The `time_limit`
    is for finding the untestable faults, which the formula must leave out.
    """
    if not isinstance(size, Integral) or not 0 <= size <= limits.VECTORS:
        raise InputError(f"the size must be from 0 to {limits.VECTORS:,} vectors, not {size!r}")
    plan = planned(model, hold_constants, ignore_garbage, constant, garbage)
    circuit, plan = loaded(circuit, plan, job="cnf")
    subject = Subject(circuit, plan.models, plan.hold_constants, plan.ignore_garbage)
    name, width = subject.circuit.name, subject.circuit.width
    if subject.count > limits.CNF_FAULTS:
        raise InputError(
            f"it has more faults than the limit of {limits.CNF_FAULTS:,} in a formula; "
            "take the circuit in parts, or use another model",
            name,
        )
    first = minimized(circuit, plan, Search("greedy", seconds(time_limit)))
    if not first.complete:
        raise InputError(
            f"the formula must leave out the untestable faults, but {len(first.undetected):,} "
            "could not be decided in time; give a longer time limit",
            name,
        )
    leading = (first.bound or Bound.none()).faults.tolist()[:size]
    apart = {*leading, *first.untestable.indices.tolist()}
    faults = leading + [index for index in range(subject.count) if index not in apart]
    try:
        clauses = formulas.suffices(formulas.conditions(subject, faults), size, len(leading))
    except InputError as error:
        raise InputError(error.cause, name) from None
    comments = _comments(first, size, [subject.fault(index).name for index in leading])
    # Names are escaped, since a line break in one would end its comment.
    header = "".join(f"c {ascii(comment)[1:-1]}\n" for comment in comments)
    return header + formulas.dimacs(clauses, size * width)


def _comments(first: Record, size: int, leading: list[str]) -> Iterator[str]:
    circuit, plan = first.circuit, first.plan
    yield f"Satisfiable exactly when {circuit.name} has a complete set of size {size}."
    yield f"models: {' '.join(plan.models)}"
    yield f"constants: {'held' if plan.hold_constants else 'driven'}"
    yield f"garbage: {'ignored' if plan.ignore_garbage else 'observed'}"
    if circuit.declared:
        pairs = list(zip(circuit.wires, circuit.constants, circuit.garbage, strict=True))
        yield f"constant inputs: {' '.join(f'{w}={bit}' for w, bit, _ in pairs if bit is not None)}"
        yield f"garbage outputs: {' '.join(wire for wire, _, garbage in pairs if garbage)}"
    yield f"faults: {first.faults}, of which {len(first.untestable)} are untestable and left out"
    yield f"wires: {' '.join(circuit.wires)}"
    for number in range(1, size + 1):
        last = number * circuit.width
        yield f"vector {number}: variables {last - circuit.width + 1} to {last}, one for each wire"
    for number, name in enumerate(leading, 1):
        yield f"order: one of the vectors 1 to {number} detects {name}"
