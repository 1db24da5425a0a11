"""Files of circuits and of test vectors. Each circuit format has a module of its own."""

from revsat.formats.circuits import (
    as_circuit,
    dumps,
    from_qiskit,
    is_circuit_file,
    load,
    loads,
    save,
    to_qiskit,
)
from revsat.formats.reading import read_text
from revsat.formats.testsets import Tests, read_tests, write_tests
from revsat.formats.writing import check_output, write_text

__all__ = [
    "Tests",
    "as_circuit",
    "check_output",
    "dumps",
    "from_qiskit",
    "is_circuit_file",
    "load",
    "loads",
    "read_tests",
    "read_text",
    "save",
    "to_qiskit",
    "write_tests",
    "write_text",
]
