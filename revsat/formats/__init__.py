"""Files of circuits and of test vectors. Each circuit format has a module of its own."""

from revsat.formats.circuits import as_circuit, dumps, is_circuit_file, load, loads, save
from revsat.formats.reading import read_text
from revsat.formats.testsets import Tests, read_tests, write_tests
from revsat.formats.writing import check_output, write_text

__all__ = [
    "Tests",
    "as_circuit",
    "check_output",
    "dumps",
    "is_circuit_file",
    "load",
    "loads",
    "read_tests",
    "read_text",
    "save",
    "write_tests",
    "write_text",
]
