"""Fault collapsing by SAT: faults are equivalent if their condition blocks the gates between.

A wire that enables a whole unit is read by thousands of gates. Where it is 0, the unit's other
enables are 0 too, so a flip of it passes all those gates unseen, and it does not matter before
which of them it is stuck. One proof then serves them all.
"""

from collections.abc import Generator

import numpy as np

from revsat.engines.testability.decider import Decider
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Indices, distinct, without
from revsat.logic.cubes import TRUE

_LARGE = 16  # faults in a family, from which it repays a few calls of SAT
_BLOCKERS = 4  # the other controls that most often stand beside the signal are tried
_CONFLICTS = 100


def representatives(task: PropagatedTask, decider: Decider) -> Generator[None, None, Indices]:
    """For each fault, the last in the circuit that just the same vectors are known to detect."""
    flips, controls, live = task.effects, task.netlist.controls, task.view.live
    lasts = np.arange(len(task.cubes))
    simple = np.flatnonzero((task.cubes.lengths == 1) & (flips.signals.lengths == 1))
    flip = flips.signals.starts[simple]
    literals = task.cubes.literals[task.cubes.starts[simple]]
    certain = flips.guards.lengths[flip] == 1
    certain &= flips.guards.literals[flips.guards.starts[flip]] == TRUE
    own = certain & (literals >> 1 == flips.signals.literals[flip])
    simple, literals = simple[own], literals[own]
    readers, read = live.repeat(controls.lengths[live]), controls.take(live).literals
    for literal in np.flatnonzero(np.bincount(literals) >= _LARGE).tolist():
        gates = readers[read >> 1 == literal >> 1]
        beside = controls.take(gates)
        counts = np.bincount(beside.literals[beside.literals >> 1 != literal >> 1])
        blockers = []
        for other in np.argsort(-counts)[:_BLOCKERS].tolist():
            if counts[other] and (yield from decider.decide([literal, other], _CONFLICTS)) is False:
                blockers.append(other)
        blocked = gates.repeat(beside.lengths)[np.isin(beside.literals, blockers)]
        family = simple[literals == literal]
        family = family[np.argsort(-flips.cuts[family], kind="stable")]
        stops = without(distinct(gates), blocked).searchsorted(flips.cuts[family])
        _, leaders, groups = np.unique(stops, return_index=True, return_inverse=True)
        lasts[family] = family[leaders][groups]
    return lasts
