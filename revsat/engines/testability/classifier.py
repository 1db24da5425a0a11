"""One fault at a time: a vector that detects it, or the proof that there is none.

Only held constants, unobserved outputs and gates that cancel make a fault hard or untestable.
Random vectors go first. With few free inputs all vectors are tried, and otherwise SAT decides.
"""

from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np
from pysat.solvers import Solver

from revsat.engines.sets.greedy import best_columns
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Bits, Indices, strings_of, unpacked
from revsat.logic.cnf import SOLVER, blocks, netlist_clauses, signed
from revsat.logic.cubes import FALSE
from revsat.logic.inputs import FREE, every_vector, held_inputs, random_vectors
from revsat.logic.netlist import Netlist, Probes

_FEW_INPUTS = 14  # up to which trying every vector is quicker than SAT
_BITS = 1 << 30  # signals times vectors, when every vector is tried
_POOL = 256  # random vectors in a round
_TABLE = 1 << 24  # faults times vectors that are compared at a time
_ASKED = 100  # faults given to SAT before its vectors are tried on the others
_PROBES = 3000  # in one formula
_FIRST_TRY = 500  # conflicts for a fault, before the others have their turn
_SLICE = 1000  # conflicts


class Classifier:
    """Sorts faults into those that `vectors` detect, the `untestable`, and the still `open`."""

    def __init__(self, problem: Problem, faults: Indices, rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        self._netlist = problem.signals.netlist
        self._held = held_inputs(problem.held, problem.circuit.width)
        self._faults, self._equivalents = faults, problem.equivalents(faults)
        self._open, self._untestable = np.unique(self._equivalents), NONE
        self.vectors: list[str] = []

    @property
    def open(self) -> Indices:
        return self._faults.compress(np.isin(self._equivalents, self._open))

    @property
    def untestable(self) -> Indices:
        return np.sort(self._faults[np.isin(self._equivalents, self._untestable)])

    def by_chance(self) -> Iterator[None]:
        """Tries random vectors, in slices, for as long as they detect much."""
        while before := len(self._open):
            yield from self._offer(random_vectors(self._held, _POOL, self._rng))
            if len(self._open) > 0.9 * before:
                break

    def by_proof(self) -> Iterator[None]:
        """Works in slices until no fault is open."""
        free = self._problem.circuit.width - len(self._problem.held)
        if len(self._open) and free <= _FEW_INPUTS and len(self._netlist) << free <= _BITS:
            yield from self._offer(every_vector(self._held), exhaustive=True)
        conflicts = _FIRST_TRY
        while len(self._open):
            yield from self._sweep(conflicts)
            conflicts *= 4

    def _offer(self, vectors: Bits, exhaustive: bool = False) -> Iterator[None]:
        """Keeps a few of these that detect all the open faults that any of them does."""
        strings, kept = strings_of(vectors), list[int]()
        trace, faults = self._problem.trace(strings), self._open
        step = _TABLE // max(len(vectors), 2000 * self._problem.masked)
        for first in range(0, len(faults), step):
            some = faults[first : first + step]
            rows = self._problem.detections(some, trace)
            detected = rows.any(axis=1)
            table = unpacked(rows[detected], len(vectors))
            new = best_columns(table[~table[:, kept].any(axis=1)])
            kept += new
            self.vectors += [strings[lane] for lane in new]
            self._open = self._open[~np.isin(self._open, some[detected])]
            if exhaustive:
                self._give_up(some[~detected])
            yield

    def _give_up(self, faults: Indices) -> None:
        self._untestable = np.concatenate([self._untestable, faults])
        self._open = self._open[~np.isin(self._open, faults)]

    @cached_property
    def _plain_decider(self) -> "Decider":
        return Decider(self._netlist, self._held, self._rng)

    def _sweep(self, conflicts: int) -> Iterator[None]:
        """Gives each open fault to SAT once."""
        waiting = self._rng.permutation(self._open)
        while len(waiting):
            probes, cubes = Probes(self._netlist), list[list[int]]()
            while len(cubes) < min(len(waiting), _ASKED) and len(probes) < _PROBES:
                cubes.append(self._problem.condition(int(waiting[len(cubes)]), probes))
            held, rng = self._held, self._rng
            decider = Decider(probes.netlist(), held, rng) if probes else self._plain_decider
            found, impossible = [], []
            for fault, cube in zip(waiting, cubes, strict=False):
                answer = yield from decider.decide(cube, conflicts)
                if answer:
                    found.append(decider.vector())
                elif answer is not None:
                    impossible.append(fault)
            self._give_up(np.array(impossible, np.int64))
            if found:
                yield from self._offer(np.array(found))
            waiting = waiting[len(cubes) :]
            waiting = waiting[np.isin(waiting, self._open)]
            yield


class Decider:
    """Answers whether cubes over one netlist can be met."""

    def __init__(self, netlist: Netlist, held: Indices, rng: np.random.Generator) -> None:
        self._width, self._rng = netlist.width, rng
        self._free = np.flatnonzero(held == FREE) + 2
        self._solver = Solver(name=SOLVER)
        for clauses in netlist_clauses(netlist, held):
            for block in blocks(clauses):
                self._solver.append_formula(block)

    def decide(self, cube: list[int], conflicts: int) -> Generator[None, None, bool | None]:
        """None if so many conflicts do not settle it."""
        if FALSE in cube:
            return False
        for _ in range(0, conflicts, _SLICE):
            self._solver.conf_budget(min(conflicts, _SLICE))
            answer = self._solver.solve_limited(signed(np.array(cube)).tolist())
            if answer is not None:
                return bool(answer)
            yield
        return None

    def vector(self) -> Bits:
        """The inputs that met the last cube. The next are steered elsewhere, to detect more."""
        model = self._solver.get_model()[1 : self._width + 1]
        self._solver.set_phases((self._free * self._rng.choice([-1, 1], len(self._free))).tolist())
        return np.pad(np.array(model) > 0, (0, self._width - len(model))).astype(np.uint8)
