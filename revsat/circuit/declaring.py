"""Declaring constant inputs and garbage outputs by name, which most formats cannot do."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from revsat.circuit.circuit import Circuit
from revsat.errors import InputError, warn

_LISTED = 12  # names, in a message


def declared(circuit: Circuit, constants: Mapping[str, int], garbage: Collection[str]) -> Circuit:
    """The circuit with these constants and this garbage beside its own.

    A name is that of a wire, of a register (`q` for `q[0]`, `q[1]`, ...) or of a bus. A wire's own
    value beats its register's.
    """
    if not constants and not garbage:
        return circuit
    try:
        values = _constants(circuit, constants)
        groups = _groups(circuit, "outputbus")
        dropped = {wire for name in garbage for wire in _wires(groups, name)}
    except InputError as error:
        raise InputError(error.cause, circuit.name) from None
    marks = tuple(marked or wire in dropped for wire, marked in enumerate(circuit.garbage))
    return replace(circuit, constants=values, garbage=marks, declared=True)


def _constants(circuit: Circuit, values: Mapping[str, int]) -> tuple[int | None, ...]:
    groups, single = _groups(circuit, "inputbus"), set(circuit.wires)
    by_group: dict[int, int] = {}
    by_wire: dict[int, int] = {}
    for name, bit in values.items():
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
