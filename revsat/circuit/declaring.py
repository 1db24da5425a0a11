"""Declaring constant inputs and garbage outputs by name, which most formats cannot do."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from revsat.circuit.circuit import Circuit
from revsat.errors import InputError, warn

_LISTED = 12  # names, in a message


def declared(
    circuit: Circuit,
    constant: Mapping[str, int] | Iterable[str] | None = None,
    garbage: Iterable[str] | None = None,
) -> Circuit:
    """The circuit with these constants and this garbage beside its own.

    A constant is an item of a mapping, or the text `NAME=BIT`. A name is that of a wire, of a
    register (`q` for `q[0]`, `q[1]`, ...) or of a bus. A wire's own value beats its register's.
    """
    try:
        values, unobserved = _values(constant), _names(garbage, "garbage")
        if not values and not unobserved:
            return circuit
        constants = _constants(circuit, values)
        groups = _groups(circuit, "outputbus")
        dropped = {wire for name in unobserved for wire in _wires(groups, name)}
    except InputError as error:
        raise InputError(error.cause, circuit.name) from None
    marks = tuple(marked or wire in dropped for wire, marked in enumerate(circuit.garbage))
    return replace(circuit, constants=constants, garbage=marks, declared=True)


def _names(given: object, what: str) -> list[str]:
    if given is None:
        return []
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"{what} is declared by a wire's or register's name, not {name!r:.80}")
    return list(map(str, names))


def _values(constant: object) -> list[tuple[str, int]]:
    names = _names(constant, "a constant")
    if isinstance(constant, Mapping):
        pairs = [(name, constant[name]) for name in names]
    else:
        pairs = [(name, bit.strip()) for name, _, bit in (text.rpartition("=") for text in names)]
    for name, bit in pairs:
        if not name:
            raise InputError(f"declare a constant as NAME=0 or NAME=1, not {bit!r:.80}")
        if not isinstance(bit, str | int) or bit not in (0, 1, "0", "1"):
            raise InputError(f"the constant {name:.80} must be 0 or 1, not {bit!r:.80}")
    return [(name, int(bit)) for name, bit in pairs]


def _constants(circuit: Circuit, values: list[tuple[str, int]]) -> tuple[int | None, ...]:
    groups, single = _groups(circuit, "inputbus"), set(circuit.wires)
    by_group: dict[int, int] = {}
    by_wire: dict[int, int] = {}
    for name, bit in values:
        for wire in _wires(groups, name):
            if (by_wire if name.strip() in single else by_group).setdefault(wire, bit) != bit:
                raise InputError(f"{circuit.wires[wire]:.80} is declared both 0 and 1; choose one")
    chosen = by_group | by_wire
    if changed := [wire for wire, bit in chosen.items() if circuit.constants[wire] == 1 - bit]:
        name, bit = circuit.wires[changed[0]], chosen[changed[0]]
        warn(f"{circuit.name}: {name:.80} is held at {bit}, though the circuit declares {1 - bit}")
    return tuple(chosen.get(wire, own) for wire, own in enumerate(circuit.constants))


def _groups(circuit: Circuit, side: str) -> dict[str, list[int]]:
    """The wires that each name stands for. A name may be a bus on both sides of the circuit."""
    groups: dict[str, list[int]] = {}
    for wire, name in enumerate(circuit.wires):
        if name.endswith("]") and (register := name.rpartition("[")[0]):
            groups.setdefault(register, []).append(wire)
    for _, name, wires in sorted(circuit.labels.buses, key=lambda bus: bus[0] == side):
        groups[name] = list(wires)
    return groups | {name: [wire] for wire, name in enumerate(circuit.wires)}


def _wires(groups: dict[str, list[int]], name: str) -> list[int]:
    if wires := groups.get(name) or groups.get(name.strip()):
        return wires
    choices = ", ".join(f"{known:.40}" for known in list(groups)[:_LISTED])
    more = ", ..." if len(groups) > _LISTED else ""
    raise InputError(f"there is no wire or register {name!r:.80}; choose from {choices}{more}")
