"""A circuit of quantum gates, cut into blocks that act as classical gates.

Between blocks, each wire holds a bit in some basis. A gate on one wire only turns that basis, so a
block need not wait for the H gate that ends a long stretch. At the end each basis must be plain.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, cast

from revsat.circuit import Circuit, Gate, Written, WrittenGate
from revsat.circuit.written import Matrix
from revsat.errors import InputError
from revsat.quantum.cutter import Cutter, Held, Measurement, Step, drifted
from revsat.quantum.matrices import DRIFT
from revsat.quantum.progress import AT_REST, Closed

_STRETCHES = 1 << 16  # that are remembered
_LENGTHS = 8  # that are tried, of stretches that begin with one gate


@dataclass(frozen=True)
class Shape:
    """A block on pins 0, 1, ..., which hold their bits in the bases `before` and then `after`.

    In those bases the written `steps` act as the classical `gates`, up to phases.
    """

    steps: tuple[WrittenGate, ...]
    before: tuple[Matrix, ...]
    after: tuple[Matrix, ...]
    gates: tuple[Gate, ...]


class Block(NamedTuple):
    """A shape on `wires`. Its steps are the written gates at `positions`, and its gates begin at
    index `start` of the circuit's."""

    shape: Shape
    wires: tuple[int, ...]
    positions: Sequence[int]
    start: int


def blocks(circuit: Circuit) -> Iterator[Block]:
    """The blocks in the order of the circuit's gates. Each written gate is in one of them."""
    if circuit.written and circuit.written.held:
        raise InputError(
            "the circuit is classical only while its constants are held, so its quantum gates "
            "cannot be taken as fault sites; choose another model",
            circuit.name,
        )
    written = circuit.written or circuit
    held = [AT_REST] * circuit.width
    known: dict[tuple[object, ...], Shape] = {}
    shapes: dict[Shape, Shape] = {}
    start = 0
    for closed, positions in _closings(circuit.wires, written.gates, written.lines):
        steps = [written.gates[position] for position in positions]
        before = [held[wire] for wire in closed.wires]
        if (shape := known.get(key := (closed, *before, *map(id, steps)))) is None:
            pins = {wire: pin for pin, wire in enumerate(closed.wires)}
            shape = Shape(
                tuple(step.on(pins) for step in steps),
                tuple(lone.basis for lone in before),
                tuple(lone.basis for lone in closed.after),
                tuple(gate.on(pins) for gate in closed.gates),
            )
            shape = known[key] = shapes.setdefault(shape, shape)
        yield Block(shape, closed.wires, positions, start)
        start += len(closed.gates)
        for wire, lone in zip(closed.wires, closed.after, strict=True):
            held[wire] = lone


def _closings(
    names: Sequence[str], steps: Sequence[Step], lines: Sequence[int]
) -> Iterator[tuple[Closed, list[int]]]:
    cutter = Cutter(names, steps, lines)
    while cutter.end < len(steps):
        yield from cutter.stretch(cutter.end)


class _Stretch(NamedTuple):
    """Steps that begin and end with plain bits. Each gate comes with its block's first step."""

    length: int
    gates: list[tuple[Gate, int]]
    lost: float


def classical(
    names: Sequence[str],
    steps: Sequence[Step],
    lines: Sequence[int],
    unit: str = "line",
    held: Held | None = None,
) -> tuple[Written, Sequence[int]]:
    """The steps with the classical gates that they make, and the first line of each one's block.

    `unit` and `held` are as for `Cutter`.
    """
    gates: list[Gate] = []
    gate_lines = array("I")
    start, lost = 0, 0.0
    cutter = Cutter(names, steps, lines, unit, held)
    for stretch in stretches(cutter, steps, remember=held is None):
        for gate, offset in stretch.gates:
            gates.append(gate)
            gate_lines.append(lines[start + offset])
        start, lost = start + stretch.length, lost + stretch.lost
        if lost > DRIFT:
            raise drifted(lines[start - 1])
    if Measurement in set(map(type, steps)):
        kept = [not isinstance(step, Measurement) for step in steps]
        steps, lines = tuple(compress(steps, kept)), array("I", compress(lines, kept))
    written = cast("tuple[WrittenGate, ...]", tuple(steps))
    return Written(written, lines, len(names), tuple(gates), held), gate_lines


def stretches(cutter: Cutter, steps: Sequence[Step], remember: bool = True) -> Iterator[_Stretch]:
    """A reader makes one object of equal lines, so a stretch that recurs is known by its ids."""
    ids = array("Q", map(id, steps))
    known: dict[bytes, _Stretch] = {}
    lengths: dict[int, set[int]] = {}
    start = 0
    while start < len(steps):
        for length in lengths.get(ids[start], ()):
            if stretch := known.get(ids[start : start + length].tobytes()):
                break
        else:
            cutter.lost = 0.0
            made = [
                (g, at[0] - start) for closed, at in cutter.stretch(start) for g in closed.gates
            ]
            stretch = _Stretch(cutter.end - start, made, cutter.lost)
            if (
                remember
                and len(known) < _STRETCHES
                and len(lengths.setdefault(ids[start], set())) < _LENGTHS
            ):
                lengths[ids[start]].add(stretch.length)
                known[ids[start : cutter.end].tobytes()] = stretch
        yield stretch
        start += stretch.length
