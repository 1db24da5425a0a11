"""The patterns that can reach a block while the constants are held.

A block need be classical only on those. A pattern is left out only once that is proved: random
vectors suggest which, and merging or SAT confirms it. So too many may be listed, but never too few.
"""

from collections.abc import Iterable, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Solver

from revsat.circuit import Gate
from revsat.logic.cnf import SOLVER
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.merging import Merger, bare_inputs

_LANES = 1024
_ONES = (1 << _LANES) - 1
_CONFLICTS = 2_000  # for one question
_QUESTIONS = 20_000  # for one circuit; after those, only what merging shows is left out
_ONE_BY_ONE = 64  # patterns; of more, only those that break a linear relation are left out


class Reachable:
    """Is given the classical gates in order, and keeps a literal for each wire's value."""

    def __init__(self, constants: Sequence[int | None]) -> None:
        draw = Random(0).getrandbits
        self._merger, self._solver = Merger(bare_inputs(len(constants))), Solver(SOLVER, [[-1]])
        self._samples = {0: 0} | {wire + 1: draw(_LANES) for wire in range(len(constants))}
        self._values = [
            2 * (wire + 1) if value is None else (FALSE, TRUE)[value]
            for wire, value in enumerate(constants)
        ]
        self._known: dict[tuple[int, ...], NDArray[np.bool_]] = {}
        self._questions = _QUESTIONS

    def apply(self, gate: Gate) -> None:
        values = self._values
        for part in gate.toffolis():
            controls = [values[wire] ^ (wire in part.negative) for wire in part.controls]
            values[part.target] = self._flip(values[part.target], controls)

    def clear(self, wire: int, conditions: Iterable[int] = ()) -> None:
        """The wire becomes 0 where the others are all 1."""
        value = self._values[wire]
        self._values[wire] = self._flip(value, [value, *(self._values[c] for c in conditions)])

    def patterns(self, wires: Sequence[int]) -> NDArray[np.bool_]:
        """Whether each pattern may occur. The first wire is the least significant bit."""
        literals = tuple(self._values[wire] for wire in wires)
        if literals not in self._known:
            possible = self._known[literals] = self._affine_hull(literals)
            for pattern in (
                np.flatnonzero(possible).tolist() if possible.sum() <= _ONE_BY_ONE else ()
            ):
                cube = [literal ^ (~pattern >> pin & 1) for pin, literal in enumerate(literals)]
                possible[pattern] = not self._never(cube)
        return self._known[literals]

    def _affine_hull(self, literals: Sequence[int]) -> NDArray[np.bool_]:
        """Gaussian elimination on the samples, with the pins that were summed for each row."""
        patterns = np.arange(1 << len(literals))
        possible = np.ones(len(patterns), bool)
        rows: list[tuple[int, int]] = [(_ONES, 0)]
        for pin, literal in enumerate(literals):
            sample, summed = self._sample(literal), 1 << pin
            for row, pins in rows:
                if sample ^ row < sample:
                    sample, summed = sample ^ row, summed ^ pins
            if sample:
                rows.append((sample, summed))
                continue
            total, parities = FALSE, 0 * patterns
            for other in (other for other in range(pin + 1) if summed >> other & 1):
                total = self._flip(total, [literals[other]])
                parities ^= patterns >> other & 1
            parity = self._sample(total) & 1
            if self._never([total ^ parity]):
                possible &= parities == parity
        return possible

    def _never(self, cube: Sequence[int]) -> bool:
        if self._conjunction(cube):
            return False
        if FALSE in cube or self._questions <= 0:
            return FALSE in cube
        self._questions -= 1
        self._solver.conf_budget(_CONFLICTS)
        return self._solver.solve_limited([_signed(literal) for literal in cube]) is False

    def _flip(self, base: int, controls: Sequence[int]) -> int:
        """The literal of base XOR AND(controls). If it is new, it gets a sample and clauses."""
        literal = self._merger.flip(base, controls)
        if literal >> 1 not in self._samples:
            sample = self._sample(base) ^ self._conjunction(controls)
            self._samples[literal >> 1] = sample ^ _ONES * (literal & 1)
            s, b, cube = _signed(literal), _signed(base), [_signed(c) for c in controls]
            for sign in (1, -1):
                self._solver.append_formula([[c, sign * s, -sign * b] for c in cube])
                self._solver.add_clause([*(-c for c in cube), sign * s, sign * b])
        return literal

    def _sample(self, literal: int) -> int:
        return self._samples[literal >> 1] ^ _ONES * (literal & 1)

    def _conjunction(self, literals: Iterable[int]) -> int:
        active = _ONES
        for literal in literals:
            active &= self._sample(literal)
        return active


def _signed(literal: int) -> int:
    return -(literal >> 1) - 1 if literal & 1 else (literal >> 1) + 1
