"""From the steps that any reader has gathered to a circuit of classical gates."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from operator import attrgetter
from typing import cast

from revsat.circuit import Circuit, Gate, QuantumGate
from revsat.errors import InputError, Note, counted, warn
from revsat.formats.circuits.common.definitions import Body, Call, Mark, Plain


def assembled(header: Circuit, body: Body, name: str, unit: str = "line") -> Circuit:
    """The wires and declarations of `header`, with the gates that the body makes.

    `name` is the file's, and `unit` is what a message calls one of its lines.
    """
    steps, lines = body.gates, body.lines
    kinds = set(map(type, steps))
    if kinds.isdisjoint((Mark, QuantumGate)):
        return replace(header, gates=cast("tuple[Gate, ...]", steps), lines=lines)
    if Mark in kinds:
        header = replace(header, constants=_after_resets(header, steps, lines))
    if QuantumGate not in kinds or not any(isinstance(s, QuantumGate) and s.wires for s in steps):
        kept = [not isinstance(step, Mark | QuantumGate) for step in steps]
        gates = cast("tuple[Gate, ...]", tuple(compress(steps, kept)))
        return replace(header, gates=gates, lines=array("I", compress(lines, kept)))
    circuit = _in_blocks(header, body, unit)
    assert circuit.written
    count = len(circuit.written.gates)
    warn(
        f"{name}: {counted(count, 'gate')} as written {'makes' if count == 1 else 'make'} "
        f"{counted(len(circuit.gates), 'classical gate')}; phases are not tested",
        Note,
    )
    return circuit


def _in_blocks(header: Circuit, body: Body, unit: str) -> Circuit:
    from revsat.quantum.blocks import classical
    from revsat.quantum.cutter import Measurement, NotClassical, Step

    steps, lines = cast("Sequence[Step]", body.gates), body.lines
    if Mark in set(map(type, steps)) or not all(map(attrgetter("wires"), steps)):
        kept = [
            step.name == "measure" if isinstance(step, Mark) else step.wires for step in body.gates
        ]
        steps = [
            Measurement(s.wires) if isinstance(s, Mark) else s for s in compress(body.gates, kept)
        ]
        lines = array("I", compress(lines, kept))
    try:
        written, gate_lines = classical(header.wires, steps, lines, unit)
    except NotClassical as error:
        for call, line in zip(body.steps, body.step_lines, strict=True):
            if line == error.line and isinstance(call, Call) and call.body.misnomer:
                cause = f"the body of {call.body.misnomer} is not classical, whatever its name"
                raise InputError(f"{cause}: {error.cause}", line=line) from None
        raise
    return replace(header, gates=written.classical, lines=gate_lines, written=written)


def _after_resets(
    header: Circuit, steps: Sequence[Plain], lines: Sequence[int]
) -> tuple[int | None, ...]:
    """The constants, where a reset before a wire's first gate declares one of 0."""
    constants = list(header.constants)
    used: set[int] = set()
    for step, line in zip(steps, lines, strict=True):
        if not isinstance(step, Mark):
            used.update(step.wires)
        elif step.name == "reset":
            if (wire := step.wires[0]) in used:
                raise InputError(
                    "reset after a gate is not reversible; before its wire's first gate, it "
                    "declares a constant 0",
                    line=line,
                )
            constants[wire] = 0
    return tuple(constants)
