"""A circuit as the AND, XOR, NOT and buffer gates of conventional logic, for .bench and Verilog.

Nets are named by number, so that no user's name can clash with a keyword or a tool's rules. For
gate g (from 1) and wire w (from 0), `p{g}_{w}` enters the gate and `g{g}_{w}` leaves it.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from revsat.circuit import Circuit, Gate, Toffoli

_FAN_IN = 16  # test generators limit the inputs of a gate


class Primitive(NamedTuple):
    kind: str
    output: str
    inputs: Sequence[str]


def primitives(
    circuit: Circuit, inputs: Sequence[str], outputs: Sequence[str], *, pins: bool
) -> Iterator[Primitive]:
    """The netlist, in order. With `pins`, each pin of each gate has a net of its own."""
    nets = list(inputs)
    for number, gate in enumerate(circuit.gates, 1):
        for wire in gate.wires if pins else ():
            yield Primitive("buf", f"p{number}_{wire}", [nets[wire]])
            nets[wire] = f"p{number}_{wire}"
        yield from _gate(gate, number, nets)
    for output, net in zip(outputs, nets, strict=True):
        yield Primitive("buf", output, [net])


def written_nets(circuit: Circuit) -> Iterator[str]:
    """The net of each value that a gate writes."""
    for number, gate in enumerate(circuit.gates, 1):
        for wire in sorted({part.target for part in gate.toffolis()}):
            yield f"g{number}_{wire}"


def _gate(gate: Gate, number: int, nets: list[str]) -> Iterator[Primitive]:
    inner = (f"n{number}_{index}" for index in count())
    parts = gate.toffolis()
    last = {part.target: index for index, part in enumerate(parts)}
    for index, part in enumerate(parts):
        output = f"g{number}_{part.target}" if last[part.target] == index else next(inner)
        yield from _toffoli(part, output, nets, inner)
        nets[part.target] = output


def _toffoli(
    gate: Toffoli, output: str, nets: Sequence[str], inner: Iterator[str]
) -> Iterator[Primitive]:
    active = []
    for wire in gate.controls:
        active.append(next(inner) if wire in gate.negative else nets[wire])
        if wire in gate.negative:
            yield Primitive("not", active[-1], [nets[wire]])
    while len(active) > 1:
        joined = Primitive("and", next(inner), active[:_FAN_IN])
        active = [*active[_FAN_IN:], joined.output]
        yield joined
    yield Primitive("xor" if active else "not", output, [nets[gate.target], *active])
