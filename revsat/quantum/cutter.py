"""The order in which gates are taken, so that each block is as small as it can be.

A gate that leaves a wire with no bit opens a block. The block takes the next gate on each such
wire, after whatever must come before that gate, until every wire holds a bit again. So gates
elsewhere stay out of it, however the file interleaves them.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from revsat import limits
from revsat.circuit import Gate, QuantumGate, Toffoli, WrittenGate
from revsat.errors import InputError
from revsat.quantum.matrices import DRIFT, ROUNDING, TooWide
from revsat.quantum.progress import AT_REST, Closed, Holder, Lone, Open, Progress


class NotClassical(InputError):
    """For some input, the output is not a vector of bits."""


class Undecided(InputError):
    """A block is too wide to tell whether it is classical."""


@dataclass(frozen=True, slots=True)
class Measurement:
    """No gate. It only demands that its wire hold a plain bit at that point."""

    wires: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Event:
    """A step of a measured circuit that is no gate, and so stands between blocks.

    It computes a classical bit by `gate`. Or else, where the bit in `condition` is 1, it measures
    its first wire into `bit`, `resets` it, or both. With `turns`, an H gate comes first.
    """

    wires: tuple[int, ...]
    bit: int | None = None
    resets: bool = False
    condition: tuple[int, ...] = ()
    turns: bool = False
    gate: Gate | None = None


Step: TypeAlias = WrittenGate | Measurement | Event
Held: TypeAlias = tuple[int | None, ...]


class Cutter:
    """`names` are those of the wires, and `unit` is what a message calls one of the `lines`.

    `end` is the position after the latest step taken. `lost` is the amplitude lost to rounding.
    `random` has the positions of the measurements in the X basis. With `held`, which has each
    wire's constant, a block need be classical only on the patterns that can reach it.
    """

    def __init__(
        self,
        names: Sequence[str],
        steps: Sequence[Step],
        lines: Sequence[int],
        unit: str = "line",
        held: Held | None = None,
    ) -> None:
        self.end, self.lost = 0, 0.0
        self.names, self.steps, self.lines, self._unit = names, steps, lines, unit
        self._waiting = self._queues()
        self._holders: list[Holder] = [AT_REST] * len(names)
        self._taken: list[list[int]] = [[] for _ in names]  # by open blocks, each step on one wire
        self._turned: dict[int, int] = {}  # the step at which each wire left the plain basis
        self.random: set[int] = set()
        self._reachable = None
        if held is not None:
            from revsat.quantum.reachable import Reachable

            self._reachable = Reachable(held, len(steps))
        self._progress = Progress(self._reachable)

    def blocks(self) -> Iterator[tuple[Closed, list[int]]]:
        """Every block and event, with the positions of its steps."""
        while self.end < len(self.steps):
            for closed, positions in self.stretch(self.end):
                if self.lost > DRIFT:
                    raise drifted(self.lines[positions[-1]])
                yield closed, positions

    def stretch(self, start: int) -> Iterator[tuple[Closed, list[int]]]:
        """Each block from `start` on, with the positions of its steps, until all bits are plain.

        They must be so at `start`, and the steps before it count as taken.
        """
        for first in range(start, len(self.steps)):
            wanted = [first]
            while wanted:
                if (position := self._next(wanted, start)) is None:
                    continue
                outcome = self._take(position)
                if isinstance(outcome, Closed):
                    yield outcome, self._close(outcome) or [position]
                elif outcome:
                    wanted += self._extend(outcome)
            if self.end == first + 1 and not self._turned:
                return
        for wire in self._turned:
            raise self._never_closes(wire)

    def _next(self, wanted: list[int], start: int) -> int | None:
        """The last of the wanted steps, if it can be taken now. If not, the list is updated."""
        position = wanted.pop()
        for wire in self.steps[position].wires:
            queue = self._waiting[wire]
            while queue[-1] < start:
                queue.pop()
            if queue[-1] != position:
                if queue[-1] < position:  # or else it is taken already
                    wanted += position, queue[-1]
                return None
        return position

    def _take(self, position: int) -> Open | Closed | None:
        step = self.steps[position]
        wires = step.wires
        for wire in wires:
            self._waiting[wire].pop()
        self.end = max(self.end, position + 1)
        if isinstance(step, Measurement):
            self._measure(wires[0], position)
            return None
        if isinstance(step, Event):
            return self._event(step, position)
        try:
            outcome = self._progress.after(step, [self._holders[wire] for wire in wires])
        except TooWide:
            raise self._too_wide(position) from None
        self.lost += outcome.lost
        self._taken[wires[0]].append(position)
        return outcome

    def _extend(self, block: Open) -> list[int]:
        """Keeps the block open, and gives the steps that it needs next."""
        for wire in block.wires:
            self._holders[wire] = block
        for wire in block.loose:
            if self._waiting[wire][-1] == len(self.steps):
                raise self._never_closes(wire)
        return [self._waiting[wire][-1] for wire in block.loose]

    def _queues(self) -> list["array[int]"]:
        """For each wire, the positions of its steps, from beyond the last to the first."""
        queues = [array("I") for _ in self.names]
        for position, step in enumerate(self.steps):
            for wire in step.wires:
                queues[wire].append(position)
        for queue in queues:
            queue.append(len(self.steps))
            queue.reverse()
        return queues

    def _close(self, closed: Closed) -> list[int]:
        positions: list[int] = []
        for wire in closed.wires:
            positions += self._taken[wire]
            self._taken[wire].clear()
        positions.sort()
        if self._reachable:
            for gate in closed.gates:
                self._reachable.apply(gate)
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
        raise self._still_open(wire, position, "measured")

    def _event(self, event: Event, position: int) -> Closed:
        if event.gate:
            return Closed((), (), (event.gate,))
        qubit, holder = event.wires[0], self._holders[event.wires[0]]
        verb = "reset" if event.bit is None else "measured"
        if isinstance(holder, Open) or (holder is not AT_REST and event.condition):
            raise self._still_open(qubit, position, verb)
        if event.bit is not None and (event.turns or holder is not AT_REST):
            # Any basis at right angles to the plain one is the X basis after a phase gate.
            slant = 0.0 if event.turns else abs(abs(holder.basis[0][0]) - 0.5**0.5)
            if slant > ROUNDING or not event.resets:
                raise self._still_open(qubit, position, verb)
            self.lost += slant
            self.random.add(position)
        if self._reachable:
            if event.bit is not None and position not in self.random:
                self._reachable.clear(event.bit)
                self._reachable.apply(Toffoli((qubit, *event.condition), event.bit))
            if event.resets:
                self._reachable.clear(qubit, event.condition)
        return Closed((qubit,), (AT_REST,), ())

    def _still_open(self, wire: int, position: int, verb: str) -> InputError:
        name, line = self._opener([wire], position)
        cause = (
            f"the superposition that {name} opens is still open when {self.names[wire]:.40} is "
            f"{verb}{self._at(position)}, so this is not a classical circuit"
        )
        if isinstance(holder := self._holders[wire], Lone) and verb == "measured":
            cause += (
                "; a measurement in the X basis is read if a reset of its qubit comes next"
                if holder is AT_REST or abs(abs(holder.basis[0][0]) - 0.5**0.5) <= ROUNDING
                else "; only measurements in the Z basis and the X basis are read"
            )
        return NotClassical(cause, line=line)

    def _never_closes(self, wire: int) -> InputError:
        name, line = self._opener([wire])
        return NotClassical(
            f"{name} is not a classical gate, and the superposition that {name} opens never "
            f"closes: on wire {self.names[wire]:.40} the output is not a vector of bits, so this "
            "is not a classical circuit",
            line=line,
        )

    def _too_wide(self, position: int) -> InputError:
        name, line = self._opener(self.steps[position].wires, position)
        where = "" if self.lines[position] == line else self._at(position)
        return Undecided(
            f"the block that {name} opens grows too wide to simulate{where}, so the "
            f"circuit may or may not be classical; a block may have 8 wires, or up to "
            f"{limits.BLOCK_WIRES} if few are in superposition for long. Give the circuit as it "
            "was before it was decomposed or optimised",
            line=line,
        )

    def _opener(self, wires: Sequence[int], latest: int | None = None) -> tuple[str, int]:
        """The name and line of the first gate behind the superposition that these wires are in."""
        holders = [self._holders[wire] for wire in wires]
        joined = {*wires, *(w for held in holders if isinstance(held, Open) for w in held.wires)}
        positions = [self._turned[wire] for wire in joined if wire in self._turned]
        positions += [self._taken[wire][0] for wire in joined if self._taken[wire]]
        first = min(positions, default=latest or 0)
        step = self.steps[first]
        return f"{step.name:.40}" if isinstance(step, QuantumGate) else "it", self.lines[first]

    def _at(self, position: int) -> str:
        return f" at {self._unit} {self.lines[position]}"


def drifted(line: int) -> InputError:
    return NotClassical(
        "the gates up to here are each nearly classical, but together too far from it for "
        "rounding, so this is not a classical circuit; write the angles with more digits",
        line=line,
    )
