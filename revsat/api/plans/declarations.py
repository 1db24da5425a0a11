"""Constants and garbage that the caller declares."""

import shlex
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from revsat.circuit import AnyCircuit, Circuit, declared
from revsat.circuit.ancillas import undeclared_ancillas
from revsat.circuit.declaring import naming, wire_groups
from revsat.errors import InputError, warn
from revsat.formats.circuits.loading import Held, as_any_circuit, load
from revsat.formats.files.source import brief

Constant: TypeAlias = Mapping[str, int] | str | Iterable[str] | None
"""The bit for each wire or register, as a mapping or as the options' `NAME=BIT`."""
Garbage: TypeAlias = str | Iterable[str] | None

_SHOWN = 400  # characters that name wires in a message


def names(garbage: Garbage) -> tuple[str, ...]:
    if garbage is None:
        return ()
    given = garbage if isinstance(garbage, Iterable) and not isinstance(garbage, str) else [garbage]
    for name in (found := tuple(given)):
        if not isinstance(name, str):
            raise InputError(f"a wire or a register is declared by its name, not by {name!r:.80}")
    return tuple(dict.fromkeys(found))


def constants(constant: Constant) -> dict[str, int]:
    if isinstance(constant, Mapping):
        pairs = [(name, constant[name]) for name in names(constant)]
    else:
        pairs = [_pair(text) for text in names(constant)]
    found: dict[str, int] = {}
    for name, bit in pairs:
        if bit not in (0, 1):
            raise InputError(f"the constant {brief(name)} must be 0 or 1, not {bit!r:.80}")
        if found.setdefault(name, int(bit)) != bit:
            raise InputError(f"{brief(name)} is declared both 0 and 1; keep one")
    return found


def _pair(text: str) -> tuple[str, int]:
    name, equals, bit = text.rpartition("=")
    if not equals or bit not in ("0", "1"):
        raise InputError(f"a constant is declared as NAME=0 or NAME=1, not as {brief(text)!r}")
    return name, int(bit)


def held_while_reading(hold_constants: bool, constant: Constant) -> Held:
    """The declared constants for a reader, or None if no constant is held."""
    bits = constants(constant)
    return bits if hold_constants or bits else None


def applied(
    circuit: Any,
    hold_constants: bool,
    ignore_garbage: bool,
    constant: Constant,
    garbage: Garbage,
    format: str | None = None,
) -> tuple[AnyCircuit, bool, bool]:
    """The circuit with the declarations, and the two flags, each of which a declaration implies.

    Give a path, and not the circuit loaded from it: some are classical only under constants.
    """
    bits, hidden = constants(constant), names(garbage)
    held = held_while_reading(hold_constants, bits)
    found = as_any_circuit(circuit, held) if format is None else load(circuit, format, held=held)
    found = declared(found, bits, hidden)
    needed = found.written.held if isinstance(found, Circuit) and found.written else None
    if needed and any(c not in (None, own) for c, own in zip(needed, found.constants, strict=True)):
        raise InputError("it was read under other constants; load it again with these", found.name)
    _warn_of_ancillas(found)
    return found, bool(hold_constants or bits or needed), bool(ignore_garbage or hidden)


def _warn_of_ancillas(circuit: AnyCircuit) -> None:
    """Says how to declare the ancillas of a measured circuit, which is unclean until they are."""
    if isinstance(circuit, Circuit) or not (wires := undeclared_ancillas(circuit)):
        return
    cause = f"{brief(naming(circuit, wires), _SHOWN)} may be ancillas, as the circuit clears them"
    for name, group in wire_groups(circuit).items():  # gates may uncompute its other wires
        if len(wires) < len(group) < circuit.width and set(wires).issubset(group):
            cause, wires = f"{cause}, and so may the rest of {brief(name)}", group
            break
    option = shlex.quote(brief(naming(circuit, wires), _SHOWN) + "=0")
    warn(
        f"{circuit.name}: it is not clean on every input. {cause}; if they start as 0, "
        f"give --constant {option}"
    )
