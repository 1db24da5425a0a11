"""Which engines a method runs on a task of a given shape, and their shares of the time.

A job has two stages. The opening is short, runs on one core and never loads numba, and settles most
circuits. The main stage runs until the time is up.
"""

from dataclasses import dataclass, replace
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np

from revsat.engines.findings import Board, Findings
from revsat.engines.table import has_table
from revsat.logic.task import Task

_GLANCE = 20_000_000  # the work of a SAT call in the opening: conflicts times literals
_SMALL_TABLE = 1 << 15  # cubes times vectors, for an ILP in the opening
_LONG, _THIN = 1000, 20  # signals, and signals for each input, past which SAT seldom settles soon
_SPARSE_NARROW, _SPARSE = 1.2, 3  # literals in a cube, each of which halves the columns of its row
_HUGE = 300_000  # signals, from which SAT is tried on windows only
_NARROW = 12  # inputs, up to which enumeration beats SAT on a dense table


@dataclass(frozen=True)
class Entry:
    """An engine by its module and name, so that it is imported only if it gets a turn."""

    name: str
    share: float = 1.0
    remote: bool = False
    slices: int | None = None
    options: tuple[Any, ...] = ()

    def __call__(self, task: Task, board: Board, rng: np.random.Generator) -> Findings:
        module, function = self.name.rsplit(".", 1)
        engine = getattr(import_module(f"revsat.engines.{module}"), function)
        yield from islice(engine(task, board, rng, *self.options), self.slices)


def opening(method: str, task: Task) -> list[Entry]:
    entries = []
    long = len(task.netlist) > max(_LONG, _THIN * task.netlist.width)
    if method in ("auto", "sat") and not long:
        if len(task.cubes) <= 2000:
            entries.append(Entry("bounds.cliques.conflicts", options=(1,)))
        entries.append(Entry("bounds.sat.glance", options=(_GLANCE,)))
    if method in ("auto", "ilp") and len(task.cubes) << min(len(task.free), 20) <= _SMALL_TABLE:
        entries.append(Entry("bounds.ilp.ilp", slices=30))
    return entries


def main_stage(method: str, task: Task, cores: int, seconds: float) -> list[Entry]:
    """Local search comes first, for the first engine has a head start and small sets come soon."""
    if method == "greedy" or not len(task.cubes):
        return []
    table, pins = has_table(task), task.cubes.lengths.mean()
    narrow = table and len(task.free) <= _NARROW
    held = len(task.free) < task.netlist.width  # which makes many signals rare
    sparse = table and (held or pins > (_SPARSE_NARROW if narrow else _SPARSE))
    search = Entry("sets.table_search.swapping" if sparse else "sets.netlist_search.search")
    cliques = Entry("bounds.cliques.conflicts", options=(10,))
    lowest, ladder = (
        Entry("bounds.sat.lowest", remote=True),
        Entry("bounds.sat.ladder", remote=True),
    )
    ilp, windows = (
        Entry("bounds.ilp.ilp", remote=True),
        Entry("bounds.windows.windows", remote=True),
    )
    enumeration = Entry("bounds.enumeration.enumeration", options=(seconds * cores, {}))
    if method != "auto":
        return {"sat": [cliques, lowest, ladder], "ilp": [ilp], "search": [search] * cores}[method]
    if sparse:
        shares = [(search, 1), (ilp, 4), (cliques, 1), (enumeration, 0.5), (lowest, 1)]
    elif narrow:
        shares = [(search, 1), *[(enumeration, 12 / cores)] * cores, (lowest, 0.3), (ilp, 0.1)]
    elif len(task.netlist) > _HUGE:
        shares = [(search, 1), (windows, 1), (cliques, 1)]
    else:
        above = 3 if pins <= _SPARSE_NARROW else 1  # SAT finds small sets far sooner than large
        shares = [(search, 2), (lowest, 3), (cliques, 1), (ladder, above), (windows, 0.5)]
    spare = cores - 2 if narrow or len(task.netlist) > _HUGE else max(1, cores - 2)
    shares += [(search, 1)] * spare
    return [replace(entry, share=share) for entry, share in shares]
