"""Qiskit's QuantumCircuit, in and out. Qubit i is wire i.

Qiskit prints qubit 0 last, so its bit strings are the reverse of revsat's vectors.
"""

from revsat.errors import missing_extra

try:
    from revsat.formats.circuits.qiskit.reader import read
    from revsat.formats.circuits.qiskit.writer import write, write_as_written
except ImportError:
    raise missing_extra("qiskit", "qiskit") from None

__all__ = ["read", "write", "write_as_written"]
