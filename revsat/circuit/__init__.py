"""Reversible gates and circuits, and their simulation."""

from revsat.circuit.circuit import Circuit, Labels
from revsat.circuit.gates import Bit, Fredkin, Gate, Peres, State, TableGate, Toffoli
from revsat.circuit.sampling import random_circuit

__all__ = [
    "Bit",
    "Circuit",
    "Fredkin",
    "Gate",
    "Labels",
    "Peres",
    "State",
    "TableGate",
    "Toffoli",
    "random_circuit",
]
