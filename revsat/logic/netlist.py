"""The one form in which every engine sees logic: signal = base XOR AND(controls).

That is a Toffoli gate, and also any AND, OR or XOR. So the same arrays hold a circuit and, after
it, the *probes* that watch it: comparisons, and the faulty copies that garbage outputs call for.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from revsat.logic.bits import Indices
from revsat.logic.cubes import FALSE, TRUE, Cubes

_KEPT_AS_LISTS = 100_000  # signals; lists are twice as quick to walk, but ten times the size


@dataclass(frozen=True)
class Netlist:
    """Signal 0 is constant and 1 to `width` are the inputs; their base and controls are unused.

    Signals below `reversible` are the circuit's: each replaces its base on a wire, so the base
    can be had back from it. The probes follow.
    """

    width: int
    base: Indices
    controls: Cubes
    reversible: int

    def __len__(self) -> int:
        return len(self.base)

    def nodes(self) -> Iterable[tuple[int, list[int]]]:
        """Base and controls of each signal after the inputs."""
        if len(self) <= _KEPT_AS_LISTS:
            return self._listed[self.width + 1 :]
        return islice(zip(self.base.tolist(), self.controls, strict=True), self.width + 1, None)

    @cached_property
    def _listed(self) -> list[tuple[int, list[int]]]:
        return list(zip(self.base.tolist(), self.controls, strict=True))

    @cached_property
    def wires(self) -> Indices:
        """For each of the circuit's signals, the input on the same wire."""
        parents = self.base.astype(np.int32)
        parents[: self.width + 1] = np.arange(self.width + 1)
        return roots(parents)

    def simulate(self, inputs: Sequence[int], lanes: int) -> list[int]:
        """Every signal's value, bit-sliced."""
        ones = (1 << lanes) - 1
        values = [0, *inputs]
        for base, controls in self.nodes():
            values.append(values[base] ^ _conjunction(values, controls, ones))
        return values

    def undo(self, values: list[int], lanes: int, cut: int, stop: int) -> None:
        """From the values on the wires at `cut`, recovers those on the wires at `stop`."""
        ones, nodes = (1 << lanes) - 1, self._listed
        for signal in range(cut - 1, stop - 1, -1):
            base, controls = nodes[signal]
            values[base] = values[signal] ^ _conjunction(values, controls, ones)

    def successors(self) -> Indices:
        """The signal that replaces each of the circuit's, or `reversible` for an output."""
        successors = np.full(self.reversible, self.reversible, np.int32)
        written = np.arange(self.width + 1, self.reversible)
        successors[self.base[written]] = written
        successors[0] = 0
        return successors

    def cone(self, signals: Indices, first: int = 0) -> Indices:
        """The signals that these depend on, looking no further back than `first`."""
        needed = bytearray(len(self))
        np.frombuffer(needed, np.uint8)[np.append(signals, 0)] = 1
        base, starts = self.base.data, self.controls.starts.data
        read = (self.controls.literals >> 1).data
        for signal in range(int(signals.max(initial=0)), max(first - 1, self.width), -1):
            if needed[signal]:
                needed[base[signal]] = 1
                for control in read[starts[signal] : starts[signal + 1]]:
                    needed[control] = 1
        return np.flatnonzero(np.frombuffer(needed, np.uint8))

    def only(self, cone: Indices, first: int) -> tuple["Netlist", Indices]:
        """The netlist of a cone, whose signals below `first` are inputs, and the new numbers."""
        renamed = np.zeros(len(self), np.int32)
        renamed[cone] = np.arange(len(cone))
        nodes = cone[cone >= first]
        unused = Cubes.units(np.full(len(cone) - len(nodes), TRUE))
        netlist = Netlist(
            len(unused) - 1,
            np.concatenate([np.zeros(len(unused), np.int32), renamed[self.base[nodes]]]),
            Cubes.joined([unused, self.controls.take(nodes).renamed(renamed)]),
            int((cone < max(first, self.reversible)).sum()),
        )
        return netlist, renamed


def roots(parents: Indices) -> Indices:
    """Where following the parents ends, at one that is its own."""
    while not np.array_equal(further := parents[parents], parents):
        parents = further
    return parents


def _conjunction(values: list[int], literals: list[int], ones: int) -> int:
    active = ones
    for literal in literals:
        active &= values[literal >> 1] ^ ones if literal & 1 else values[literal >> 1]
    return active


class Probes:
    """New signals on top of a netlist. Constants are folded, and equal nodes made once."""

    def __init__(self, below: Netlist) -> None:
        self._below = below
        self._made: dict[tuple[int, tuple[int, ...]], int] = {}

    def __len__(self) -> int:
        return len(self._made)

    def flip(self, base: int, controls: Iterable[int]) -> int:
        """The literal of base XOR AND(controls)."""
        cube = set(controls) - {TRUE}
        if FALSE in cube or any(literal ^ 1 in cube for literal in cube):
            return base
        if not cube:
            return base ^ 1
        if len(cube) == 1:
            low, high = sorted([base, *cube])
            if low >> 1 in (0, high >> 1):
                return low ^ high
            base, cube = high ^ low & 1, {low & ~1}
        key = (base >> 1, tuple(sorted(cube)))
        return 2 * self._made.setdefault(key, len(self._below) + len(self._made)) + (base & 1)

    def xor(self, a: int, b: int) -> int:
        return self.flip(a, [b])

    def any(self, literals: Iterable[int]) -> int:
        return self.flip(TRUE, [literal ^ 1 for literal in literals])

    def netlist(self) -> Netlist:
        below = self._below
        if not self._made:
            return below
        base = np.concatenate([below.base, [base for base, _ in self._made]], dtype=np.int32)
        controls = Cubes.joined([below.controls, Cubes.of([cube for _, cube in self._made])])
        return Netlist(below.width, base, controls, below.reversible)


@dataclass(frozen=True, slots=True)
class Probe:
    """A literal with the operators of a `Bit`, so that a fault's effect can run on a netlist."""

    probes: Probes
    literal: int

    def __bool__(self) -> bool:
        raise TypeError("a wire's value is used as a condition")

    def __invert__(self) -> "Probe":
        return Probe(self.probes, self.literal ^ 1)

    def __and__(self, other: "Probe") -> "Probe":
        return Probe(self.probes, self.probes.flip(FALSE, [self.literal, other.literal]))

    def __or__(self, other: "Probe") -> "Probe":
        return ~(~self & ~other)

    def __xor__(self, other: "Probe") -> "Probe":
        return Probe(self.probes, self.probes.xor(self.literal, other.literal))
