"""Local search begun again and again from plain vectors, which are all 0 or all 1.

Under such vectors few signals of a regular circuit change, so thousands of cubes are met together.
No walk from a random set comes near them: for a multiplier it ends at 10 vectors, and this at 5.
"""

from collections.abc import Generator

import numpy as np

from revsat.engines.findings import Board, Findings
from revsat.engines.sets.garbage_search import GarbageWalker
from revsat.engines.sets.local_search import Walker, fits
from revsat.engines.sets.netlist_search import NetlistWalker
from revsat.faults.masked_task import MaskedTask
from revsat.logic.bits import Bits
from revsat.logic.inputs import allowed_vectors
from revsat.logic.task import Task

_ABOVE = 3  # vectors over the bound, at the first try
_PATIENCE = 3  # slices in which no fewer cubes are open, after which a walk is left
_ATTEMPTS = 4  # walks in vain, and four times as many once one has succeeded


def plain_search(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    if not fits(task, board.size):
        return
    walker = GarbageWalker(task, rng) if isinstance(task, MaskedTask) else NetlistWalker(task, rng)
    walker.start_from(board.vectors)  # behind garbage, each fault gets its witness from these
    attempts, above = _ATTEMPTS, _ABOVE
    while attempts and board.size > max(board.bound, 1):
        size = min(board.bound + above, board.size - 1)
        plain = rng.integers(2, size=size) if attempts % 2 else np.arange(size) % 2
        plain[0] = 0
        walker.start_from(allowed_vectors(task.held, plain[:, None]))
        if (found := (yield from _walk(walker, board))) is None:
            attempts, above = attempts - 1, above + 1
        else:
            attempts = 4 * _ATTEMPTS
            yield found


def _walk(walker: Walker, board: Board) -> Generator[None, None, Bits | None]:
    fewest, vain = walker.open, 0
    while vain < _PATIENCE and len(walker) < board.size:
        if walker.walk(walker.slice):
            return walker.vectors()
        fewest, vain = min(fewest, walker.open), 0 if walker.open < fewest else vain + 1
        yield
    return None
