"""From the words in a fault's name back to its gate and wires."""

from collections.abc import Sequence

from revsat.circuit import Circuit
from revsat.errors import InputError, counted, printable
from revsat.faults.fault import gate_name
from revsat.formats.files.source import brief

GATE = r"(gate [0-9]{1,18}(?: \(line [0-9]+\))?)"


def gate_at(circuit: Circuit, text: str) -> int:
    index = int(text.split()[1]) - 1
    if not 0 <= index < len(circuit.gates):
        raise InputError(f"the circuit has {counted(len(circuit.gates), 'gate')}, numbered from 1")
    if "line" in text and circuit.lines and text != gate_name(circuit, index):
        raise InputError(f"this file has {gate_name(circuit, index)}; correct or omit the line")
    return index


def wire_named(
    circuit: Circuit, text: str, among: Sequence[int] | None = None, role: str = ""
) -> int:
    """Reports spell out what is unprintable in a wire's name, so that spelling serves too."""
    wires = range(circuit.width) if among is None else among
    for spelled in str, printable:
        for wire in wires:
            if spelled(circuit.wires[wire]) == text:
                return wire
    choices = brief(", ".join(circuit.wires[wire] for wire in wires), 200) or "there are none"
    raise InputError(f"{brief(text)} is not among {role or 'the wires'} ({choices})")
