"""What the readers of test sets share: a row, the format's version, and stored wire names."""

from collections.abc import Sequence
from typing import NamedTuple

from revsat.circuit import AnyCircuit
from revsat.errors import InputError, warn
from revsat.formats.files.source import brief
from revsat.formats.testsets.shots import as_remark
from revsat.plan import Plan

VERSION = 1
NO_VECTORS = "it has no vectors; give one a line, as 0s and 1s"
STAMP = f"# revsat tests, version {VERSION}"


class Row(NamedTuple):
    """A vector and its response, as 0, 1 and X in the order of the circuit's wires."""

    vector: str
    response: str | None
    line: int = 0
    shots: int | None = None
    allowed_wrong: int | None = None

    @property
    def remark(self) -> str:
        return as_remark(self.shots, self.allowed_wrong)


class Contents(NamedTuple):
    """The `doubt` is about something that may give shots, and was not read as such."""

    rows: list[Row]
    assumptions: Plan | None
    doubt: InputError | None = None


def check_version(version: int) -> None:
    if version > VERSION:
        raise InputError(
            f"a later revsat wrote this file: its version is {version}, and this one reads "
            f"{VERSION}; upgrade revsat"
        )


def no_value(wire: str, vector: str) -> str:
    return (
        f"output {brief(wire)} has no value for the vector {brief(vector)}: it floats or is "
        "unknown, which no fault model explains; look for an open or doubly driven net"
    )


def positions(names: Sequence[str], circuit: AnyCircuit, file: str) -> list[int]:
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
