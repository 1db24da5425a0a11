"""From a problem to a task for the engines.

Faults that are too many (runs, bridges) or too costly (behind garbage) to state at the outset are
stated when a proposed set misses them. The task is then a relaxation: its bounds hold as they are,
and its sets must be checked.
"""

import numpy as np

from revsat.faults.problem import Problem
from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import held_inputs
from revsat.logic.netlist import Netlist, Probes
from revsat.logic.task import Task

# Added in one round, or half of those there are. A miter burdens SAT more than a comparison does.
_MITER_PROBES, _PROBES = 5000, 60_000


class Conditions:
    """The conditions of some testable faults. `excused` ones need not be detected."""

    def __init__(self, problem: Problem, excused: Indices) -> None:
        self._problem = problem
        self._probes = Probes(problem.signals.netlist)
        cubes, faults = problem.listed()
        if len(excused):
            wanted = np.flatnonzero(~np.isin(faults, excused))
            cubes, faults = cubes.take(wanted), faults[wanted]
        self.task = _task(problem, problem.signals.netlist, cubes, faults)

    def add(self, faults: Indices) -> None:
        """States the first of these faults exactly, as many as one round allows."""
        problem, probes, task = self._problem, self._probes, self.task
        allowance = _MITER_PROBES if problem.masked else _PROBES
        most, cubes = len(probes) + max(allowance, len(probes) // 2), []
        for fault in faults.tolist():
            cubes.append(problem.condition(fault, probes))
            if len(probes) > most:
                break
        if cubes:
            stated = np.concatenate([task.faults, faults[: len(cubes)]])
            both = Cubes.joined([task.cubes, Cubes.of(cubes)])
            self.task = _task(problem, probes.netlist(), both, stated)


def _task(problem: Problem, netlist: Netlist, cubes: Cubes, faults: Indices) -> Task:
    """The task on all the circuit's inputs, with equal cubes collapsed."""
    held, kept = held_inputs(problem.held, netlist.width), cubes.distinct()
    return Task(netlist, cubes.take(kept), faults[kept], np.arange(netlist.width), held)
