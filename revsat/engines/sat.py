"""SAT over k copies of the circuit: both sets and bounds, and exact by itself.

It is best on wide, structured circuits, and stalls on long random ones and on large minima.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import count

import numpy as np
from pysat.solvers import Solver

from revsat.encoding.cnf import SOLVER, Clauses, Copies, literal_count
from revsat.engines.board import Board, Bound, Finding, Findings, vectors_text
from revsat.faults.bits import Indices
from revsat.faults.task import Task

_LITERALS = 20_000_000  # in one formula, which then takes about a gigabyte
_LOADED = 40_000  # clauses in a slice
_SLICE = 40_000_000  # conflicts times the formula's literals
_FEWEST, _MOST = 200, 3000  # conflicts in a slice, whatever the formula
_FIRST_TRY = 3000  # conflicts that a size gets before the next has its turn


def lowest(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """Stays at the lower bound, until it is raised or met."""
    sizes = Sizes(task, board)
    while sizes.fits(board.bound):
        yield from sizes.attempt(board.bound, _FIRST_TRY)


def ladder(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """Tries sizes above the bound in turn, ever longer, so that one that stalls blocks no other."""
    sizes = Sizes(task, board)
    for turn in count():
        rungs = [size for size in _rungs(board) if sizes.fits(size)]
        if not rungs:
            return
        for size in rungs:
            yield from sizes.attempt(size, int(_FIRST_TRY * 1.5**turn))


def glance(task: Task, board: Board, rng: np.random.Generator, work: int) -> Findings:
    """A short try at each size from the bound up. It ends at the first that it cannot settle."""
    sizes = Sizes(task, board)
    while (literals := board.bound * literal_count(task)) <= work // 100:
        if not (yield from sizes.attempt(board.bound, min(work // literals, _FIRST_TRY))):
            return


def _rungs(board: Board) -> list[int]:
    gap = board.size - board.bound
    steps = {1 << power for power in range(gap.bit_length())} | {gap - 1}
    return [board.bound + step for step in sorted(steps) if 0 < step < gap]


class Sizes:
    """One incremental solver, asked call by call whether some number of vectors suffice."""

    def __init__(self, task: Task, board: Board) -> None:
        self._task, self._board = task, board
        self._leading = leading_cubes(task, board.clique, board.size)
        self._formula = Copies(task, self._leading)
        self._solver = Solver(name=SOLVER)
        self._copies, self._stated = 0, set[int]()

    def fits(self, size: int) -> bool:
        return size * literal_count(self._task) <= _LITERALS

    def attempt(self, size: int, conflicts: int) -> Generator[Finding, None, bool]:
        """Yields what so many conflicts show, and returns whether the size is settled."""
        task, board = self._task, self._board
        step = min(max(_SLICE // (size * literal_count(task)), _FEWEST), _MOST, conflicts)
        for _ in range(0, conflicts, step):
            if not board.bound <= size < board.size:
                return True
            yield from self._load(self._clauses(size))
            self._solver.conf_budget(step)
            answer = self._solver.solve_limited([self._formula.at_most(size)])
            if answer:
                yield self._formula.vectors(self._solver.get_model(), size)
            elif answer is None:
                yield None
            else:
                reason = f"SAT proved {vectors_text(size)} too few"
                yield Bound(size + 1, "sat", reason, task.faults, task.faults[self._leading[:size]])
        return not board.bound <= size < board.size

    def _clauses(self, size: int) -> Iterator[Clauses]:
        while self._copies < size:
            yield from self._formula.copy(self._copies)
            self._copies += 1
        if size not in self._stated:
            yield from self._formula.covering(size)
            self._stated.add(size)

    def _load(self, blocks: Iterable[Clauses]) -> Iterator[None]:
        loaded, add = 0, self._solver.solver.add_clause
        for block in blocks:
            for clause in block:
                add(clause)
            loaded += len(block)
            if loaded >= _LOADED:
                loaded = 0
                yield None


def leading_cubes(task: Task, clique: Indices, size: int) -> Sequence[int]:
    """The cubes that break the symmetry: a clique, and then the longest, which are rarely met."""
    longest = np.argsort(-task.cubes.lengths, kind="stable")[:size]
    return list(dict.fromkeys([*clique.tolist(), *longest.tolist()]))
