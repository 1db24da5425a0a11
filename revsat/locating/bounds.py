"""Lower bounds on a locating set that need no search for one."""

from collections.abc import Callable

import numpy as np

from revsat.engines.bounds.cliques import cliques
from revsat.engines.bounds.ilp import cover
from revsat.engines.findings import Board, Bound
from revsat.engines.table import Table
from revsat.errors import counted
from revsat.faults.problem import Problem
from revsat.locating.pairs import Pairs
from revsat.logic.bits import NONE, Indices, bits_of, strings_of
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Probes

_INPUTS = 11  # free ones, up to which hard pairs are tried under every vector
_HARD = 4000  # pairs


def highest(*bounds: Bound) -> Bound:
    return max(bounds, key=lambda bound: bound.size)


def by_responses(problem: Problem, classes: int) -> Bound:
    """Each class needs responses of its own, and so does the fault-free circuit."""
    outputs = max(len(problem.observed), 1)
    size = -(-classes.bit_length() // outputs)
    reason = (
        f"fewer vectors have too few responses on {counted(outputs, 'output')} "
        f"to name {classes:,} classes of faults"
    )
    return Bound(size if size > 1 else 0, "responses", reason)


def by_hard_pairs(pairs: Pairs, hard: Indices, left: Callable[[], bool]) -> Bound:
    """From pairs that many vectors confused, the hardest first: by an LP, or else a clique.

    In a large circuit the engines would state pairs for seconds before they came to a bound.
    """
    board = Board(bits_of(pairs.vectors, pairs.netlist.width), 1, NONE)
    rng, hard = np.random.default_rng(0), hard[:_HARD]
    if len(pairs.inputs.free) <= _INPUTS:
        every = pairs.inputs.every()
        rows = pairs.detections(hard, pairs.trace(strings_of(every)))
        first = (
            next(cover(Table.reduced(rows, hard, every), board, rng), None) if len(hard) else None
        )
        return first if isinstance(first, Bound) else Bound.none()
    probes, near = Probes(pairs.netlist), [pair for pair in hard.tolist() if pairs.is_near(pair)]
    cubes = Cubes.of([pairs.excitation(pair, probes) for pair in near])
    task, bound = pairs.task(probes.netlist(), cubes, np.array(near, np.int64)), Bound.none()
    for finding in cliques(task, board, rng, patience=2):
        if left():
            break
        board.take(finding)
        bound = finding if isinstance(finding, Bound) else bound
    return bound
