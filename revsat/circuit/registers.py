"""Registers: wires that are read together as a number, whose lowest bit is the first wire."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from revsat.errors import InputError, counted

Registers: TypeAlias = Mapping[str, tuple[int, ...]]


@dataclass(frozen=True)
class Labels:
    """What a file says for people alone. It is kept for `convert`, and means nothing to a test."""

    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    buses: tuple[tuple[str, str, tuple[int, ...]], ...] = ()
    """Each is a keyword (inputbus, outputbus or state), a name and the wires."""
    aliases: tuple[str, ...] = field(default=(), repr=False)
    """A second name for each wire, by which options may name it, as in Cirq's comment."""


def registers_of(wires: Sequence[str], labels: Labels) -> dict[str, tuple[int, ...]]:
    """Registers that hold each wire once, in the order of the wires.

    They are the buses, with inputs first; `q` for `q[0]`, `q[1]`, ...; and each wire left over.
    """
    found: dict[str, tuple[int, ...]] = {}
    taken: set[int] = set()
    index = {name: wire for wire, name in enumerate(wires)}
    buses = sorted(labels.buses, key=lambda bus: bus[0] == "outputbus")
    for name, members in [*(bus[1:] for bus in buses), *_arrays(wires).items()]:
        hides_a_wire = name in index and members != (index[name],)
        if members and name not in found and not hides_a_wire and taken.isdisjoint(members):
            found[name] = members
            taken.update(members)
    found |= {name: (wire,) for name, wire in index.items() if wire not in taken}
    return dict(sorted(found.items(), key=lambda register: min(register[1])))


def _arrays(wires: Sequence[str]) -> dict[str, tuple[int, ...]]:
    arrays: dict[str, list[tuple[int, str, int]]] = {}
    for wire, name in enumerate(wires):
        array, _, place = name.removesuffix("]").rpartition("[")
        if array and name.endswith("]") and place.isdecimal():
            arrays.setdefault(array, []).append((len(place), place, wire))
    return {name: tuple(wire for *_, wire in sorted(bits)) for name, bits in arrays.items()}


def number(vector: str, register: Sequence[int]) -> int:
    return int("".join([vector[wire] for wire in reversed(register)]) or "0", 2)


def numbers(vector: str, registers: Registers) -> dict[str, int]:
    """The number in each register."""
    return {name: number(vector, register) for name, register in registers.items()}


def vector_of(
    values: Mapping[str, int], registers: Registers, constants: Iterable[int | None]
) -> str:
    """The vector with these numbers in its registers. Any other wire has its constant, or 0."""
    bits = ["1" if constant else "0" for constant in constants]
    for name, value in values.items():
        register = registers[name]
        if value < 0 or value.bit_length() > len(register):
            needs = "a negative number" if value < 0 else f"a number of {value.bit_length():,}"
            raise InputError(
                f"register {name:.80} has {counted(len(register), 'bit')}, so cannot hold {needs}"
            )
        for wire, bit in zip(register, f"{value:0{len(register)}b}"[::-1], strict=False):
            bits[wire] = bit
    return "".join(bits)
