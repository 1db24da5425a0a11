"""Reversible gates and circuits, and their simulation."""

from typing import TypeAlias

from revsat.circuit.circuit import Circuit
from revsat.circuit.declaring import declared
from revsat.circuit.gates import Bit, Fredkin, Gate, Peres, State, TableGate, Toffoli
from revsat.circuit.measured import MeasuredCircuit
from revsat.circuit.registers import Labels
from revsat.circuit.sampling import random_circuit
from revsat.circuit.written import QuantumGate, Written, WrittenGate

AnyCircuit: TypeAlias = Circuit | MeasuredCircuit

__all__ = [
    "AnyCircuit",
    "Bit",
    "Circuit",
    "Fredkin",
    "Gate",
    "Labels",
    "MeasuredCircuit",
    "Peres",
    "QuantumGate",
    "State",
    "TableGate",
    "Toffoli",
    "Written",
    "WrittenGate",
    "declared",
    "random_circuit",
]
