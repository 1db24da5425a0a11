"""Which engines a method runs on a task of a given shape, and their shares of the time.

A job has two stages. The opening is short, runs on one core and never loads numba, and settles most
circuits. The main stage runs until the time is up.
"""

from dataclasses import dataclass
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np

from revsat.engines.board import Board, Findings
from revsat.engines.table import has_table
from revsat.faults.task import Task

_GLANCE = 20_000_000  # the work of a SAT call in the opening: conflicts times literals
_SMALL_TABLE = 1 << 15  # cubes times vectors, for an ILP in the opening
_NARROW = 12  # inputs, up to which search on the table beats search on the netlist


@dataclass(frozen=True)
class Entry:
    """An engine by its module and name, so that it is imported only if it gets a turn."""

    name: str
    share: float = 1.0
    remote: bool = False
    slices: int | None = None
    options: tuple[Any, ...] = ()

    def __call__(self, task: Task, board: Board, rng: np.random.Generator) -> Findings:
        module, function = self.name.split(".")
        engine = getattr(import_module(f"revsat.engines.{module}"), function)
        yield from islice(engine(task, board, rng, *self.options), self.slices)


def opening(method: str, task: Task) -> list[Entry]:
    entries = []
    if method in ("auto", "sat") and len(task.cubes) <= 2000:
        entries.append(Entry("conflicts.conflicts", options=(1,)))
    if method in ("auto", "sat"):
        entries.append(Entry("sat.glance", options=(_GLANCE,)))
    if method in ("auto", "ilp") and len(task.cubes) << min(len(task.free), 20) <= _SMALL_TABLE:
        entries.append(Entry("covering.ilp", slices=30))
    return entries


def main_stage(method: str, task: Task, jobs: int) -> list[Entry]:
    table = has_table(task)
    sat = [Entry("sat.lowest", remote=True), Entry("sat.ladder", remote=True)]
    cliques = Entry("conflicts.conflicts", options=(10,))
    ilp = Entry("covering.ilp", remote=True)
    netlist, swaps = Entry("search.search"), Entry("swapping.swapping")
    if method == "greedy":
        return []
    if method == "sat":
        return [cliques, *sat]
    if method == "ilp":
        return [ilp]
    search = swaps if table and (len(task.free) <= _NARROW or _sparse(task)) else netlist
    if method == "search":
        return [search] * jobs
    entries = [search, cliques, *sat, Entry("windows.windows", 0.3, remote=True)]
    if table:
        entries += [ilp, Entry("enumeration.enumeration")]
    return entries + [search] * max(1, jobs - 3)


def _sparse(task: Task) -> bool:
    return bool(task.cubes.lengths.mean() >= 4)
