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

_MOST_LANES, _FEWEST_LANES = 1 << 14, 1 << 9  # random vectors
_SAMPLE_BITS = 1 << 28  # for all the gates, as far as the fewest lanes allow
_SATURATED = 8  # vectors for each pattern met, from which on they may have met all
_RARE = 32  # patterns that SAT may add to those
_CONFLICTS = 2_000  # for one question
_QUESTIONS = 5_000  # for one circuit; after those, only what merging shows is left out


class Reachable:
    """Is given the classical gates in order, and keeps a literal for each wire's value."""

    def __init__(self, constants: Sequence[int | None], gates: int) -> None:
        lanes = _SAMPLE_BITS >> (len(constants) + gates).bit_length()
        self._lanes = max(_FEWEST_LANES, min(lanes, _MOST_LANES))
        self._ones = (1 << self._lanes) - 1
        draw = Random(0).getrandbits
        self._merger, self._solver = Merger(bare_inputs(len(constants))), Solver(SOLVER, [[-1]])
        self._samples = {0: 0} | {wire + 1: draw(self._lanes) for wire in range(len(constants))}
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
            met, hull = self._met(literals), self._affine_hull(literals)
            is_all = met.sum() < min(hull.sum(), self._lanes // _SATURATED + 1)
            self._known[literals] = met if is_all and self._add_rare(literals, met) else hull
        return self._known[literals]

    def _met(self, literals: Sequence[int]) -> NDArray[np.bool_]:
        patterns = np.zeros(self._lanes, np.int64)
        for pin, literal in enumerate(literals):
            sample = np.frombuffer(self._sample(literal).to_bytes(self._lanes // 8), np.uint8)
            patterns |= np.unpackbits(sample).astype(np.int64) << pin
        return np.bincount(patterns, minlength=1 << len(literals)) > 0

    def _add_rare(self, literals: Sequence[int], met: NDArray[np.bool_]) -> bool:
        """Adds the patterns that SAT finds beside these. True once it proves that none is left."""
        switch, signed = 2 * self._questions, [_signed(literal) for literal in literals]
        new = np.flatnonzero(met).tolist()
        for _ in range(_RARE if self._questions else 0):
            for pattern in new:
                differs = [-each if pattern >> pin & 1 else each for pin, each in enumerate(signed)]
                self._solver.add_clause([-switch, *differs])
            if not (found := self._solve([switch])):
                self._solver.add_clause([-switch])
                return found is False
            model = set(self._solver.get_model())
            new = [sum((each in model) << pin for pin, each in enumerate(signed))]
            met[new] = True
        return False

    def _affine_hull(self, literals: Sequence[int]) -> NDArray[np.bool_]:
        """Gaussian elimination on the samples, with the pins that were summed for each row."""
        patterns = np.arange(1 << len(literals))
        possible = np.ones(len(patterns), bool)
        rows: list[tuple[int, int]] = [(self._ones, 0)]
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
            if total ^ parity == FALSE or self._solve([_signed(total ^ parity)]) is False:
                possible &= parities == parity
        return possible

    def _solve(self, assumptions: list[int]) -> bool | None:
        if not self._questions:
            return None
        self._questions -= 1
        self._solver.conf_budget(_CONFLICTS)
        found: bool | None = self._solver.solve_limited(assumptions)
        return found

    def _flip(self, base: int, controls: Sequence[int]) -> int:
        """The literal of base XOR AND(controls). If it is new, it gets a sample and clauses."""
        literal = self._merger.flip(base, controls)
        if literal >> 1 not in self._samples:
            sample = self._sample(base) ^ self._conjunction(controls)
            self._samples[literal >> 1] = sample ^ self._ones * (literal & 1)
            s, b, cube = _signed(literal), _signed(base), [_signed(c) for c in controls]
            for sign in (1, -1):
                self._solver.append_formula([[c, sign * s, -sign * b] for c in cube])
                self._solver.add_clause([*(-c for c in cube), sign * s, sign * b])
        return literal

    def _sample(self, literal: int) -> int:
        return self._samples[literal >> 1] ^ self._ones * (literal & 1)

    def _conjunction(self, literals: Iterable[int]) -> int:
        active = self._ones
        for literal in literals:
            active &= self._sample(literal)
        return active


def _signed(literal: int) -> int:
    """A signal's variable is odd. The even ones switch clauses on."""
    return -literal if literal & 1 else literal + 1
