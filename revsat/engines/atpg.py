"""One fault at a time: a vector that detects it, or the proof that there is none.

Only held constants, unobserved outputs and gates that cancel make a fault hard or untestable.
Random vectors go first. With few free inputs all vectors are tried, and otherwise SAT decides.
"""

from collections.abc import Generator, Iterator

import numpy as np
from pysat.solvers import Solver

from revsat.encoding.cnf import SOLVER, blocks, netlist_clauses, signed
from revsat.engines.greedy import best_columns
from revsat.faults.bits import NONE, Bits, Indices, strings_of, unpacked
from revsat.faults.cubes import FALSE, Cubes
from revsat.faults.netlist import Netlist, Probes
from revsat.faults.problem import Problem
from revsat.faults.task import FREE, Task

_WORK = 1 << 30  # bits simulated to try every vector
_POOL = 256  # random vectors in a round
_TABLE = 1 << 24  # faults times vectors that are compared at a time
_BATCH = 64  # vectors that SAT finds before they are tried on the other faults
_PROBES = 3000  # in one formula
_FIRST_TRY = 500  # conflicts for a fault, before the others have their turn
_SLICE = 1000  # conflicts


class Classifier:
    """Sorts faults into those that `vectors` detect, the `untestable`, and the still `open`."""

    def __init__(self, problem: Problem, faults: Indices, rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        self._inputs = Task.of(problem, problem.signals.netlist, Cubes.of([]), NONE)
        self.vectors: list[str] = []
        self.open, self.untestable = faults, NONE

    def by_simulation(self) -> Iterator[None]:
        """Works in slices, for as long as that is quicker than SAT."""
        while before := len(self.open):
            yield from self._offer(self._random_vectors(_POOL))
            if len(self.open) > 0.9 * before:
                break
        free, problem = len(self._inputs.free), self._problem
        runs = 1 + len(self.open) * problem.masked
        if len(self.open) and free <= 16 and runs * len(problem.signals.netlist) << free <= _WORK:
            yield from self._offer(self._every_vector())
            self._give_up(self.open)

    def by_sat(self) -> Iterator[None]:
        """Works in slices until no fault is open."""
        conflicts = _FIRST_TRY
        while len(self.open):
            yield from self._sweep(conflicts)
            conflicts *= 4

    def _every_vector(self) -> Bits:
        free = self._inputs.free
        vectors = np.zeros((1 << len(free), self._problem.circuit.width), np.uint8)
        vectors[:, free] = np.arange(len(vectors))[:, None] >> np.arange(len(free)) & 1
        return self._inputs.obeying(vectors)

    def _random_vectors(self, count: int) -> Bits:
        """From nearly all 0 to nearly all 1, as gates with many controls need."""
        ones = self._rng.choice([0.5, 0.5, 0.1, 0.25, 0.75, 0.9], (count, 1))
        draws = self._rng.random((count, self._problem.circuit.width))
        return self._inputs.obeying((draws < ones).astype(np.uint8))

    def _offer(self, vectors: Bits) -> Iterator[None]:
        """Keeps a few of these that detect all the open faults that any of them does."""
        strings, kept = strings_of(vectors), list[int]()
        trace, faults = self._problem.trace(strings), self.open
        step = min(_TABLE // len(vectors), 2000 if self._problem.masked else len(faults) + 1)
        left = NONE
        for first in range(0, len(faults), step):
            some = faults[first : first + step]
            rows = self._problem.detections(some, trace)
            detected = rows.any(axis=1)
            table = unpacked(rows[detected], len(vectors))
            new = best_columns(table[~table[:, kept].any(axis=1)])
            kept += new
            self.vectors += [strings[lane] for lane in new]
            left = np.concatenate([left, some[~detected]])
            self.open = np.concatenate([left, faults[first + step :]])
            yield

    def _give_up(self, faults: Indices) -> None:
        self.untestable = np.union1d(self.untestable, faults)
        self.open = np.setdiff1d(self.open, faults)

    def _sweep(self, conflicts: int) -> Iterator[None]:
        """Gives each open fault to SAT once."""
        waiting = self._rng.permutation(self.open)
        while len(waiting):
            probes, cubes = Probes(self._problem.signals.netlist), list[list[int]]()
            while len(cubes) < min(len(waiting), 2000) and len(probes) < _PROBES:
                cubes.append(self._problem.condition(int(waiting[len(cubes)]), probes))
            decider = Decider(probes.netlist(), self._inputs.held, self._rng)
            found, impossible, asked = [], [], 0
            for fault, cube in zip(waiting, cubes, strict=False):
                answer = yield from decider.decide(cube, conflicts)
                asked += 1
                if answer:
                    found.append(decider.vector())
                elif answer is not None:
                    impossible.append(fault)
                if len(found) == _BATCH:
                    break
            self._give_up(np.array(impossible, np.int64))
            if found:
                yield from self._offer(np.array(found))
            waiting = waiting[asked:][np.isin(waiting[asked:], self.open)]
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
