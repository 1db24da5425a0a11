"""Constants and garbage that the caller declares."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from revsat.circuit import Circuit, declared
from revsat.errors import InputError
from revsat.formats import as_circuit
from revsat.formats.files.source import brief

Constant: TypeAlias = Mapping[str, int] | str | Iterable[str] | None
"""The bit for each wire or register, as a mapping or as the options' `NAME=BIT`."""
Garbage: TypeAlias = str | Iterable[str] | None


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


def applied(
    circuit: Any, hold_constants: bool, ignore_garbage: bool, constant: Constant, garbage: Garbage
) -> tuple[Circuit, bool, bool]:
    """The circuit with the declarations, and the two flags, each of which a declaration implies."""
    bits, hidden = constants(constant), names(garbage)
    loaded = declared(as_circuit(circuit), bits, hidden)
    return loaded, bool(hold_constants or bits), bool(ignore_garbage or hidden)
