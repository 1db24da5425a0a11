"""Maslov's .tfc format."""

from collections.abc import Iterator

from revsat.circuit import Circuit, Fredkin, Toffoli, WrittenGate
from revsat.errors import InputError
from revsat.formats.circuits.common.declarations import (
    NEGATION,
    Declarations,
    listed,
    warn_of_missing_end,
    write_declarations,
)
from revsat.formats.circuits.common.definitions import REMEMBERED, Body
from revsat.formats.circuits.common.fitting import fitted_gates, fitted_names, warn_of_losses
from revsat.formats.circuits.common.mnemonics import Wires, read_gate, spelled
from revsat.formats.files.source import Source


def read(source: Source) -> Circuit:
    declarations = Declarations(source)
    for text in source.statements():
        if text.lower() == "begin":
            return declarations.circuit(_body(source, declarations.wires))
        declarations.add(text)
    raise InputError("there is no BEGIN: the file is cut short or is not a circuit", source.name)


def _body(source: Source, wires: Wires) -> Body:
    body = Body(len(wires))
    known: dict[str, WrittenGate] = {}
    for text in source.statements():
        if (gate := known.get(text)) is None:
            if text.lower() == "end":
                break
            name, *operands = listed(text) or [text]
            gate = read_gate(name, operands, wires)
            if len(known) < REMEMBERED:
                known[text] = gate
        body.add(gate, source.number)
    else:
        warn_of_missing_end(source)
    for _ in source.statements():
        raise InputError("there is more after END; remove it, or move END below it")
    return body


def write(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, ".tfc", "constants", "garbage", "output labels")
    names = fitted_names(circuit.wires, ".tfc", r"[\s#,]|'$")
    yield from write_declarations(circuit, names, ",")
    yield "BEGIN"
    for gate in fitted_gates(circuit, ".tfc", Toffoli, Fredkin):
        name, operands = spelled(gate, names, NEGATION)
        yield f"{name} {','.join(operands)}"
    yield "END"
