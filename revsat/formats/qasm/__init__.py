"""OpenQASM 2 and 3, as far as a circuit is classical."""

from revsat.formats.qasm.reader import read
from revsat.formats.qasm.writer import write2, write3

__all__ = ["read", "write2", "write3"]
