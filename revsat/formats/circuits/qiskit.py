"""Qiskit's QuantumCircuit, in and out. Qubit i is wire i.

Qiskit prints qubit 0 last, so its bit strings are the reverse of revsat's vectors.
"""

from collections.abc import Iterator
from typing import Any

from revsat.circuit import Circuit, Gate, Toffoli
from revsat.errors import InputError, missing_extra
from revsat.formats.circuits.common.definitions import Block, Call, modified, moved
from revsat.formats.circuits.common.fitting import controlled_gates, warn_of_losses
from revsat.formats.circuits.common.gate_names import built_in, defined
from revsat.formats.circuits.common.refusals import (
    NotClassical,
    check_nesting,
    measured_early,
    not_a_gate,
    not_classical,
)
from revsat.formats.files.source import brief

try:
    from qiskit import circuit as qk
    from qiskit.circuit.library import SwapGate, XGate, get_standard_gate_name_mapping
except ImportError:
    raise missing_extra("qiskit", "qiskit") from None

_STANDARD = {gate.base_class: name for name, gate in get_standard_gate_name_mapping().items()}
_IDLE = ("id", "delay", "barrier")


def write(circuit: Circuit) -> Any:
    warn_of_losses(circuit, "Qiskit")
    metadata = {"revsat wires": list(circuit.wires)}
    quantum = qk.QuantumCircuit(circuit.width, name=circuit.name, metadata=metadata)
    for gate in controlled_gates(circuit, "Qiskit"):
        operation = XGate() if isinstance(gate, Toffoli) else SwapGate()
        if gate.controls:
            state = sum(1 << i for i, wire in enumerate(gate.controls) if wire not in gate.negative)
            operation = operation.control(len(gate.controls), ctrl_state=state, annotated=False)
        quantum.append(operation, gate.wires)
    return quantum


def read(quantum: Any) -> Circuit:
    if not isinstance(quantum, qk.QuantumCircuit):
        raise InputError(f"expected a Qiskit QuantumCircuit, not {type(quantum).__name__}")
    block = Block(quantum.num_qubits)
    measured: dict[int, int] = {}
    for number, (operation, wires) in enumerate(_instructions(quantum), 1):
        try:
            if isinstance(operation, qk.Measure):
                measured.setdefault(wires[0], number)
            elif not _is_idle(operation):
                if early := [measured[wire] for wire in wires if wire in measured]:
                    raise measured_early(f"in instruction {early[0]}")
                block.add(_step(operation, wires, 0), number)
        except InputError as error:
            raise InputError(f"instruction {number}: {error.cause}", quantum.name) from None
    return Circuit(_names(quantum), block.gates, name=quantum.name)


def _instructions(quantum: Any) -> Iterator[tuple[Any, tuple[int, ...]]]:
    wires = {qubit: wire for wire, qubit in enumerate(quantum.qubits)}
    for instruction in quantum.data:
        yield instruction.operation, tuple(wires[qubit] for qubit in instruction.qubits)


def _names(quantum: Any) -> tuple[str, ...]:
    kept = (quantum.metadata or {}).get("revsat wires", ())
    if len(kept) == quantum.num_qubits:
        return tuple(kept)
    places = (quantum.find_bit(qubit) for qubit in quantum.qubits)
    return tuple(
        f"{place.registers[0][0].name}[{place.registers[0][1]}]"
        if place.registers
        else f"q{place.index}"
        for place in places
    )


def _standard_name(operation: Any) -> str | None:
    """By class, because a user's own gate may have any name."""
    return _STANDARD.get(getattr(operation, "base_class", None))


def _is_idle(operation: Any) -> bool:
    return isinstance(operation, qk.Barrier) or _standard_name(operation) in _IDLE


def _step(operation: Any, wires: tuple[int, ...], depth: int) -> Gate | Call:
    check_nesting(depth)
    standard = _standard_name(operation)
    is_conditional = getattr(operation, "_condition", None) is not None  # Qiskit 1 only
    if isinstance(operation, qk.ControlFlowOp | qk.Reset | qk.Measure) or is_conditional:
        raise not_a_gate("c_if" if is_conditional else operation.name)
    if _is_idle(operation):
        return Call(Block(len(wires)), wires)
    if isinstance(operation, qk.AnnotatedOperation):
        return _annotated(operation, wires, depth)
    if standard in ("x", "swap"):
        return moved(built_in(standard, len(wires)), wires)
    if isinstance(operation, qk.ControlledGate):
        count, base = operation.num_ctrl_qubits, operation.base_gate
        if count + base.num_qubits == len(wires):  # or else it has ancillas too
            if _standard_name(base) not in (None, "x", "swap", *_IDLE):
                raise not_classical(operation.name)
            return modified(_step(base, wires[count:], depth + 1), _controls(operation, wires))
    if standard or getattr(operation, "definition", None) is None:
        raise not_classical(operation.name)
    return _definition(operation, depth + 1).placed(wires)


def _controls(controlled: Any, wires: tuple[int, ...]) -> dict[int, bool]:
    pins = range(controlled.num_ctrl_qubits)
    return {wires[pin]: bool(controlled.ctrl_state >> pin & 1) for pin in pins}


def _annotated(operation: Any, wires: tuple[int, ...], depth: int) -> Gate | Call:
    controls: dict[int, bool] = {}
    power = 1
    for modifier in reversed(operation.modifiers):
        if isinstance(modifier, qk.ControlModifier):
            controls |= _controls(modifier, wires[len(controls) :])
        elif isinstance(modifier, qk.InverseModifier):
            power = -power
        elif float(modifier.power).is_integer():
            power *= int(modifier.power)
        else:
            raise not_classical(f"{operation.base_op.name} to the power {modifier.power}")
    return modified(_step(operation.base_op, wires[len(controls) :], depth + 1), controls, power)


def _definition(operation: Any, depth: int) -> Block:
    block = Block(operation.num_qubits)
    body: Block | InputError = block
    try:
        for inner, wires in _instructions(operation.definition):
            block.add(_step(inner, wires, depth), 0)
    except NotClassical as error:
        body = error
    body = defined(operation.name, operation.num_qubits, body)
    if isinstance(body, InputError):
        raise NotClassical(f"in {brief(operation.name)}, {body.cause}")
    return body
