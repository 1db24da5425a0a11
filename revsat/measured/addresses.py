"""Lower bounds from the faults that read a few inputs only, such as a lookup's address.

All values of those inputs are simulated, and an independent fault set is picked from the table,
rarest first. That is exact for a lookup, whose minimum is far too large for SAT.
"""

from collections import Counter
from functools import reduce
from operator import or_

import numpy as np

from revsat.engines.findings import Board, Bound, Findings
from revsat.logic.bits import integers_of
from revsat.logic.inputs import every_vector
from revsat.logic.task import Task

_INPUTS = 16
_BITS = 1 << 30  # of the table


def few_inputs(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    reads = [0, *(1 << wire for wire in range(task.netlist.width))]
    for base, controls in task.netlist.nodes():
        reads.append(_union(reads, [2 * base, *controls]))
    yield None
    supports = [_union(reads, cube) for cube in task.cubes]
    counts = Counter(support for support in supports if support > 0)
    if not counts:
        return
    address = max(counts, key=lambda support: min(counts[support], 1 << support.bit_count()))
    cubes = np.flatnonzero([not support & ~address for support in supports])
    some = task.only(cubes)
    if max(len(cubes), len(some.netlist)) << len(some.free) > _BITS:
        return
    rows, taken, chosen = integers_of(some.met(every_vector(some.held))), 0, []
    for index in sorted(range(len(rows)), key=lambda index: rows[index].bit_count()):
        if not rows[index] & taken:
            taken |= rows[index]
            chosen.append(index)
    if len(clique := cubes[chosen]) > board.bound:
        reason = f"{len(clique):,} faults need different values on {len(some.free)} of the inputs"
        yield Bound(len(clique), "conflicts", reason, task.faults[clique], clique)


def _union(reads: list[int], literals: list[int]) -> int:
    """A bit for each input that they read; or -1, which has every bit, if those are too many."""
    union = reduce(or_, [reads[literal >> 1] for literal in literals])
    return union if union.bit_count() <= _INPUTS else -1
