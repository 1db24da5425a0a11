"""Composition: groups of wires that no gate joins are solved apart, and their sets merged."""

from dataclasses import dataclass

import numpy as np

from revsat.engines.bounds.cliques import counting
from revsat.engines.findings import Board, Bound
from revsat.engines.sets.greedy import pruned, with_idle
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits
from revsat.logic.task import Task
from revsat.portfolio.tuning import PARTS, UNSPLIT


@dataclass(eq=False)
class Part:
    task: Task
    board: Board
    counted: Bound


def split(task: Task, vectors: Bits, prune: bool = True) -> list[Part]:
    """The parts of a task, each starting from these vectors, which meet all its cubes."""
    if not prune:
        return [_part(task, vectors)]
    if len(task.netlist) > UNSPLIT or isinstance(task, PropagatedTask) or not len(task.cubes):
        return [_part(task, pruned(task, vectors))]
    groups = sorted(task.groups(), key=len, reverse=True)
    if len(groups) > PARTS:
        groups[PARTS - 1 :] = [np.concatenate(groups[PARTS - 1 :])]
    tasks = [task.only(group) for group in groups]
    return [_part(each, pruned(each, with_idle(each, vectors[:, each.wires]))) for each in tasks]


def _part(task: Task, vectors: Bits) -> Part:
    counted = counting(task)
    return Part(task, Board(vectors, counted.size, counted.leading), counted)


def merged(sets: dict[Part, Bits], filling: Bits) -> Bits:
    """The parts' sets as one. What they leave open is taken from `filling`."""
    vectors = filling[: max(map(len, sets.values()))].copy()
    for part, own in sets.items():
        vectors[: len(own), part.task.wires] = own
    return vectors
