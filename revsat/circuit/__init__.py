"""Reversible gates and circuits, and their simulation."""

from revsat.circuit.circuit import Circuit, Labels
from revsat.circuit.declaring import declared
from revsat.circuit.gates import Bit, Fredkin, Gate, Peres, State, TableGate, Toffoli
from revsat.circuit.sampling import random_circuit
from revsat.circuit.written import QuantumGate, Written, WrittenGate

__all__ = [
    "Bit",
    "Circuit",
    "Fredkin",
    "Gate",
    "Labels",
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
