"""A SAT solver for many small questions: whether one allowed vector can meet a cube."""

from collections.abc import Generator, Iterator

import numpy as np
from pysat.solvers import Solver

from revsat.engines.testability.faulty_copy import FaultyCopy, fault_free_signals
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, Indices
from revsat.logic.cnf import and_clauses, blocks, gate_clauses, held_clauses, signed
from revsat.logic.cubes import FALSE, Cubes
from revsat.logic.factoring import factored
from revsat.logic.inputs import FREE
from revsat.logic.merging import simplified
from revsat.logic.netlist import Netlist
from revsat.logic.task import Task

_SOLVER = "minisat22"  # quicker than CaDiCaL or Glucose at many easy calls, and it frees the GIL
_SLICE = 1_000_000  # propagations
_CALL = 1000  # the cost of a call, in propagations


class Decider:
    """Answers whether cubes over one netlist can be met.

    The solver sees the netlist merged and factored. Callers speak in the netlist's own literals,
    and in those that `conditions` and `any` number after them.
    """

    def __init__(
        self,
        netlist: Netlist,
        held: Indices,
        rng: np.random.Generator,
        named: Indices | None = None,
    ) -> None:
        """If questions have only inputs and `named` signals, the solver gets just their cone."""
        self._width, self._rng = netlist.width, rng
        self._free = np.flatnonzero(held == FREE) + 2
        self._solver, self._paused, self._calls = Solver(name=_SOLVER), 0, 0
        smaller, self._new = simplified(netlist, held)
        if named is not None:
            smaller, self._new = _cone(smaller, self._new, named)
        self._literals: list[int] = self._new.tolist()
        gates = np.arange(smaller.width + 1, len(smaller))
        controls, ands = factored(smaller.controls.take(gates), len(smaller))
        self._signals = len(smaller) + len(ands)
        self._unloaded = [
            held_clauses(held),
            *and_clauses(len(smaller), ands),
            *gate_clauses(2 * gates, 2 * smaller.base[gates], controls),
        ]

    @classmethod
    def of(cls, task: Task, rng: np.random.Generator) -> "Decider":
        """For the cubes and the `conditions` of this task, or of a part of it."""
        named = task.cubes.literals >> 1
        if isinstance(task, PropagatedTask):
            named = np.append(named, fault_free_signals(task))
        return cls(task.netlist, task.held, rng, named)

    def conditions(self, task: Task) -> Cubes:
        """For each cube of a task on this netlist, one that holds just when it is met.

        With unobserved outputs each call adds a faulty copy, of which a question may use one fault.
        """
        if not isinstance(task, PropagatedTask):
            return task.cubes
        copy = FaultyCopy(task, self._new, self._signals)
        self._signals = copy.stop
        self._unloaded += copy.clauses
        selectors = 2 * (len(self._literals) + np.arange(len(task.cubes)))
        self._literals += copy.selectors.tolist()
        literals = np.insert(task.cubes.literals, task.cubes.starts[1:], selectors)
        return Cubes.sized(task.cubes.lengths + 1, literals)

    def any(self, literals: list[int]) -> int:
        """A new literal that holds only where one of these does."""
        self._literals.append(2 * self._signals)
        self._signals += 1
        self._unloaded.append(signed(np.array([[self._literals[-1] ^ 1, *self._inner(literals)]])))
        return 2 * (len(self._literals) - 1)

    def _inner(self, literals: list[int]) -> list[int]:
        inner = [self._literals[literal >> 1] ^ literal & 1 for literal in literals]
        assert min(inner, default=0) >= 0, "a signal lies outside the cone"
        return inner

    def decide(self, cube: list[int], conflicts: int) -> Generator[None, None, bool | None]:
        """None if so many conflicts do not settle it. It yields after each slice of work."""
        if FALSE in (cube := self._inner(cube)):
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
            for block in blocks(self._unloaded.pop(0)):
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


def _cone(netlist: Netlist, new: Indices, named: Indices) -> tuple[Netlist, Indices]:
    """The part that the named old signals need, and their literals there: negative for others."""
    kept = netlist.cone(np.append(new[named] >> 1, np.arange(netlist.width + 1)))
    cone, renamed = netlist.only(kept, netlist.width + 1)
    renamed[1:][renamed[1:] == 0] = -1
    return cone, 2 * renamed[new >> 1] + (new & 1)
