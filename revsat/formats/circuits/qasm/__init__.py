"""OpenQASM 2 and 3, as far as a program is a fixed list of gates."""

from revsat.formats.circuits.qasm.reader import read
from revsat.formats.circuits.qasm.writer import write2, write3

__all__ = ["read", "write2", "write3"]
