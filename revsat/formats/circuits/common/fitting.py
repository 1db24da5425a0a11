"""Fitting a circuit to a format that cannot hold all of it. Each change is announced."""

import json
import re
from collections.abc import Sequence
from typing import cast

from revsat.circuit import Circuit, Fredkin, Gate, Toffoli
from revsat.errors import counted, warn
from revsat.formats.files.source import brief


def fitted_gates(circuit: Circuit, format: str, *kinds: type) -> Sequence[Gate]:
    """The gates, with a cascade of Toffoli gates for each that is not of the given kinds."""
    foreign = [gate for gate in circuit.gates if not isinstance(gate, kinds)]
    if not foreign:
        return circuit.gates
    names = " or ".join(sorted({type(gate).__name__.removesuffix("Gate") for gate in foreign}))
    warn(
        f"{format} has no {names} gate, so Toffoli gates replace {counted(len(foreign), 'gate')}: "
        "the function is the same, but the fault sites differ"
    )
    return [p for g in circuit.gates for p in ((g,) if isinstance(g, kinds) else g.toffolis())]


def controlled_gates(circuit: Circuit, format: str) -> Sequence[Toffoli | Fredkin]:
    return cast("Sequence[Toffoli | Fredkin]", fitted_gates(circuit, format, Toffoli, Fredkin))


def fitted_names(wires: Sequence[str], format: str, illegal: str) -> list[str]:
    """Distinct names, with `_` for whatever is unprintable or matches the pattern `illegal`."""
    names = [legible(wire, illegal) for wire in wires]
    taken = {name for name, wire in zip(names, wires, strict=True) if name == wire}
    changes = []
    for index, wire in enumerate(wires):
        if names[index] != wire:
            while names[index] in taken:
                names[index] += f"_{index}"
            taken.add(names[index])
            changes.append(f"{brief(wire)!r} is now {brief(names[index])}")
    if changes:
        listed = ", ".join(changes[:3]) + (", ..." if changes[3:] else "")
        warn(f"{format} cannot spell the name of {counted(len(changes), 'wire')}: {listed}")
    return names


def legible(text: str, illegal: str) -> str:
    return re.sub(illegal, "_", "".join(c if c.isprintable() else "_" for c in text)) or "_"


def quoted(text: str) -> str:
    """A user's text as a JSON string in ASCII: whole, yet unable to end a line comment."""
    return json.dumps(text)


def quoted_names(names: Sequence[str]) -> str:
    return json.dumps(list(names), separators=(",", ":"))


def unquoted_names(text: str) -> list[str] | None:
    """The names that `quoted_names` wrote, or None if the text is anything else."""
    try:
        names = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return names if isinstance(names, list) and all(isinstance(n, str) for n in names) else None


def warn_of_losses(circuit: Circuit, format: str, *kept: str) -> None:
    """Names whatever the circuit declares beyond its gates and wires, apart from the `kept`."""
    declared = {
        "constants": any(value is not None for value in circuit.constants),
        "garbage": any(circuit.garbage),
        "input labels": circuit.labels.inputs not in ((), circuit.wires),
        "output labels": circuit.labels.outputs not in ((), circuit.wires),
        "buses": bool(circuit.labels.buses),
    }
    if lost := [what for what, present in declared.items() if present and what not in kept]:
        warn(f"{format} cannot hold the circuit's {', '.join(lost)}; the function is the same")
