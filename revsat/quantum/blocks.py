"""Cutting a circuit of quantum gates into the smallest blocks that act as classical gates.

Between blocks, each wire holds a bit in some basis. A gate on one wire only turns that basis. A
gate that leaves a wire with no bit opens a block. The block takes the next gate on each such wire,
after whatever must come before that gate, until every wire holds a bit again. So gates elsewhere
stay out of it, however the file interleaves them. At the end each basis must be the plain one.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from revsat import limits
from revsat.circuit import Circuit, Gate, QuantumGate, Written, WrittenGate
from revsat.circuit.written import Matrix
from revsat.errors import InputError
from revsat.quantum.matrices import DRIFT, TooWide
from revsat.quantum.progress import AT_REST, Closed, Holder, Open, Progress


class NotClassical(InputError):
    """For some input, the output is not a vector of bits."""


@dataclass(frozen=True, slots=True)
class Measurement:
    """No gate. It only demands that its wire hold a plain bit at that point."""

    wires: tuple[int, ...]


Step: TypeAlias = WrittenGate | Measurement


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
    written = circuit.written or circuit
    held = [AT_REST] * circuit.width
    known: dict[tuple[object, ...], Shape] = {}
    shapes: dict[Shape, Shape] = {}
    start = 0
    for closed, positions in _Cutter(circuit.wires, written.gates, written.lines).cut():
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


def classical(
    names: Sequence[str], steps: Sequence[Step], lines: Sequence[int], unit: str = "line"
) -> tuple[Written, Sequence[int]]:
    """The steps with the classical gates that they make, and the first line of each one's block.

    `unit` is what a message calls a line.
    """
    gates: list[Gate] = []
    gate_lines = array("I")
    for closed, positions in _Cutter(names, steps, lines, unit).cut():
        for gate in closed.gates:
            gates.append(gate)
            gate_lines.append(lines[positions[0]])
    kept = tuple([step for step in steps if not isinstance(step, Measurement)])
    if len(kept) < len(steps):
        pairs = zip(steps, lines, strict=True)
        lines = array("I", [line for step, line in pairs if not isinstance(step, Measurement)])
    return Written(kept, lines, len(names), tuple(gates)), gate_lines


class _Cutter:
    def __init__(
        self, names: Sequence[str], steps: Sequence[Step], lines: Sequence[int], unit: str = "line"
    ) -> None:
        self._names, self._steps, self._lines, self._unit = names, steps, lines, unit
        self._holders: list[Holder] = [AT_REST] * len(names)
        self._taken: list[list[int]] = [[] for _ in names]  # by open blocks, each step on one wire
        self._turned: dict[int, int] = {}  # the step at which each wire left the plain basis
        self._progress = Progress()

    def cut(self) -> Iterator[tuple[Closed, list[int]]]:
        """Each block as it closes, with the positions of its steps."""
        steps, holders, taken, known = self._steps, self._holders, self._taken, self._progress.known
        waiting = self._queues()
        wanted: list[int] = []
        lost = 0.0
        for first, step in enumerate(steps):
            if waiting[step.wires[0]][-1] == first:
                wanted.append(first)
            while wanted:
                position = wanted[-1]
                step = steps[position]
                wires = step.wires
                key: list[object] = [id(step)]
                for wire in wires:
                    if waiting[wire][-1] != position:
                        break
                    key.append(holders[wire])
                else:
                    for wire in wires:
                        waiting[wire].pop()
                    wanted.pop()
                    if not (outcome := known.get(tuple(key)) or self._outcome(position)):
                        continue
                    if outcome.lost and (lost := lost + outcome.lost) > DRIFT:
                        raise self._drifting(position)
                    taken[wires[0]].append(position)
                    if isinstance(outcome, Closed):
                        yield outcome, self._close(outcome)
                        continue
                    for wire in outcome.wires:
                        holders[wire] = outcome
                    for wire in outcome.loose:
                        if waiting[wire][-1] == len(steps):
                            raise self._never_closes(wire)
                        wanted.append(waiting[wire][-1])
                    continue
                if waiting[wire][-1] < position:
                    wanted.append(waiting[wire][-1])
                else:
                    wanted.pop()  # it was wanted twice
        for wire in self._turned:
            raise self._never_closes(wire)

    def _queues(self) -> list["array[int]"]:
        """For each wire, the positions of its steps, from beyond the last to the first."""
        queues = [array("I") for _ in self._names]
        for position, step in enumerate(self._steps):
            for wire in step.wires:
                queues[wire].append(position)
        for queue in queues:
            queue.append(len(self._steps))
            queue.reverse()
        return queues

    def _outcome(self, position: int) -> Open | Closed | None:
        step = self._steps[position]
        holders = [self._holders[wire] for wire in step.wires]
        if isinstance(step, Measurement):
            self._measure(step.wires[0], position)
            return None
        try:
            return self._progress.after(step, holders)
        except TooWide:
            raise self._too_wide(position) from None

    def _close(self, closed: Closed) -> list[int]:
        positions: list[int] = []
        for wire in closed.wires:
            positions += self._taken[wire]
            self._taken[wire].clear()
        positions.sort()
        for wire, lone in zip(closed.wires, closed.after, strict=True):
            self._holders[wire] = lone
            if lone is AT_REST:
                self._turned.pop(wire, None)
            else:
                self._turned.setdefault(wire, positions[0])
        return positions

    def _measure(self, wire: int, position: int) -> None:
        holder = self._holders[wire]
        if holder is AT_REST or (isinstance(holder, Open) and holder.is_plain(wire)):
            return
        name, line = self._opener([wire])
        raise NotClassical(
            f"the superposition that {name} opens is still open when {self._names[wire]:.40} is "
            f"measured{self._at(position)}, so this is not a classical circuit",
            line=line,
        )

    def _never_closes(self, wire: int) -> InputError:
        name, line = self._opener([wire])
        return NotClassical(
            f"{name} is not a classical gate, and the superposition that {name} opens never "
            f"closes: on wire {self._names[wire]:.40} the output is not a vector of bits, so this "
            "is not a classical circuit",
            line=line,
        )

    def _too_wide(self, position: int) -> InputError:
        name, line = self._opener(self._steps[position].wires, position)
        return InputError(
            f"the block that {name} opens grows too wide to simulate{self._at(position)}, so the "
            f"circuit may or may not be classical; a block may have 8 wires, or up to "
            f"{limits.BLOCK_WIRES} if few are in superposition for long. Give the circuit as it "
            "was before it was decomposed or optimised",
            line=line,
        )

    def _drifting(self, position: int) -> InputError:
        return NotClassical(
            "the gates up to here are each nearly classical, but together too far from it for "
            "rounding, so this is not a classical circuit; write the angles with more digits",
            line=self._lines[position],
        )

    def _opener(self, wires: Sequence[int], latest: int | None = None) -> tuple[str, int]:
        """The name and line of the first gate behind the superposition that these wires are in."""
        holders = [self._holders[wire] for wire in wires]
        joined = {*wires, *(w for held in holders if isinstance(held, Open) for w in held.wires)}
        positions = [self._turned[wire] for wire in joined if wire in self._turned]
        positions += [self._taken[wire][0] for wire in joined if self._taken[wire]]
        first = min(positions, default=latest or 0)
        step = self._steps[first]
        return f"{step.name:.40}" if isinstance(step, QuantumGate) else "it", self._lines[first]

    def _at(self, position: int) -> str:
        return f" at {self._unit} {self._lines[position]}"
