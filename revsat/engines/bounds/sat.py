"""SAT over k copies of the circuit: both sets and bounds, and exact by itself.

It is best on wide, structured circuits, and stalls on long random ones and on large minima. The
order of the variables and the length of a call decide its speed. It gains nothing measurable from
lazy ordinary faults, from phases seeded by the best set, or from fixing most of the vectors.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import accumulate, repeat

import numpy as np
from pysat.solvers import Solver

from revsat.engines.findings import Board, Bound, Finding, Findings
from revsat.errors import counted
from revsat.logic.bits import Indices
from revsat.logic.cnf import HOPEFUL, SOLVER, Clauses, Copies, literal_count
from revsat.logic.task import Task

_LITERALS = 20_000_000  # in the formulas of one engine, which then take about a gigabyte
_BRIEF = 20_000_000  # the work of a call in the opening: conflicts times literals
_LOADED = 40_000  # clauses in a slice
_SLICE = 40_000_000  # conflicts times the formula's literals
_FIRST_CALL, _LONGEST_CALL = 1000, 20_000  # conflicts; each call starts the search anew
_SLICES_AT_FIRST, _SLICES_A_CALL = 25, 150
_WIDE = 24  # inputs, from which the bound is more often met than refuted


def sat_at_bound(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """Stays at the lower bound, until it is raised or met."""
    sizes = None
    while board.bound < board.size and _fits(task, board.bound):
        if not sizes or board.bound > sizes.most:
            sizes = Sizes(task, board, board.bound + 1)
        yield from sizes.attempt(board.bound)


def sat_above_bound(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """Tries sizes above the bound in turn, ever longer, so that one that stalls blocks no other."""
    solvers: dict[int, Sizes] = {}
    while rungs := _rungs(task, board):
        solvers = {size: solvers.get(size) or Sizes(task, board, size, True) for size in rungs}
        for size in rungs:
            yield from solvers[size].attempt(size)


def sat_briefly(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """A short try at each size from the bound up. It ends at the first that it cannot settle."""
    sizes, each = None, literal_count(task)
    while board.bound < board.size and (literals := board.bound * each) <= _BRIEF // 100:
        if not sizes or board.bound > sizes.most:
            sizes = Sizes(task, board, board.bound + 2)
        if not (yield from sizes.attempt(board.bound, min(_BRIEF // literals, 3 * _FIRST_CALL))):
            return


def _fits(task: Task, copies: int) -> bool:
    return copies * literal_count(task) <= _LITERALS


def _rungs(task: Task, board: Board) -> list[int]:
    """A bound of 2 is nearly always about to rise, so the size just above it can wait."""
    gap = board.size - board.bound
    steps = sorted({1 << power for power in range(gap.bit_length())} | {gap - 1})
    sizes = [board.bound + step for step in steps if 0 < step < gap]
    sizes = sizes[board.bound == 2 and len(sizes) > 1 :]
    return [
        size for size, total in zip(sizes, accumulate(sizes), strict=True) if _fits(task, total)
    ]


class Sizes:
    """One incremental solver, asked call by call whether some vectors, up to `most`, suffice."""

    def __init__(self, task: Task, board: Board, most: int, hopeful: bool = False) -> None:
        self._task, self._board, self.most = task, board, most
        self._leading = _leading(task, board.clique, most)
        self._formula = Copies(task, self._leading, most)
        self._solver = Solver(name=SOLVER)
        self._solver.configure(HOPEFUL if hopeful or len(task.free) >= _WIDE else {})
        self._copies, self._calls = 0, dict[int, int]()

    def attempt(self, size: int, conflicts: int = 0) -> Generator[Finding, None, bool]:
        """One call, by default twice as long as the last. Returns whether the size is settled."""
        task, board = self._task, self._board
        if board.bound <= size < board.size:
            yield from self._load(self._clauses(size))
            step = self._step(size)
            conflicts = conflicts or min(self._calls[size], _SLICES_A_CALL * step)
            self._calls[size] = min(2 * conflicts, _LONGEST_CALL)
            self._solver.conf_budget(conflicts)
            answer = self._solver.solve_limited([size])
            if answer is None:
                yield from repeat(None, conflicts // step + 1)  # one for each slice that it took
            elif answer:
                yield self._formula.vectors(self._solver.get_model(), size)
            else:
                reason = f"SAT proved {counted(size, 'vector')} too few"
                yield Bound(size + 1, "sat", reason, task.faults, task.faults[self._leading[:size]])
        return not board.bound <= size < board.size

    def _clauses(self, size: int) -> Iterator[Clauses]:
        while self._copies < size:
            yield from self._formula.copy(self._copies)
            self._copies += 1
        if size not in self._calls:
            yield from self._formula.covering(size)
            self._calls[size] = min(_FIRST_CALL, _SLICES_AT_FIRST * self._step(size))

    def _step(self, size: int) -> int:
        """The conflicts of a slice."""
        return min(_SLICE // (size * literal_count(self._task)) + 1, _FIRST_CALL)

    def _load(self, blocks: Iterable[Clauses]) -> Iterator[None]:
        loaded, add = 0, self._solver.solver.add_clause
        for block in blocks:
            for clause in block:
                add(clause)
            loaded += len(block)
            if loaded >= _LOADED:
                loaded = 0
                yield None


def _leading(task: Task, clique: Indices, size: int) -> Sequence[int]:
    """The cubes that break the symmetry: a clique, and then the longest, which are rarely met."""
    longest = np.argsort(-task.cubes.lengths, kind="stable")[:size]
    return list(dict.fromkeys([*clique.tolist(), *longest.tolist()]))
