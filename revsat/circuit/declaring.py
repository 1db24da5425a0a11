"""Naming wires in options, and declaring constants and garbage, which most formats cannot do."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeAlias, TypeVar

from revsat import limits
from revsat.circuit.circuit import Circuit
from revsat.circuit.measured import MeasuredCircuit
from revsat.errors import InputError, warn

Kind = TypeVar("Kind", bound=Circuit | MeasuredCircuit)
Declared: TypeAlias = Mapping[Any, int]
"""The bit of each constant that a reader is to hold, by name or by the number of its wire."""

_LISTED = 12  # names, in a message
_RANGE = re.compile(r"(.+)\[\s*([0-9]{1,9})\s*(?:\.\.\s*([0-9]{1,9})\s*)?\]")
_NUMBERED = re.compile(r"([^0-9].*?)(?:_?([0-9]+)|[\[(]([0-9]+)[\])])")  # w0, w_0, w[0] and w(0)


def declared(circuit: Kind, constants: Mapping[str, int], garbage: Collection[str]) -> Kind:
    """The circuit with these constants and this garbage beside its own.

    Names are as for `wires_named`. A wire's own value beats a range's, and that its register's.
    """
    if not constants and not garbage:
        return circuit
    try:
        values = _constants(circuit, constants)
        groups = wire_groups(circuit, "outputbus")
        dropped = {wire for name in garbage for wire in _wires(groups, name)}
    except InputError as error:
        raise InputError(error.cause, circuit.name) from None
    marks = tuple(marked or wire in dropped for wire, marked in enumerate(circuit.garbage))
    return replace(circuit, constants=values, garbage=marks, declared=True)


def wires_named(circuit: Circuit | MeasuredCircuit, text: str) -> list[int]:
    """The wires of a list such as `x,a,q[3..0]`, in its order.

    An item is a wire, a register, a bus, or a range of one that includes both its ends.
    """
    return _wires(wire_groups(circuit), text)


def naming(circuit: Circuit | MeasuredCircuit, wires: Iterable[int]) -> str:
    """A short text from which `wires_named` gives these wires, in the circuit's order."""

    def run(item: tuple[int, int]) -> object:
        match = _RANGE.fullmatch(circuit.wires[item[1]])
        return (match[1], int(match[2]) - item[0]) if match and not match[3] else item

    items = []
    for _, members in groupby(enumerate(sorted(wires)), run):
        first, *rest = (circuit.wires[wire] for _, wire in members)
        items.append(f"{first[:-1]}..{rest[-1].rpartition('[')[2]}" if rest else first)
    return ",".join(items)


def wire_groups(circuit: Circuit | MeasuredCircuit, side: str = "inputbus") -> dict[str, list[int]]:
    """The wires that each name stands for. A name may be a bus on both sides of the circuit."""
    groups: dict[str, list[int]] = {}
    for wire, name in enumerate(circuit.wires):
        if name.endswith("]") and (register := name.rpartition("[")[0]):
            groups.setdefault(register, []).append(wire)
    groups |= {name: list(wires) for name, wires in circuit.registers.items() if wires[1:]}
    for _, name, wires in sorted(circuit.labels.buses, key=lambda bus: bus[0] == side):
        groups[name] = list(wires)
    aliased, aliases = _aliased(circuit.labels.aliases or _singles(circuit.wires, groups))
    single = {name: [wire] for wire, name in enumerate(circuit.wires)}
    return groups | aliased | aliases | groups | single


def _singles(wires: Iterable[str], groups: Mapping[str, list[int]]) -> list[str]:
    """The names of registers of one qubit serve as aliases: Qrisp writes `w_0[0]`, `w_1[0]`, ..."""
    names = (name.removesuffix("[0]") if name.endswith("[0]") else "" for name in wires)
    return [name if len(groups.get(name, ())) == 1 else "" for name in names]


def _aliased(aliases: Iterable[str]) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """The register `w` for the aliases `w_0`, `w_1`, ...; and each of those, also as `w[0]`."""
    groups: dict[str, list[int]] = {}
    single: dict[str, list[int]] = {}
    for wire, alias in enumerate(aliases):
        if match := _NUMBERED.fullmatch(alias[:200]):
            groups.setdefault(match[1], []).append(wire)
            single.setdefault(f"{match[1]}[{match[2] or match[3]}]", [wire])
        if alias:
            single[alias] = [wire]
    return groups, single


def _constants(
    circuit: Circuit | MeasuredCircuit, values: Mapping[str, int]
) -> tuple[int | None, ...]:
    groups = wire_groups(circuit)
    single = {name for name in circuit.wires + circuit.labels.aliases if not groups[name][1:]}
    by_group: dict[int, int] = {}
    by_range: dict[int, int] = {}
    by_wire: dict[int, int] = {}
    for name, bit in values.items():
        bare = name.strip()
        rank = by_wire if bare in single else by_group if bare in groups else by_range
        for wire in _wires(groups, name):
            if rank.setdefault(wire, bit) != bit:
                raise InputError(f"{circuit.wires[wire]:.80} is declared both 0 and 1; choose one")
    chosen = by_group | by_range | by_wire
    if changed := [wire for wire, bit in chosen.items() if circuit.constants[wire] == 1 - bit]:
        name, bit = circuit.wires[changed[0]], chosen[changed[0]]
        warn(f"{circuit.name}: {name:.80} is held at {bit}, though the circuit declares {1 - bit}")
    return tuple(chosen.get(wire, own) for wire, own in enumerate(circuit.constants))


def _wires(groups: dict[str, list[int]], text: str) -> list[int]:
    if wires := groups.get(text):  # a name may itself hold a comma
        return wires
    wires = []
    for item in re.split(r",(?![^\[(,]*[\])])", text):
        wires += groups.get(item.strip()) or _ranged(groups, item.strip())
        if len(wires) > limits.WIRES:
            raise InputError(f"{text!r:.80} names more than the limit of {limits.WIRES:,} wires")
    return wires


def _ranged(groups: dict[str, list[int]], item: str) -> list[int]:
    """An index is that in a wire's name or, if names have none, its place in the register."""
    if not (match := _RANGE.fullmatch(item)) or match[1] not in groups:
        choices = ", ".join(f"{known:.40}" for known in list(groups)[:_LISTED])
        more = ", ..." if len(groups) > _LISTED else ""
        raise InputError(f"there is no wire or register {item!r:.80}; choose from {choices}{more}")
    register, first, last = match[1], int(match[2]), int(match[3] or match[2])
    numbered = any(name.startswith(f"{register}[") for name in groups)
    wires = []
    for index in range(first, last + 1) if first <= last else range(first, last - 1, -1):
        name = f"{register}[{index}]"
        found = groups.get(name) if numbered else groups[register][index : index + 1]
        if not found:
            size = len(groups[register])
            raise InputError(
                f"there is no wire or register {name!r:.80}; {register:.40} has {size}"
            )
        wires += found
    return wires
