"""A circuit's faults, and what it answers with some of them in it."""

from collections.abc import Iterable, Sequence
from typing import Any

from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.injection import faulty_output
from revsat.faults.models import Models
from revsat.faults.problem import Faults, Problem
from revsat.formats import as_circuit


def list_faults(
    circuit: Any, model: Models = "stuck-at", *, ignore_garbage: bool = False
) -> Sequence[Fault]:
    """Every single fault. With garbage ignored, a cell fault counts once for each wrong answer."""
    problem = Problem(as_circuit(circuit), model, ignore_garbage=ignore_garbage)
    return Faults(problem, range(problem.count))


def inject(circuit: Any, faults: Fault | Iterable[Fault], vectors: Iterable[str]) -> list[str]:
    """The outputs of the circuit with all these faults in it at once."""
    circuit = as_circuit(circuit)
    faults = [faults] if isinstance(faults, Fault) else list(faults)
    if not all(isinstance(fault, Fault) for fault in faults):
        raise InputError("inject takes faults, such as those of list_faults")
    return [faulty_output(circuit, faults, vector) for vector in checked(vectors, circuit.width)]
