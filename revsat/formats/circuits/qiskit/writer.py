"""From a circuit to a QuantumCircuit: its classical gates, or its gates as written."""

from typing import Any

from qiskit import circuit as qk
from qiskit.circuit import library

from revsat.circuit import Circuit, Fredkin, Peres, QuantumGate, Toffoli, WrittenGate
from revsat.formats.circuits.common.fitting import controlled_gates, warn_of_losses

_BY_NAME = library.get_standard_gate_name_mapping()


def write(circuit: Circuit) -> Any:
    warn_of_losses(circuit, "Qiskit")
    quantum = _empty(circuit)
    for gate in controlled_gates(circuit, "Qiskit"):
        quantum.append(_operation(gate), gate.wires)
    return quantum


def write_as_written(circuit: Circuit) -> Any:
    """One instruction for each gate as the circuit's file writes it."""
    quantum = _empty(circuit)
    operations: dict[int, Any] = {}
    for gate in (circuit.written or circuit).gates:
        if id(gate) not in operations:
            operations[id(gate)] = _operation(gate)
        quantum.append(operations[id(gate)], gate.wires)
    return quantum


def _empty(circuit: Circuit) -> Any:
    metadata = {"revsat wires": list(circuit.wires)}
    return qk.QuantumCircuit(circuit.width, name=circuit.name, metadata=metadata)


def _operation(gate: WrittenGate) -> Any:
    if isinstance(gate, QuantumGate):
        base = _matching(gate)
    elif isinstance(gate, Toffoli | Fredkin):
        base = library.XGate() if isinstance(gate, Toffoli) else library.SwapGate()
    else:
        parts = qk.QuantumCircuit(
            len(gate.wires), name="peres" if isinstance(gate, Peres) else "table"
        )
        for part in gate.on({wire: pin for pin, wire in enumerate(gate.wires)}).toffolis():
            parts.append(_operation(part), part.wires)
        return parts.to_gate()
    if not gate.controls:
        return base
    state = sum(1 << i for i, wire in enumerate(gate.controls) if wire not in gate.negative)
    return base.control(len(gate.controls), ctrl_state=state, annotated=False)


def _matching(gate: QuantumGate) -> Any:
    """Qiskit's standard gate with this matrix, whatever the file calls it, or else the matrix.

    Without controls, one that differs by a global phase will do.
    """
    similar = None
    for known in _BY_NAME.values():
        is_plain = isinstance(known, qk.Gate) and not isinstance(known, qk.ControlledGate)
        if is_plain and (known.num_qubits, len(known.params)) == (
            len(gate.targets),
            len(gate.angles),
        ):
            candidate = known.base_class(*gate.angles)
            if abs(candidate.to_matrix() - gate.matrix).max() < 1e-12:
                return candidate
            overlap = abs((candidate.to_matrix().conj() * gate.matrix).sum())
            if not gate.controls and overlap > len(gate.matrix) - 1e-15:
                similar = similar or candidate
    return similar or library.UnitaryGate(gate.matrix)
