"""From a problem to a task for the engines.

Faults that are too many (runs, bridges) or too costly (miters) to state at the outset are
stated when a proposed set misses them. The task is then a relaxation: its bounds hold as they are,
and its sets must be checked.
"""

import numpy as np

from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, distinct, without
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Netlist, Probes
from revsat.logic.task import Task


class Conditions:
    """The conditions of some testable faults. `excused` ones need not be detected."""

    def __init__(self, problem: Targets, excused: Indices) -> None:
        self._problem, self.excused = problem, excused
        self._waiting: Indices | None = None
        self._probes = Probes(problem.netlist)
        cubes, faults = problem.listed()
        if len(excused):
            wanted = np.flatnonzero(~np.isin(faults, excused))
            cubes, faults = cubes.take(wanted), faults[wanted]
        self.task = _task(problem, problem.netlist, cubes, faults)

    def add(self, faults: Indices) -> None:
        self._waiting = faults

    def stated(self) -> Task:
        """The task, with a round's worth of the faults added, or at first of the likely ones."""
        problem, probes, task = self._problem, self._probes, self.task
        faults, self._waiting = self._waiting, NONE
        if faults is None:
            faults = without(distinct(problem.likely()), self.excused)
        most, cubes = len(probes) + max(problem.probes_a_round, len(probes) // 2), []
        for fault in faults.tolist():
            cubes.append(problem.condition(fault, probes))
            if len(probes) > most:
                break
        if cubes:
            stated = np.concatenate([task.faults, faults[: len(cubes)]])
            both = Cubes.joined([task.cubes, Cubes.of(cubes)])
            self.task = _task(problem, probes.netlist(), both, stated)
        return self.task


class ExactConditions:
    """The same for the engines that propagate fault effects, and so need no miters."""

    def __init__(self, problem: Targets, excused: Indices) -> None:
        self._problem, self._faults = problem, NONE
        self.add(without(distinct(problem.listed()[1], problem.likely()), excused))

    def add(self, faults: Indices) -> None:
        self._faults = distinct(self._faults, faults)

    def stated(self) -> Task:
        return self._problem.exact_task(self._faults)


def _task(problem: Targets, netlist: Netlist, cubes: Cubes, faults: Indices) -> Task:
    """The task on all the circuit's inputs, with equal cubes collapsed."""
    kept = cubes.distinct()
    return problem.task(netlist, cubes.take(kept), faults[kept])
