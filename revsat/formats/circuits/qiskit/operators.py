"""Qiskit's parameters, and the operations that are read otherwise than by a definition."""

from collections.abc import Iterator
from math import copysign, isfinite, nan
from typing import Any

import numpy as np
from qiskit import quantum_info

from revsat import limits
from revsat.circuit import Fredkin, QuantumGate
from revsat.errors import InputError
from revsat.formats.circuits.common.literals import radians
from revsat.formats.files.source import brief


class Unbound(InputError):
    """A parameter has no value."""


def real(parameter: Any) -> float:
    try:
        value = float(parameter)
    except (TypeError, RuntimeError):
        value = nan
    if not isfinite(value):
        raise Unbound(f"{brief(str(parameter))} is no number; call assign_parameters first")
    return value


def angle(parameter: Any) -> float:
    value = real(parameter)
    return copysign(radians(repr(abs(value))), value)


def evolution(gate: Any) -> QuantumGate | None:
    """Its exact matrix, unless its definition is exact too. That is a product formula."""
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sparse = quantum_info.SparsePauliOp
    terms = sparse.sum(
        [p if isinstance(p, sparse) else sparse.from_sparse_observable(p) for p in parts]
    )
    if gate.num_qubits > limits.TABLE_PINS:
        if all(terms.paulis.commutes(term).all() for term in terms.paulis):
            return None
        raise InputError(
            f"{brief(gate.name)} is too wide: if its terms do not commute it needs a matrix, which "
            f"may have {limits.TABLE_PINS} qubits; transpile it first"
        )
    energies, states = np.linalg.eigh(terms.to_matrix())
    matrix = states * np.exp(-1j * angle(gate.time) * energies) @ states.conj().T
    if np.allclose(quantum_info.Operator(gate.definition).data, matrix, rtol=0, atol=1e-9):
        return None
    return QuantumGate(gate.name, tuple(map(tuple, matrix.tolist())), tuple(range(gate.num_qubits)))


def swaps(pattern: list[int]) -> Iterator[Fredkin]:
    """Swaps that bring qubit `pattern[i]` to position i."""
    held, place = list(range(len(pattern))), list(range(len(pattern)))
    for position, qubit in enumerate(map(int, pattern)):
        if (source := place[qubit]) != position:
            held[source], place[held[position]] = held[position], source
            yield Fredkin((), (position, source))


def by_matrix(operation: Any) -> QuantumGate:
    name, width = operation.name, operation.num_qubits
    if not hasattr(operation, "__array__"):
        raise InputError(f"{brief(name)} has no definition and no matrix; transpile it first")
    if width > limits.TABLE_PINS:
        raise InputError(f"{brief(name)} is too wide: a matrix may have {limits.TABLE_PINS} qubits")
    return QuantumGate(name, tuple(map(tuple, operation.to_matrix().tolist())), tuple(range(width)))
