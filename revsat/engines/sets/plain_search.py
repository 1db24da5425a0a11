"""Local search begun again and again from plain vectors, which are all 0 or all 1.

Under such vectors few signals of a regular circuit change, so thousands of cubes are met together.
No walk from a random set comes near them: for a multiplier it ends at 10 vectors, and this at 4.
A walk that succeeds does so soon, before it has mixed its vectors, so walks are many and short.
One that ends near its goal often has two vectors of little use, which SAT can then replace.
"""

from collections.abc import Generator
from itertools import chain, combinations
from typing import TypeAlias

import numpy as np
from pysat.solvers import Solver

from revsat.engines.findings import Board, Findings
from revsat.engines.sets.local_search import fits
from revsat.engines.sets.netlist_search import NetlistWalker
from revsat.logic.bits import Bits
from revsat.logic.cnf import HOPEFUL, SOLVER, Copies, literal_count
from revsat.logic.inputs import allowed_vectors
from revsat.logic.task import Task

Search: TypeAlias = Generator[None, None, Bits | None]

_ABOVE = 3  # vectors over the bound, at the first try
_ATTEMPTS = 6  # walks in vain, unless one has succeeded: then it goes on to the end
_STEPS = 10  # between two looks at the open cubes
_PATIENCE = 3000  # steps without a gain, times 10 more than the open cubes, after which a walk ends
_NEAR = 10  # SAT is asked if the other vectors leave less than one in so many cubes to the two
_CALLS, _CALL = 8, 100_000_000  # of SAT; and conflicts times literals in each, as it holds the GIL


def plain_search(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    if not fits(task, board.size):
        return
    walker, vain, suits = NetlistWalker(task, rng), 0, False
    while (suits or vain < _ATTEMPTS) and board.size > max(board.bound, 1):
        size = min(board.bound + _ABOVE + vain, board.size - 1)
        if suits:
            size = max(board.size - 1 - int(rng.integers(2)), board.bound, 1)
        plain = np.append([0, 1], rng.integers(2, size=size))[:size, None]
        walker.start_from(allowed_vectors(task.held, plain))
        found = yield from _walked(walker, board)
        if found is None and (suits or size == board.bound) and 2 < size < board.size:
            found = yield from _mended(task, walker.vectors())
        vain, suits = vain + (found is None), suits or found is not None
        yield found


def _walked(walker: NetlistWalker, board: Board) -> Search:
    fewest, gained, paused = walker.open, walker.steps, walker.steps
    while len(walker) < board.size and (walker.steps - gained) * (fewest + 10) < _PATIENCE:
        if walker.walk(_STEPS):
            return walker.vectors()
        if walker.open < fewest:
            fewest, gained = walker.open, walker.steps
        if walker.steps - paused > walker.slice // 8:  # with so few vectors, steps are slow
            paused = walker.steps
            yield
    return None


def _mended(task: Task, vectors: Bits) -> Search:
    """The vectors, with the two of least use replaced so that every cube is met."""
    meeting = task.met(vectors)[:, 0]
    pairs = combinations(range(len(vectors)), 2)
    left = {(a, b): np.flatnonzero(meeting & ~np.uint64(1 << a | 1 << b) == 0) for a, b in pairs}
    pair = min(left, key=lambda pair: len(left[pair]))
    if len(left[pair]) * _NEAR > len(task.cubes):
        return None
    rest = task.only(left[pair])
    formula = Copies(rest, [0], 2)
    with Solver(name=SOLVER) as solver:
        solver.configure(HOPEFUL)
        for blocks in formula.copy(0), formula.copy(1), formula.covering(2):
            solver.append_formula(chain.from_iterable(blocks))
            yield
        for _ in range(_CALLS):
            solver.conf_budget(min(_CALL // (literal_count(rest) + 1) + 1, 500))
            if answer := solver.solve_limited([2]):
                inputs = task.wires.searchsorted(rest.wires)
                vectors[np.ix_(np.array(pair), inputs)] = formula.vectors(solver.get_model(), 2)
                return vectors
            if answer is False:
                break
            yield
    return None
