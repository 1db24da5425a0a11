"""A SAT solver for many small questions: whether one allowed vector can meet a cube."""

from collections.abc import Generator, Iterable, Iterator

import numpy as np
from pysat.solvers import Solver

from revsat.engines.testability.faulty_copy import FaultyCopy
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, Indices
from revsat.logic.cnf import Clauses, blocks, netlist_clauses, signed
from revsat.logic.cubes import FALSE, Cubes
from revsat.logic.inputs import FREE
from revsat.logic.netlist import Netlist
from revsat.logic.task import Task

_SOLVER = "minisat22"  # quicker than CaDiCaL or Glucose at many easy calls, and it frees the GIL
_SLICE = 1_000_000  # propagations
_CALL = 1000  # the cost of a call, in propagations


class Decider:
    """Answers whether cubes over one netlist can be met."""

    def __init__(self, netlist: Netlist, held: Indices, rng: np.random.Generator) -> None:
        self._width, self._rng, self._signals = netlist.width, rng, len(netlist)
        self._free = np.flatnonzero(held == FREE) + 2
        self._solver, self._paused, self._calls = Solver(name=_SOLVER), 0, 0
        self._unloaded: list[Iterable[Clauses]] = [*map(blocks, netlist_clauses(netlist, held))]

    def conditions(self, task: Task) -> Cubes:
        """For each cube of a task on this netlist, one that holds just when it is met.

        With unobserved outputs each call adds a faulty copy, of which a question may use one fault.
        """
        if not isinstance(task, PropagatedTask):
            return task.cubes
        copy = FaultyCopy(task, self._signals)
        self._signals = copy.stop
        self._unloaded.append(copy.clauses())
        literals = np.insert(task.cubes.literals, task.cubes.starts[1:], copy.selectors)
        return Cubes.sized(task.cubes.lengths + 1, literals)

    def any(self, literals: list[int]) -> int:
        """A new literal that holds only where one of these does."""
        self._signals += 1
        self._unloaded.append([[[-self._signals, *signed(np.array(literals)).tolist()]]])
        return 2 * (self._signals - 1)

    def decide(self, cube: list[int], conflicts: int) -> Generator[None, None, bool | None]:
        """None if so many conflicts do not settle it. It yields after each slice of work."""
        if FALSE in cube:
            return False
        yield from self._load()
        solver, assumptions = self._solver, signed(np.array(cube)).tolist()
        answer, spent = None, solver.accum_stats()
        most = spent["conflicts"] + conflicts
        while answer is None and spent["conflicts"] < most:
            solver.conf_budget(most - spent["conflicts"])
            solver.prop_budget(4 * _SLICE)
            answer = solver.solve_limited(assumptions, expect_interrupt=True)
            spent, self._calls = solver.accum_stats(), self._calls + 1
            if (work := spent["propagations"] + _CALL * self._calls) > self._paused + _SLICE:
                self._paused = work
                yield
        return None if answer is None else bool(answer)

    def _load(self) -> Iterator[None]:
        loaded, add = 0, self._solver.solver.add_clause
        while self._unloaded:
            for block in self._unloaded.pop(0):
                for clause in block:
                    add(clause)
                if (loaded := loaded + len(block)) > 40_000:
                    loaded = 0
                    yield

    def vector(self) -> Bits:
        """The inputs that met the last cube. The next are steered elsewhere, to detect more."""
        model = self._solver.get_model()[1 : self._width + 1]
        self._solver.set_phases((self._free * self._rng.choice([-1, 1], len(self._free))).tolist())
        return np.pad(np.array(model) > 0, (0, self._width - len(model))).astype(np.uint8)
