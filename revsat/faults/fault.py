"""What a single fault is, and how one names its place."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from revsat.circuit import Circuit, State


@dataclass(frozen=True, slots=True)
class Fault:
    """`effect` runs in place of `circuit.gates[start:stop]`; with no gates there, it is put in.

    An effect changes the state as a gate's `apply` does, with the operators & | ^ ~ alone.
    `wires` only says where a diagram marks the fault.
    """

    name: str
    start: int
    stop: int
    effect: Callable[[State], None] = field(compare=False, repr=False)
    wires: tuple[int, ...] = ()


@dataclass(frozen=True)
class Model:
    """A fault model of the user's own: a name, and a function that lists a circuit's faults."""

    name: str
    faults: Callable[[Circuit], Iterable[Fault]]


def skip(state: State) -> None:
    """The effect of gates that are not there."""


def gate_name(circuit: Circuit, index: int) -> str:
    """Gates are numbered from 1, as a person counts them in the file."""
    return f"gate {index + 1}" + (f" (line {circuit.lines[index]})" if circuit.lines else "")


def pattern_text(pattern: int, pins: int) -> str:
    return f"{pattern:0{pins}b}"[::-1]
