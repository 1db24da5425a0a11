"""Files of circuits and of test vectors. Each circuit format has a module of its own."""

from revsat.formats.circuits import dumps, is_circuit_file, load, loads, save
from revsat.formats.reading import read_text
from revsat.formats.writing import check_output, write_text

__all__ = [
    "check_output",
    "dumps",
    "is_circuit_file",
    "load",
    "loads",
    "read_text",
    "save",
    "write_text",
]
