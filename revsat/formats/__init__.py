"""Files of circuits and of test vectors. Each format has a module of its own."""

from revsat.formats.circuits.loading import (
    as_circuit,
    dumps,
    from_qiskit,
    is_circuit_file,
    load,
    loads,
    save,
    to_qiskit,
)
from revsat.formats.files.reading import read_text
from revsat.formats.files.writing import check_output, write_text
from revsat.formats.testsets.loading import Tests, read_tests
from revsat.formats.testsets.saving import write_tests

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
