"""From the steps that any reader has gathered to a circuit, or to a measured circuit."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from operator import attrgetter
from typing import TYPE_CHECKING, cast

from revsat.circuit import AnyCircuit, Circuit, Gate, MeasuredCircuit, QuantumGate
from revsat.circuit.declaring import Declared
from revsat.errors import Note, counted, warn
from revsat.formats.circuits.common.definitions import Body
from revsat.formats.circuits.common.marks import Mark
from revsat.formats.files.source import Source

if TYPE_CHECKING:
    from revsat.quantum.cutter import Held


def assembled(
    header: Circuit, body: Body, name: str, held: Declared | None, unit: str = "line"
) -> AnyCircuit:
    """The wires and declarations of `header`, with the gates that the body makes.

    `name` is the file's, and `unit` is what a message calls one of its lines. `held` has the
    constants that the caller declares, and is None unless constants are held.
    """
    steps, lines = body.gates, body.lines
    kinds = set(map(type, steps))
    if kinds.isdisjoint((Mark, QuantumGate)):
        return replace(header, gates=cast("tuple[Gate, ...]", steps), lines=lines)
    if Mark in kinds:
        if (zeros := _leading_resets(body)) is None:
            return _measured(header, body, name, held or {}, unit)
        header = _with_zeros(header, zeros)
    if QuantumGate not in kinds or not any(isinstance(s, QuantumGate) and s.wires for s in steps):
        kept = [not isinstance(step, Mark | QuantumGate) for step in steps]
        gates = cast("tuple[Gate, ...]", tuple(compress(steps, kept)))
        return replace(header, gates=gates, lines=array("I", compress(lines, kept)))
    from revsat.formats.circuits.common.holding import cut

    circuit = cut(_in_blocks(body, unit), header, body, name, held)
    assert circuit.written
    count = len(circuit.written.gates)
    warn(
        f"{name}: {counted(count, 'gate')} as written {'makes' if count == 1 else 'make'} "
        f"{counted(len(circuit.gates), 'classical gate')}; phases are not tested, only audited",
        Note,
    )
    return circuit


def reversible(header: Circuit, body: Body, source: Source) -> Circuit:
    """The same for a format that has no conditions and no resets."""
    circuit = assembled(header, body, source.name, source.held)
    assert isinstance(circuit, Circuit)
    return circuit


def _in_blocks(body: Body, unit: str) -> Callable[[Circuit, "Held | None"], Circuit]:
    from revsat.quantum.blocks import classical
    from revsat.quantum.cutter import Measurement, Step

    steps, lines = cast("Sequence[Step]", body.gates), body.lines
    if Mark in set(map(type, steps)) or not all(map(attrgetter("wires"), steps)):
        kept = [
            step.name == "measure" if isinstance(step, Mark) else step.wires for step in body.gates
        ]
        steps = [
            Measurement(s.wires) if isinstance(s, Mark) else s for s in compress(body.gates, kept)
        ]
        lines = array("I", compress(lines, kept))

    def make(header: Circuit, held: "Held | None") -> Circuit:
        written, gate_lines = classical(header.wires, steps, lines, unit, held)
        return replace(header, gates=written.classical, lines=gate_lines, written=written)

    return make


def _measured(header: Circuit, body: Body, name: str, held: Declared, unit: str) -> MeasuredCircuit:
    from revsat.formats.circuits.common.conditions import lowered
    from revsat.formats.circuits.common.holding import cut
    from revsat.quantum.cutter import Cutter
    from revsat.quantum.measured import measured

    steps, lines, bits, zeros = lowered(header.width, body.gates, body.lines)
    cutter = partial(Cutter, header.wires + ("a classical bit",) * len(bits), steps, lines, unit)

    def make(header: Circuit, held: "Held | None") -> MeasuredCircuit:
        return measured(header, cutter(held and held + bits))

    circuit = cut(make, _with_zeros(header, zeros), body, name, held)
    written = sum(not isinstance(step, Mark) and bool(step.wires) for step in body.gates)
    warn(
        f"{name}: read as a measured circuit, whose phase is tested too: "
        f"{counted(written, 'gate')} as written {'makes' if written == 1 else 'make'} "
        f"{len(circuit.gates):,}, beside {counted(circuit.measurements, 'measurement')}",
        Note,
    )
    return circuit


def _leading_resets(body: Body) -> set[int] | None:
    """The wires that are reset before their first gate. None if the circuit is a measured one."""
    zeros: set[int] = set()
    used: set[int] = set()
    for step in body.gates:
        if not isinstance(step, Mark):
            used.update(step.wires)
        elif step.name == "if" or (step.name == "reset" and step.wires[0] in used):
            return None
        elif step.name == "reset":
            zeros.add(step.wires[0])
    return zeros


def _with_zeros(header: Circuit, zeros: set[int]) -> Circuit:
    constants = [0 if wire in zeros else own for wire, own in enumerate(header.constants)]
    return replace(header, constants=tuple(constants))
