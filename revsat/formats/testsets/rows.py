"""What the readers of test sets share: a row, the format's version, and stored wire names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from revsat.circuit import Circuit
from revsat.errors import InputError, warn
from revsat.formats.files.source import brief

VERSION = 1
NO_VECTORS = "it has no vectors; give one a line, as 0s and 1s"
STAMP = f"# revsat tests, version {VERSION}"


class Row(NamedTuple):
    """A vector and its response, as 0, 1 and X in the order of the circuit's wires."""

    vector: str
    response: str | None
    line: int = 0
    shots: int | None = None

    @property
    def remark(self) -> str:
        return "" if self.shots is None else f"# {self.shots} shot{'s' * (self.shots != 1)}"


def check_version(version: int) -> None:
    if version > VERSION:
        raise InputError(
            f"a later revsat wrote this file: its version is {version}, and this one reads "
            f"{VERSION}; upgrade revsat"
        )


def shots_in(text: str) -> int:
    if not (match := re.fullmatch(r"([1-9][0-9]{0,17})(\.0)?", text)):
        raise InputError(f"a vector's shots must be a whole number from 1, not {brief(text)!r}")
    return int(match[1])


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
