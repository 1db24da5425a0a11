"""A transpiled circuit on the qubits that it had before, so that it compares with its source."""

from typing import Any

import qiskit as qk


def unrouted(quantum: Any) -> Any:
    """Each qubit starts and ends on its own wire. The device's other qubits are ancillas."""
    layout = quantum.layout
    starts = layout.initial_index_layout(filter_ancillas=False)
    ends = layout.final_index_layout(filter_ancillas=False)
    qubits = [layout.initial_layout[wire] for wire in layout.initial_index_layout(True)]
    made = qk.QuantumCircuit(qubits, quantum.clbits, *quantum.cregs, name=quantum.name)
    for register in sorted(layout.initial_layout.get_registers(), key=lambda each: each.name):
        if set(register) <= set(qubits):
            made.add_register(register)
    if others := len(starts) - len(qubits):
        made.add_register(qk.AncillaRegister(others, "device_ancilla"))
    own = {wire: qubit for qubit, wire in enumerate(starts)}
    made.compose(quantum, [own[wire] for wire in range(len(starts))], quantum.clbits, inplace=True)
    holders = [own[wire] for wire in ends]  # the wire on which each qubit now ends
    for qubit in range(len(holders)):
        if (wire := holders[qubit]) != qubit:
            made.swap(qubit, wire)
            holders[holders.index(qubit)], holders[qubit] = wire, qubit
    return made
