"""What the readers of test sets share: a row, the format's version, and stored wire names."""

from collections.abc import Sequence
from typing import NamedTuple

from revsat.circuit import Circuit
from revsat.errors import InputError, warn

VERSION = 1


class Row(NamedTuple):
    """A vector and its response, as 0, 1 and X in the order of the circuit's wires."""

    vector: str
    response: str | None
    line: int


def check_version(version: int) -> None:
    if version > VERSION:
        raise InputError(
            f"a later revsat wrote this file: its version is {version}, and this one reads "
            f"{VERSION}; upgrade revsat"
        )


def positions(names: Sequence[str], circuit: Circuit, file: str) -> list[int]:
    """Where each wire's bit is, in vectors that were stored for wires with these names."""
    if len(names) != circuit.width:
        raise InputError(
            f"these tests are for a circuit of {len(names):,} wires, but {circuit.name} has "
            f"{circuit.width:,}"
        )
    place = {name: position for position, name in enumerate(names)}
    if place.keys() == set(circuit.wires):
        return [place[wire] for wire in circuit.wires]
    warn(f"{file}: its wires are not named as in {circuit.name}, so they are matched in order")
    return list(range(circuit.width))
