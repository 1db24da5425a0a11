"""Writing .qc, in the part of the format that Feynman reads."""

import re
from collections.abc import Iterator
from dataclasses import replace

from revsat.circuit import Circuit, Fredkin, Gate, Labels, Toffoli
from revsat.errors import Note, counted, warn
from revsat.formats.circuits.common.declarations import (
    write_declarations,
)
from revsat.formats.circuits.common.fitting import fitted_gates, warn_of_losses
from revsat.formats.circuits.common.remarks import name_remarks, spelt_out
from revsat.formats.files.source import brief


def write(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, ".qc", "constants", "garbage")
    if 1 in circuit.constants:
        warn("Feynman and QCViewer ignore the .c line, and will take each constant 1 for a 0")
    gates, joins = spelt_out(fitted_gates(circuit, ".qc", Toffoli, Fredkin), _is_feynmans)
    names = _alphanumeric(circuit.wires, any(len(gate.wires) > 3 for gate in gates))
    yield from name_remarks(dict(zip(names, circuit.wires, strict=True)))
    yield from joins
    yield from write_declarations(replace(circuit, gates=(), lines=(), labels=Labels()), names, " ")
    yield "BEGIN"
    for gate in gates:
        operands = " ".join([names[wire] for wire in gate.wires])
        yield f"{'tof' if isinstance(gate, Toffoli) else 'swap'} {operands}"
    yield "END"


def _is_feynmans(gate: Gate) -> bool:
    return not gate.negative if isinstance(gate, Toffoli) else len(gate.wires) == 2


def _alphanumeric(wires: tuple[str, ...], has_wide_gates: bool) -> list[str]:
    """Distinct names that Feynman reads. It takes anc0, anc1, ... to expand wide gates."""

    def is_legal(name: str) -> bool:
        is_taken = has_wide_gates and re.fullmatch("anc[0-9]+", name)
        return name.isascii() and name.isalnum() and not is_taken

    names, taken = [], set(wires)
    for index, wire in enumerate(wires):
        name = wire
        if not is_legal(wire):
            name = re.sub("[^A-Za-z0-9]", "", wire)
            while name in taken or not is_legal(name):
                name += f"w{index}"
            taken.add(name)
        names.append(name)
    if changed := [(wire, name) for wire, name in zip(wires, names, strict=True) if wire != name]:
        warn(
            f".qc has other names for {counted(len(changed), 'wire')}, such as "
            f"{brief(changed[0][1])} for {brief(changed[0][0])!r}; comments keep the old ones",
            Note,
        )
    return names
