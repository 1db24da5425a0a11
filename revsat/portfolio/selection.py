"""Which engines a method runs on a task of a given shape, and their shares of the time.

The opening is short, runs on one core and never loads numba, and settles most circuits. The main
stage runs until the time is up. Its shares are where the engines start: results then shift them.
"""

from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from revsat.engines.bounds.cliques import cliques
from revsat.engines.bounds.enumeration import enumeration
from revsat.engines.bounds.ilp import ilp
from revsat.engines.bounds.rare_faults import rare_cliques
from revsat.engines.bounds.sat import sat_above_bound, sat_at_bound, sat_briefly
from revsat.engines.bounds.windows import windows
from revsat.engines.findings import Engine
from revsat.engines.sets.deep_greedy import deep_greedy
from revsat.engines.sets.garbage_search import garbage_search
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.plain_search import plain_search
from revsat.engines.sets.table_search import table_search
from revsat.engines.table import has_table
from revsat.faults.masked_task import MaskedTask
from revsat.logic.task import Task
from revsat.portfolio import tuning

Shares: TypeAlias = list[tuple[Engine, float]]

_IN_WORKERS = (sat_at_bound, sat_above_bound, windows, ilp)  # their solvers cannot be interrupted


@dataclass(frozen=True)
class Entry:
    engine: Engine
    share: float = 1.0
    apart: bool = False  # whether it gains by a process of its own, though it needs none

    @property
    def name(self) -> str:
        return str(getattr(self.engine, "func", self.engine).__name__).replace("_", " ")

    @property
    def remote(self) -> bool:
        return self.apart or self.engine in _IN_WORKERS


def opening(method: str, task: Task) -> list[Entry]:
    if isinstance(task, MaskedTask):
        return []
    engines: list[Engine] = []
    if method in ("auto", "sat") and not _long(task):
        if len(task.cubes) <= tuning.OPENING_CUBES:
            engines.append(partial(cliques, patience=1))
        engines.append(sat_briefly)
    cells = len(task.cubes) << min(len(task.free), 20)
    if method in ("auto", "ilp") and cells <= tuning.OPENING_TABLE:
        engines.append(partial(ilp, slices=30))
    return [Entry(engine) for engine in engines]


def main_stage(
    method: str, task: Task, size: int, followed: bool, cores: int, seconds: float
) -> list[Entry]:
    """For a task whose best set has this size. `followed` says that garbage is ignored.

    Local search comes first, for the first engine has a head start and small sets come soon.
    """
    shares: Shares = []
    if method == "greedy" or not len(task.cubes):
        pass
    elif method == "sat":
        shares = [(cliques, 1), (sat_at_bound, 1), (sat_above_bound, 1)]
    elif method == "ilp":
        shares = [(ilp, 1)]
    elif followed and not isinstance(task, MaskedTask):
        shares = _mitered(task, size) if method == "auto" else []
    elif method == "search":
        shares = [(_search(task), 1)] * cores
        shares += [(deep_greedy, cores)] * _deep(task) + [(plain_search, 1)] * _plain(task, size)
    else:
        shares = _auto(task, size, cores, partial(enumeration, seconds=seconds * cores, shared={}))
    # Behind garbage, the proofs of conflicts hold the GIL so long that they starve a second core.
    apart = [rare_cliques] if cores > 1 and isinstance(task, MaskedTask) else []
    return [Entry(engine, share, engine in apart) for engine, share in shares]


def _auto(task: Task, size: int, cores: int, exhaustive: Engine) -> Shares:
    search, spare = _search(task), max(1, cores - 2)
    shares: Shares
    if isinstance(task, MaskedTask):
        proving: Shares = [(ilp, 4), (exhaustive, 1)] if _narrow(task) else [(rare_cliques, 4)]
        shares = [(search, 2), *proving]
    elif _sparse(task):
        shares = [(search, 1), (ilp, 4), (cliques, 1), (exhaustive, 0.5), (sat_at_bound, 1)]
    elif _narrow(task):
        shares = [(search, 1), *[(exhaustive, 12 / cores)] * cores, (sat_at_bound, 0.3), (ilp, 0.1)]
        spare = cores - 2
    elif _shallow(task) and _plain(task, size):
        shares = [(search, 1), (sat_at_bound, 5), (cliques, 1)]
        shares += [(plain_search, 8), (rare_cliques, 1)] if _held(task) else [(sat_above_bound, 8)]
    elif len(task.netlist) > tuning.HUGE:
        even = _deep(task) and _pins(task) == 1 and not _held(task)  # depth alone is best for these
        shares, spare = [(deep_greedy, 3)] * (cores - 1) if even else [(search, 2)], 0
        shares += [(windows, 0.4), (cliques, 1)]
    else:
        above = 3 if _pins(task) <= tuning.SPARSE_NARROW else 1  # SAT finds small sets far sooner
        shares = [(search, 2), (sat_at_bound, 3), (cliques, 1), (sat_above_bound, above)]
        shares += [(windows, 0.5), *[(rare_cliques, 2)] * _held(task)]
    shares += [(deep_greedy, 3)] * _deep(task)
    shares += [(plain_search, 3)] * _plain(task, size)
    return shares + [(search, 1)] * spare


def _mitered(task: Task, size: int) -> Shares:
    """Beside those that follow flips. To detect a fault a vector must at least excite it."""
    if size > tuning.FEW:
        return [] if _narrow(task) else [(partial(rare_cliques, attempts=1), 12)]
    if _narrow(task):
        return [(sat_at_bound, 0.3)]
    if _shallow(task) and _plain(task, size):
        return [(sat_at_bound, 2), (plain_search, 12)]
    above = [(sat_above_bound, 1)] * (len(task.netlist) <= tuning.MITERS)
    return [(sat_at_bound, 3), *above, *[(plain_search, 2)] * _plain(task, size)]


def _search(task: Task) -> Engine:
    if isinstance(task, MaskedTask):
        return table_search if _narrow(task) else garbage_search
    return table_search if _sparse(task) else netlist_search


def _pins(task: Task) -> float:
    return float(task.cubes.lengths.mean())


def _held(task: Task) -> bool:
    return len(task.free) < task.netlist.width


def _long(task: Task) -> bool:
    return len(task.netlist) > max(tuning.LONG, tuning.THIN * task.netlist.width)


def _deep(task: Task) -> bool:
    wide = len(task.free) > tuning.NARROW and not isinstance(task, MaskedTask)
    return wide and _long(task) and not _shallow(task)


def _shallow(task: Task) -> bool:
    """Whether it is long, and yet its gates seldom read what others wrote, as in a multiplier."""
    netlist = task.netlist
    read = netlist.controls.literals[: netlist.controls.starts[netlist.reversible]] >> 1
    return _long(task) and bool((read <= netlist.width).mean() >= tuning.SHALLOW)


def _plain(task: Task, size: int) -> bool:
    regular = not isinstance(task, MaskedTask) and (_shallow(task) or not _long(task))
    return regular and len(task.free) >= tuning.WIDE and size <= tuning.FEW


def _narrow(task: Task) -> bool:
    return has_table(task) and len(task.free) <= tuning.NARROW


def _sparse(task: Task) -> bool:
    """Whether it has a table with few columns in its rows. Held inputs make many signals rare."""
    most = tuning.SPARSE_NARROW if _narrow(task) else tuning.SPARSE
    return has_table(task) and (_held(task) or _pins(task) > most)
