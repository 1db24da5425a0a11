"""From a QuantumCircuit to a circuit. An instruction's number serves as its line in an error."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from qiskit import circuit as qk
from qiskit import quantum_info
from qiskit.circuit import library

from revsat.circuit import AnyCircuit, Circuit
from revsat.circuit.declaring import Declared
from revsat.circuit.written import Promise
from revsat.errors import InputError, Note, counted, warn
from revsat.formats.circuits.common.assembly import assembled
from revsat.formats.circuits.common.definitions import Body, Call, Step, modified, moved
from revsat.formats.circuits.common.gate_names import built_in, is_classical
from revsat.formats.circuits.common.literals import announced
from revsat.formats.circuits.common.marks import Branch, Mark, Outcomes
from revsat.formats.circuits.common.promises import defined
from revsat.formats.circuits.common.refusals import check_nesting, not_a_gate
from revsat.formats.circuits.qiskit.conditions import condition_of
from revsat.formats.circuits.qiskit.operators import (
    Unbound,
    angle,
    by_matrix,
    evolution,
    real,
    swaps,
)
from revsat.formats.files.source import brief

_STANDARD = {
    gate.base_class: name for name, gate in library.get_standard_gate_name_mapping().items()
}
_IDLE = ("id", "delay", "barrier")


def read(quantum: Any, held: Declared | None = None) -> AnyCircuit:
    if not isinstance(quantum, qk.QuantumCircuit):
        raise InputError(f"expected a Qiskit QuantumCircuit, not {type(quantum).__name__}")
    ancillas = _ancillas(quantum)
    header = Circuit(
        _names(quantum),
        constants=[0 if wire in ancillas else None for wire in range(quantum.num_qubits)],
        name=quantum.name,
        promises=tuple(map(Promise, sorted(ancillas.values()))),
    )
    body, reader, number = Body(quantum.num_qubits), _Reader(quantum.name), 0
    try:
        with announced(quantum.name):
            places = _places(quantum, range(quantum.num_qubits), range(quantum.num_clbits))
            for number, instruction in enumerate(quantum.data, 1):
                for step in reader.steps(instruction, places, 0):
                    body.add(step, number)
        circuit = assembled(header, body, quantum.name, held, "instruction")
    except InputError as error:
        if error.file:
            raise
        raise InputError(
            f"instruction {error.line or number}: {error.cause}", quantum.name
        ) from None
    if quantum.layout is not None:
        warn(
            f"{quantum.name} has a layout, so its wires are the physical qubits; its `layout` "
            "says where each original qubit starts and ends. Its ancillas, and the qubits that "
            "it leaves idle, are constants of 0",
            Note,
        )
    if not isinstance(circuit, Circuit):
        return replace(circuit, lines=np.zeros_like(circuit.lines))
    used = {wire for gate in (circuit.written or circuit).gates for wire in gate.wires}
    own = quantum.layout.initial_index_layout(filter_ancillas=True) if quantum.layout else ancillas
    return replace(
        circuit,
        lines=(),
        written=circuit.written and replace(circuit.written, lines=()),
        idle=tuple(sorted(set(ancillas).difference(own, used))),
    )


def _places(quantum: Any, wires: Sequence[int], bits: Sequence[int]) -> dict[Any, int]:
    """The number of each of its qubits and classical bits."""
    return dict(
        chain(zip(quantum.qubits, wires, strict=False), zip(quantum.clbits, bits, strict=False))
    )


def _ancillas(quantum: Any) -> dict[int, int]:
    """The wire on which each ancilla starts, and that on which it ends.

    A transpiler moves them, and takes the device's other qubits for ancillas too.
    """
    if (layout := quantum.layout) is None:
        return {
            wire: wire for wire, q in enumerate(quantum.qubits) if isinstance(q, qk.AncillaQubit)
        }
    own = set(layout.initial_index_layout(filter_ancillas=True))
    return {
        wire: end
        for wire, end in enumerate(layout.routing_permutation())
        if wire not in own or isinstance(layout.initial_layout[wire], qk.AncillaQubit)
    }


def _instructions(quantum: Any) -> Iterator[tuple[Any, tuple[int, ...]]]:
    wires = {qubit: wire for wire, qubit in enumerate(quantum.qubits)}
    for instruction in quantum.data:
        yield instruction.operation, tuple(wires[qubit] for qubit in instruction.qubits)


def _names(quantum: Any) -> tuple[str, ...]:
    kept = (quantum.metadata or {}).get("revsat wires", ())
    if len(kept) == quantum.num_qubits and quantum.layout is None:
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


class _Reader:
    def __init__(self, name: str) -> None:
        self._name = name
        self._bodies: dict[int, tuple[Any, Body]] = {}  # by id, beside the object that keeps it

    def steps(self, instruction: Any, places: Mapping[Any, int], depth: int) -> Iterator[Step]:
        """Of an instruction that may read or write classical bits."""
        check_nesting(depth)
        operation = instruction.operation
        wires = tuple([places[qubit] for qubit in instruction.qubits])
        bits = tuple([places[bit] for bit in instruction.clbits])
        if isinstance(operation, qk.IfElseOp):
            branch = Branch(condition_of(operation.condition, places))
            for name, block in zip(("if", "else"), operation.blocks, strict=False):
                yield Mark(name, (), branch)
                yield from self._inlined(block, wires, bits, depth)
                yield Mark("end")
        elif (test := getattr(operation, "_condition", None)) and not isinstance(
            operation, qk.ControlFlowOp
        ):
            bare = operation.copy()  # c_if, of Qiskit 1
            bare._condition = None
            yield Mark("if", (), Branch(condition_of(test, places)))
            yield from self.steps(instruction.replace(operation=bare), places, depth + 1)
            yield Mark("end")
        elif isinstance(operation, qk.Measure):
            yield Mark("measure", wires, Outcomes(wires, bits))
        elif bits and getattr(operation, "definition", None) is not None:
            yield from self._inlined(operation.definition, wires, bits, depth)
        else:
            yield self.step(operation, wires, depth)

    def _inlined(
        self, block: Any, wires: Sequence[int], bits: Sequence[int], depth: int
    ) -> Iterator[Step]:
        if block.num_qubits > len(wires) or block.num_clbits > len(bits):
            raise InputError("its definition has more qubits or bits than it; transpile it first")
        places = _places(block, wires, bits)
        for instruction in block.data:
            yield from self.steps(instruction, places, depth + 1)

    def step(self, operation: Any, wires: tuple[int, ...], depth: int) -> Step:
        check_nesting(depth)
        if isinstance(operation, qk.ControlFlowOp | qk.Store):
            raise not_a_gate(operation.name)
        if isinstance(operation, qk.Reset | qk.Measure):
            return Mark("reset" if isinstance(operation, qk.Reset) else "measure", wires)
        if _is_idle(operation):
            return Call(Body(len(wires)), wires)
        if isinstance(operation, qk.AnnotatedOperation):
            return self._annotated(operation, wires, depth)
        if standard := _standard_name(operation):
            if count := getattr(operation, "num_ctrl_qubits", 0):
                standard += (
                    "" if operation.ctrl_state == 2**count - 1 else f"_o{operation.ctrl_state}"
                )
            return moved(built_in(standard, len(wires), tuple(map(angle, operation.params))), wires)
        if isinstance(operation, qk.ControlledGate):
            count, base = operation.num_ctrl_qubits, operation.base_gate
            # Or else it has ancillas or several targets, or a phase that its base gate lacks.
            if count + base.num_qubits == len(wires) and not _has_own_phase(operation):
                try:
                    step = self.step(base, wires[count:], depth + 1)
                    return modified(step, _controls(operation, wires))
                except Unbound:  # Qiskit binds the gate's own definition, but not its base gate's
                    if operation.is_parameterized():
                        raise
        if id(operation) not in self._bodies:
            self._bodies[id(operation)] = operation, self._body(operation, depth + 1)
        return self._bodies[id(operation)][1].placed(wires)

    def _annotated(self, operation: Any, wires: tuple[int, ...], depth: int) -> Step:
        controls: dict[int, bool] = {}
        for modifier in reversed(operation.modifiers):
            if isinstance(modifier, qk.ControlModifier):
                controls |= _controls(modifier, wires[len(controls) :])
        powers = [
            -1.0 if isinstance(modifier, qk.InverseModifier) else real(modifier.power)
            for modifier in operation.modifiers
            if not isinstance(modifier, qk.ControlModifier)
        ]
        step = self.step(operation.base_op, wires[len(controls) :], depth + 1)
        return modified(step, controls, powers)

    def _body(self, operation: Any, depth: int) -> Body:
        width, name = operation.num_qubits, operation.name
        if isinstance(operation, library.PermutationGate):
            return Body.of(width, *swaps(list(operation.pattern)))
        if isinstance(operation, library.UnitaryGate):
            return Body.of(width, by_matrix(operation))
        if isinstance(operation, library.PauliEvolutionGate) and (exact := evolution(operation)):
            return Body.of(width, exact)
        if isinstance(operation, quantum_info.Clifford):
            definition = operation.to_circuit()
        else:
            definition = getattr(operation, "definition", None)
        if definition is None:
            return Body.of(width, by_matrix(operation))
        if definition.num_qubits > width:  # fewer leave the last ones idle, as in MCXVChain
            raise InputError(
                f"{brief(name)} acts on {counted(width, 'qubit')}, but its definition on "
                f"{definition.num_qubits}; correct the definition, or transpile it first"
            )
        names = [_standard_name(inner) for inner, _ in _instructions(definition)]
        quantum = any(name and name not in _IDLE and not is_classical(name) for name in names)
        size = len(names) if all(names) else max(len(names), width**3)  # as in our own OpenQASM 2
        make = partial(self._expanded, definition, depth)
        return defined(name, width, size if quantum else 0, make, self._name)

    def _expanded(self, definition: Any, depth: int) -> Body:
        body = Body(definition.num_qubits)
        for inner, wires in _instructions(definition):
            body.add(self.step(inner, wires, depth), 0)
        if phase := real(definition.global_phase):
            body.add(built_in("gphase", 0, (phase,)), 0)
        return body


def _has_own_phase(controlled: Any) -> bool:
    """Whether it may be a CUGate with more controls, whose base gate omits the fourth angle."""
    return _standard_name(controlled.base_gate) == "u"


def _controls(controlled: Any, wires: tuple[int, ...]) -> dict[int, bool]:
    pins = range(controlled.num_ctrl_qubits)
    return {wires[pin]: bool(controlled.ctrl_state >> pin & 1) for pin in pins}
