"""The outer loop of a local search: whenever its vectors meet every cube, it drops one."""

from typing import Protocol

from revsat.engines.findings import Board, Findings
from revsat.logic.bits import Bits
from revsat.logic.task import Task

_DROP_COST = 10  # in steps
_MEMORY = 300_000_000  # bytes, at one for each vector and signal or cube


class Walker(Protocol):
    """Some vectors, and a way to improve them."""

    slice: int

    @property
    def steps(self) -> int: ...
    def __len__(self) -> int: ...
    def vectors(self) -> Bits: ...
    def start_from(self, vectors: Bits) -> None: ...
    def drop_one(self) -> None: ...
    def walk(self, steps: int) -> bool:
        """Takes at most so many steps, and says whether every cube is met."""


def fits(task: Task, size: int) -> bool:
    return size * (len(task.netlist) + len(task.cubes)) <= _MEMORY and bool(len(task.free))


def descend(walker: Walker, board: Board) -> Findings:
    while board.size > 1:
        if not 0 < len(walker) < board.size:
            walker.start_from(board.vectors)
            walker.drop_one()
        found, end = None, walker.steps + walker.slice
        while walker.steps < end and walker.walk(end - walker.steps):
            found = walker.vectors()
            if len(found) <= max(board.bound, 1):
                break
            walker.drop_one()
            end -= _DROP_COST
        yield found
