"""Which engines a method runs on a task of a given shape, and their shares of the time.

The opening is short, runs on one core and never loads numba, and settles most circuits. The main
stage runs until the time is up.
"""

from dataclasses import dataclass
from functools import partial

from revsat.engines.bounds.cliques import cliques
from revsat.engines.bounds.enumeration import enumeration
from revsat.engines.bounds.ilp import ilp
from revsat.engines.bounds.sat import sat_above_bound, sat_at_bound, sat_briefly
from revsat.engines.bounds.windows import windows
from revsat.engines.findings import Engine
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.table_search import table_search
from revsat.engines.table import has_table
from revsat.logic.task import Task
from revsat.portfolio import tuning

_IN_WORKERS = (sat_at_bound, sat_above_bound, windows, ilp)  # their solvers cannot be interrupted


@dataclass(frozen=True)
class Entry:
    engine: Engine
    share: float = 1.0

    @property
    def name(self) -> str:
        return str(getattr(self.engine, "func", self.engine).__name__).replace("_", " ")

    @property
    def remote(self) -> bool:
        return self.engine in _IN_WORKERS


def opening(method: str, task: Task) -> list[Entry]:
    engines: list[Engine] = []
    long = len(task.netlist) > max(tuning.LONG, tuning.THIN * task.netlist.width)
    if method in ("auto", "sat") and not long:
        if len(task.cubes) <= tuning.OPENING_CUBES:
            engines.append(partial(cliques, patience=1))
        engines.append(sat_briefly)
    cells = len(task.cubes) << min(len(task.free), 20)
    if method in ("auto", "ilp") and cells <= tuning.OPENING_TABLE:
        engines.append(partial(ilp, slices=30))
    return [Entry(engine) for engine in engines]


def main_stage(method: str, task: Task, cores: int, seconds: float) -> list[Entry]:
    """Local search comes first, for the first engine has a head start and small sets come soon."""
    if method == "greedy" or not len(task.cubes):
        return []
    table, pins = has_table(task), task.cubes.lengths.mean()
    narrow, huge = table and len(task.free) <= tuning.NARROW, len(task.netlist) > tuning.HUGE
    held = len(task.free) < task.netlist.width  # which makes many signals rare
    sparse = table and (held or pins > (tuning.SPARSE_NARROW if narrow else tuning.SPARSE))
    search = table_search if sparse else netlist_search
    exhaustive = partial(enumeration, seconds=seconds * cores, shared={})
    shares: list[tuple[Engine, float]]
    if method == "sat":
        return [Entry(cliques), Entry(sat_at_bound), Entry(sat_above_bound)]
    if method != "auto":
        return [Entry(ilp)] if method == "ilp" else [Entry(search)] * cores
    if sparse:
        shares = [(search, 1), (ilp, 4), (cliques, 1), (exhaustive, 0.5), (sat_at_bound, 1)]
    elif narrow:
        shares = [(search, 1), *[(exhaustive, 12 / cores)] * cores, (sat_at_bound, 0.3), (ilp, 0.1)]
    elif huge:
        shares = [(search, 1), (windows, 1), (cliques, 1)]
    else:
        above = 3 if pins <= tuning.SPARSE_NARROW else 1  # SAT finds small sets far sooner
        shares = [(search, 2), (sat_at_bound, 3), (cliques, 1), (sat_above_bound, above)]
        shares.append((windows, 0.5))
    shares += [(search, 1)] * (cores - 2 if narrow or huge else max(1, cores - 2))
    return [Entry(*share) for share in shares]
