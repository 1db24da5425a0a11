"""Lower bounds from sub-circuits: no circuit needs fewer vectors than a window of its gates.

A window is far smaller than a long circuit, so SAT can refute on it what it cannot on the whole.
"""

from dataclasses import replace

import numpy as np

from revsat.engines.bounds.cliques import counting
from revsat.engines.bounds.sat import Sizes
from revsat.engines.findings import Board, Bound, Findings
from revsat.logic.task import Task

_SHORTEST = 32  # signals
_CONFLICTS = 3000  # for the first window that SAT cannot settle; each later one gets more


def windows(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    netlist = task.netlist
    newest = task.cubes.newest
    length, conflicts = _SHORTEST, _CONFLICTS
    while length < (netlist.reversible - netlist.width) // 2:
        cut = int(rng.integers(netlist.width + 1, netlist.reversible - length))
        inside = np.flatnonzero((cut <= newest) & (newest < cut + length))
        if len(inside):
            window = task.only(inside, cut)
            size = board.bound
            local = Board(np.zeros((size + 1, 0), np.uint8), size, counting(window).leading)
            for finding in Sizes(window, local, size).attempt(size, conflicts):
                if isinstance(finding, Bound):
                    reason = f"{finding.reason}, even for a sub-circuit"
                    yield replace(finding, reason=reason)
                    break
                if finding is not None:
                    length += length // 4
                    break
                yield None
            else:
                length, conflicts = (
                    max(_SHORTEST, length - length // 10),
                    conflicts + conflicts // 4,
                )
        else:
            length *= 2
        yield None
