"""ISCAS .bench netlists and fault lists, for conventional test generators. Wire 0 is `i0`, `o0`."""

from collections.abc import Iterator
from itertools import chain

from revsat.circuit import Circuit
from revsat.formats.circuits.common.fitting import quoted, warn_of_losses
from revsat.formats.netlists.primitives import primitives, written_nets

_KINDS = {"and": "AND", "xor": "XOR", "not": "NOT", "buf": "BUFF"}


def write(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, ".bench")
    inputs, outputs = _ports("i", circuit), _ports("o", circuit)
    yield "# revsat"  # Atalanta takes the circuit's name from a first comment, and needs one
    yield from (f"# wire {wire} is {quoted(name)}" for wire, name in enumerate(circuit.wires))
    yield from (f"INPUT({net})" for net in inputs)
    yield from (f"OUTPUT({net})" for net in outputs)
    for kind, output, operands in primitives(circuit, inputs, outputs, pins=False):
        yield f"{output} = {_KINDS[kind]}({', '.join(operands)})"


def write_faults(circuit: Circuit) -> Iterator[str]:
    """The paper's stuck-at faults, and none inside a gate.

    A control passes its value on, so a vector that detects a fault on an input or on a value that
    a gate writes also detects it on each pin and output that the value reaches.
    """
    for net in chain(_ports("i", circuit), written_nets(circuit)):
        yield from (f"{net} /0", f"{net} /1")


def _ports(side: str, circuit: Circuit) -> list[str]:
    return [f"{side}{wire}" for wire in range(circuit.width)]
