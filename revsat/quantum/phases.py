"""What blocks do to the phase, as a sum of terms: a turn wherever some wires hold some bits.

Turns are in units of pi. Those that are a multiple of 1/2^k, but for rounding, become exact.
"""

from cmath import phase
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import pi
from typing import TYPE_CHECKING, NamedTuple

from revsat.circuit import QuantumGate
from revsat.circuit.measured import Turn
from revsat.circuit.written import Matrix
from revsat.quantum.matrices import ROUNDING, adjoint, flips, product
from revsat.quantum.progress import Closed

if TYPE_CHECKING:
    from revsat.quantum.states import State

# An angle printed with ten digits is this near to its multiple of 1/2^12.
_PRINTED, _COARSE = 1e-9, 1 << 12
# One that was computed in double precision is this near, even to a multiple of 1/2^32.
_COMPUTED, _FINE = 1e-14, 1 << 32


class Cube(NamedTuple):
    """Each of the `wires` is 1, or 0 if it is in `negative`."""

    wires: tuple[int, ...]
    negative: frozenset[int] = frozenset()


class Phases:
    """Finds the terms of blocks, and sums them until a wire of theirs changes.

    All that is rounded away is added up. Past ROUNDING, printed angles are left as floats.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[Closed, bool], tuple[dict[Cube, float], float]] = {}
        self._sums: dict[Cube, tuple[float, int]] = {}
        self._cubes: dict[int, list[Cube]] = {}
        self._rounded = 0.0

    def terms(self, block: Closed) -> Mapping[Cube, float]:
        """On the block's inputs, and without its global phase."""
        if block.source is None:
            return {}
        if known := self._known.get(key := (block, self._rounded < ROUNDING)):
            self._rounded += known[1]
            return known[0]
        before = self._rounded
        if isinstance(block.source, tuple):
            found = self._of_gate(*block.source, block)
        else:
            found = self._of_state(block.source, block.wires)
        terms = {cube: turn for cube, turn in found if cube.wires and float(self.exact(turn)) % 2}
        self._known[key] = terms, self._rounded - before
        return terms

    def add(self, cube: Cube, turn: float, line: int) -> None:
        if cube not in self._sums:
            self._sums[cube] = 0.0, line
            for wire in cube.wires:
                self._cubes.setdefault(wire, []).append(cube)
        total, first = self._sums[cube]
        self._sums[cube] = (total + turn) % 2, first

    def due(self, wire: int | None = None) -> Iterator[tuple[Cube, Turn, int]]:
        """Takes out the sums that read the wire, or else all. Each has its first line."""
        for cube in list(self._sums) if wire is None else self._cubes.pop(wire, ()):
            if cube in self._sums:
                total, line = self._sums.pop(cube)
                if turn := self.exact(total):
                    yield cube, turn, line

    def exact(self, turn: float) -> Turn:
        printed = _PRINTED if self._rounded < ROUNDING else 0
        for near, parts in ((printed, _COARSE), (_COMPUTED, _FINE)):
            if (error := abs(turn - (count := round(turn * parts)) / parts)) <= near:
                self._rounded += error
                return Fraction(count, parts) % 2
        return turn % 2

    def _of_gate(
        self, gate: QuantumGate, before: Matrix, block: Closed
    ) -> Iterator[tuple[Cube, float]]:
        after = block.after[block.wires.index(gate.targets[0])].basis
        seen = product(adjoint(after), product(gate.matrix, before))
        zero, one = (phase(seen[bit ^ flips(seen)][bit]) / pi for bit in (0, 1))
        controls, wires = tuple(sorted(gate.controls)), tuple(sorted(gate.wires))
        if controls and not self.exact(one):
            yield Cube(wires, gate.negative.union(gate.targets)), zero
        else:
            yield Cube(controls, gate.negative), zero
            yield Cube(wires, gate.negative), one - zero

    def _of_state(self, state: "State", wires: tuple[int, ...]) -> Iterator[tuple[Cube, float]]:
        import numpy as np

        from revsat.quantum.permutations import monomials

        angles = np.angle(state.amplitudes / state.amplitudes[0]) / pi
        values, places = np.unique(angles, return_inverse=True)
        before, worst, turns = self._rounded, 0.0, []
        for value in values.tolist():  # a shot meets one pattern, so only the worst error counts
            turns.append(float(self.exact(value)))
            worst, self._rounded = max(worst, self._rounded - before), before
        self._rounded += worst
        for pins, turn in monomials(state.patterns(), np.array(turns)[places]):
            yield Cube(tuple(sorted(w for pin, w in enumerate(wires) if pins >> pin & 1))), turn
