"""What only the `kickmix` package holds: its `Circuit` objects, and binary `.kmb` files.

Both become the text that the package prints, so a line is a line of that text.
"""

import io
from typing import Any

from revsat.circuit import MeasuredCircuit
from revsat.errors import InputError, missing_extra
from revsat.formats.circuits.kickmix.reader import read
from revsat.formats.files.reading import FilePath, read_bytes, shown, split_lines
from revsat.formats.files.source import Source, brief


def from_kickmix(circuit: Any, name: str = "circuit") -> MeasuredCircuit:
    text = str(circuit) + "\n"
    source = Source(split_lines(text), name, again=lambda: split_lines(text))
    with source.blamed():
        return read(source)


def read_binary(path: FilePath) -> MeasuredCircuit:
    try:
        import kickmix
    except ImportError:
        raise missing_extra("kickmix", "kickmix") from None
    data = io.BytesIO(read_bytes(path))
    try:
        circuit = kickmix.Circuit.from_file(data, format="kmb")
    except (ValueError, RuntimeError, IndexError, OverflowError, MemoryError) as error:
        cause = f"kickmix cannot read it as a .kmb file: {brief(str(error), 200)}"
        raise InputError(cause, shown(path)) from None
    return from_kickmix(circuit, shown(path))
