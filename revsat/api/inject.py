"""A circuit's faults, and what it answers with some of them in it."""

from collections.abc import Iterable, Sequence
from typing import Any

from revsat.api import declarations
from revsat.api.declarations import Garbage
from revsat.circuit import Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.injection import faulty_output
from revsat.faults.models.by_name import QUANTUM, Models, refuse_quantum
from revsat.faults.naming import named_fault
from revsat.faults.problem import Faults, Problem
from revsat.formats import Tests


def list_faults(
    circuit: Any,
    model: Models = "stuck-at",
    *,
    ignore_garbage: bool = False,
    garbage: Garbage = None,
) -> Sequence[Fault]:
    """Every single fault. With garbage ignored, a cell fault counts once for each wrong answer."""
    circuit, _, hidden = declarations.applied(circuit, False, ignore_garbage, None, garbage)
    problem = Problem(circuit, model, ignore_garbage=hidden)
    return Faults(problem, range(problem.count))


def inject(
    circuit: Any,
    faults: Fault | str | Iterable[Fault | str],
    vectors: Iterable[str] | Tests,
    *,
    ignore_garbage: bool = False,
    garbage: Garbage = None,
) -> list[str]:
    """The outputs of the circuit with all these faults in it at once, X where they are ignored.

    A fault of a built-in model may be given by its name, with or without the `(line N)`.
    """
    circuit, _, ignore_garbage = declarations.applied(circuit, False, ignore_garbage, None, garbage)
    given = faults if isinstance(faults, Iterable) and not isinstance(faults, str) else [faults]
    present = [_fault(circuit, fault) for fault in given]
    vectors = checked(vectors.vectors if isinstance(vectors, Tests) else vectors, circuit.width)
    outputs = [faulty_output(circuit, present, vector) for vector in vectors]
    if not ignore_garbage:
        return outputs
    return [
        "".join("X" if hidden else bit for bit, hidden in zip(bits, circuit.garbage, strict=True))
        for bits in outputs
    ]


def _fault(circuit: Circuit, fault: object) -> Fault:
    if isinstance(fault, str):
        if fault.lower().startswith("quantum gate"):
            refuse_quantum(QUANTUM, "inject")
        return named_fault(circuit, fault)
    if not isinstance(fault, Fault):
        raise InputError(f"inject takes names, or faults as from list_faults, not {fault!r:.80}")
    return fault
