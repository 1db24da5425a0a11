"""Circuits with measurements and a phase, such as those that clear ancillas by measuring them."""

from revsat.circuit.measured.builder import Builder
from revsat.circuit.measured.circuit import MeasuredCircuit
from revsat.circuit.measured.instructions import GATES, HALF_TURN, Instruction, Op, Turn, bit
from revsat.circuit.measured.interpreter import Machine, Watcher, execute, fires
from revsat.circuit.measured.shots import Shots

__all__ = [
    "GATES",
    "HALF_TURN",
    "Builder",
    "Instruction",
    "Machine",
    "MeasuredCircuit",
    "Op",
    "Shots",
    "Turn",
    "Watcher",
    "bit",
    "execute",
    "fires",
]
