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
from revsat.circuit import QuantumGate, WrittenGate
from revsat.errors import InputError
from revsat.quantum.matrices import TooWide
from revsat.quantum.progress import AT_REST, Closed, Holder, Open, Progress


class NotClassical(InputError):
    """For some input, the output is not a vector of bits."""


@dataclass(frozen=True, slots=True)
class Measurement:
    """No gate. It only demands that its wire hold a plain bit at that point."""

    wires: tuple[int, ...]


Step: TypeAlias = WrittenGate | Measurement


class Cutter:
    """`names` are those of the wires, and `unit` is what a message calls one of the `lines`.

    `end` is the position after the latest step taken. `lost` is the amplitude lost to rounding.
    """

    def __init__(
        self, names: Sequence[str], steps: Sequence[Step], lines: Sequence[int], unit: str = "line"
    ) -> None:
        self.end, self.lost = 0, 0.0
        self._names, self._steps, self._lines, self._unit = names, steps, lines, unit
        self._waiting = self._queues()
        self._holders: list[Holder] = [AT_REST] * len(names)
        self._taken: list[list[int]] = [[] for _ in names]  # by open blocks, each step on one wire
        self._turned: dict[int, int] = {}  # the step at which each wire left the plain basis
        self._progress = Progress()

    def stretch(self, start: int) -> Iterator[tuple[Closed, list[int]]]:
        """Each block from `start` on, with the positions of its steps, until all bits are plain.

        They must be so at `start`, and the steps before it count as taken.
        """
        for first in range(start, len(self._steps)):
            wanted = [first]
            while wanted:
                if (position := self._next(wanted, start)) is None:
                    continue
                outcome = self._take(position)
                if isinstance(outcome, Closed):
                    yield outcome, self._close(outcome)
                elif outcome:
                    wanted += self._extend(outcome)
            if self.end == first + 1 and not self._turned:
                return
        for wire in self._turned:
            raise self._never_closes(wire)

    def _next(self, wanted: list[int], start: int) -> int | None:
        """The last of the wanted steps, if it can be taken now. If not, the list is updated."""
        position = wanted.pop()
        for wire in self._steps[position].wires:
            queue = self._waiting[wire]
            while queue[-1] < start:
                queue.pop()
            if queue[-1] != position:
                if queue[-1] < position:  # or else it is taken already
                    wanted += position, queue[-1]
                return None
        return position

    def _take(self, position: int) -> Open | Closed | None:
        step = self._steps[position]
        wires = step.wires
        for wire in wires:
            self._waiting[wire].pop()
        self.end = max(self.end, position + 1)
        if isinstance(step, Measurement):
            self._measure(wires[0], position)
            return None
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
            if self._waiting[wire][-1] == len(self._steps):
                raise self._never_closes(wire)
        return [self._waiting[wire][-1] for wire in block.loose]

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
        where = "" if self._lines[position] == line else self._at(position)
        return InputError(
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
        step = self._steps[first]
        return f"{step.name:.40}" if isinstance(step, QuantumGate) else "it", self._lines[first]

    def _at(self, position: int) -> str:
        return f" at {self._unit} {self._lines[position]}"
