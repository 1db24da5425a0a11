"""Which engines a method runs on a task of a given shape, and their shares of the time.

The opening is short, runs on one core and never loads numba, and settles most circuits. The main
stage runs until the time is up. A task is of one `Kind`, and `_table` has each engine's share for
each kind. Those are where the engines start: results then shift them.
"""

from dataclasses import dataclass
from enum import Enum
from functools import partial

from revsat.engines.bounds.cliques import cliques
from revsat.engines.bounds.enumeration import enumeration
from revsat.engines.bounds.essential_faults import essential_cliques
from revsat.engines.bounds.ilp import ilp
from revsat.engines.bounds.modes import sat_by_mode
from revsat.engines.bounds.sat import sat_above_bound, sat_at_bound, sat_briefly
from revsat.engines.bounds.windows import windows
from revsat.engines.findings import Engine
from revsat.engines.sets.deep_greedy import deep_greedy
from revsat.engines.sets.garbage_search import garbage_search
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.plain_search import plain_search
from revsat.engines.sets.table_search import table_search
from revsat.engines.table import has_table
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.task import Task
from revsat.portfolio import tuning
from revsat.portfolio.report import log

_IN_WORKERS = (sat_at_bound, sat_above_bound, windows, ilp)  # their solvers cannot be interrupted


class Kind(Enum):
    PROPAGATED_TABLE = "fault effects to propagate, which fit in a table"
    PROPAGATED = "fault effects to propagate"
    MITERS_REGULAR = "miters, on a wide and shallow circuit"
    MITERS = "miters"
    SPARSE = "a sparse table"
    NARROW = "a dense table"
    REGULAR_HELD = "a wide and shallow circuit, with held inputs"
    REGULAR = "a wide and shallow circuit"
    HUGE_EVEN = "a huge circuit, whose faults are all easy to excite"
    HUGE = "a huge circuit"
    GENERAL = "a circuit of no special shape"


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
    if isinstance(task, PropagatedTask):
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
    method: str, task: Task, size: int, propagation: bool, cores: int, seconds: float
) -> list[Entry]:
    """For a task whose best set has this size, of a problem that may need `propagation`.

    Local search comes first, for the first engine has a head start and small sets come soon.
    """
    if method == "greedy" or not len(task.cubes):
        return []
    if method == "sat":
        return [Entry(cliques), Entry(sat_at_bound), Entry(sat_above_bound)]
    if method == "ilp":
        return [Entry(ilp)]
    mitered = propagation and not isinstance(task, PropagatedTask)
    if method == "search":
        rows = [(deep_greedy, cores, _deep(task)), (plain_search, 1, _plain(task, size))]
        others = [Entry(engine, share) for engine, share, applies in rows if applies]
        return [] if mitered else [Entry(_search(task))] * cores + others
    if mitered and _narrow(task):  # the table of the task that propagates says all that these can
        return []
    kind = _mitered_kind(task, size) if mitered else _kind(task, size)
    exhaustive = partial(enumeration, seconds=seconds * cores, shared={})
    # One engine has a copy for each core, so that none is idle when the others give up.
    scaling = {Kind.NARROW: exhaustive, Kind.HUGE_EVEN: deep_greedy, Kind.HUGE: None}
    if kind is Kind.PROPAGATED and size > tuning.FEW:  # each gain would restart the other copies
        scaling[kind] = None
    entries = []
    for engine, applies, shares in _table(task, size, exhaustive):
        if applies and kind in shares:
            copies = cores if engine is scaling.get(kind, _search(task)) else 1
            # These proofs of conflicts hold the GIL so long that they starve a second core.
            apart = cores > 1 and kind is Kind.PROPAGATED and engine is essential_cliques
            entries += [Entry(engine, shares[kind] / copies, apart)] * copies
    log.info("%10sfor %s: %s", "", kind.value, ", ".join(dict.fromkeys(e.name for e in entries)))
    return entries


def _table(
    task: Task, size: int, exhaustive: Engine
) -> list[tuple[Engine, bool, dict[Kind, float]]]:
    """Each engine, whether it can serve this task, and its share in the kinds where it pays."""
    k, signals, short = Kind, len(task.netlist), _pins(task) <= tuning.SPARSE_NARROW
    few, regular = size <= tuning.FEW, _shallow(task) and len(task.free) >= tuning.WIDE
    moderate = signals <= tuning.HUGE and len(task.cubes) <= tuning.MODES
    # fmt: off
    return [
        (_search(task), True, {k.PROPAGATED_TABLE: 3 if _narrow(task) else 1, k.PROPAGATED: 3,
                               k.SPARSE: 2, k.NARROW: 1, k.REGULAR_HELD: 2, k.REGULAR: 2,
                               k.HUGE: 2, k.GENERAL: 3}),
        (table_search, not _narrow(task), {k.PROPAGATED_TABLE: 2}),
        (deep_greedy, _deep(task), {k.SPARSE: 3, k.HUGE_EVEN: 6, k.HUGE: 3, k.GENERAL: 3}),
        (ilp, True, {k.PROPAGATED_TABLE: 4, k.SPARSE: 4, k.NARROW: 0.1}),
        (exhaustive, True, {k.PROPAGATED_TABLE: 1, k.SPARSE: 0.5, k.NARROW: 12}),
        (sat_at_bound, few, {k.MITERS_REGULAR: 2, k.MITERS: 3}),
        (sat_at_bound, True, {k.SPARSE: 1, k.NARROW: 0.3, k.REGULAR_HELD: 5, k.REGULAR: 5,
                              k.GENERAL: 3}),
        (cliques, True, {k.SPARSE: 1, k.REGULAR_HELD: 1, k.REGULAR: 1, k.HUGE_EVEN: 1, k.HUGE: 1,
                         k.GENERAL: 1}),
        (sat_above_bound, True, {k.REGULAR: 8, k.GENERAL: 3 if short else 1}),
        (sat_above_bound, few and signals <= tuning.MITERS, {k.MITERS: 1}),
        (windows, True, {k.HUGE_EVEN: 0.4, k.HUGE: 0.4, k.GENERAL: 0.5}),
        (essential_cliques, few, {k.PROPAGATED: 0.5 if regular else 4}),
        (essential_cliques, not few, {k.PROPAGATED: 12}),
        (essential_cliques, _held(task), {k.REGULAR_HELD: 1, k.GENERAL: 2}),
        (partial(essential_cliques, attempts=1), not few, {k.MITERS: 4}),
        (sat_by_mode, _held(task) and moderate and not regular,
                      {k.PROPAGATED: 8, k.GENERAL: 8}),
        (plain_search, _plain(task, size), {k.MITERS_REGULAR: 12, k.MITERS: 2, k.REGULAR_HELD: 11,
                                            k.REGULAR: 3, k.HUGE: 3, k.GENERAL: 3}),
    ]
    # fmt: on


def _kind(task: Task, size: int) -> Kind:
    if isinstance(task, PropagatedTask):
        return Kind.PROPAGATED_TABLE if has_table(task) else Kind.PROPAGATED
    if _sparse(task):
        return Kind.SPARSE
    if _narrow(task):
        return Kind.NARROW
    if _shallow(task) and _plain(task, size):
        return Kind.REGULAR_HELD if _held(task) else Kind.REGULAR
    if len(task.netlist) > tuning.HUGE:
        return Kind.HUGE_EVEN if _deep(task) and _pins(task) == 1 and not _held(task) else Kind.HUGE
    return Kind.GENERAL


def _mitered_kind(task: Task, size: int) -> Kind:
    """A relaxation, beside the task that propagates: to detect a fault, a vector must excite it."""
    return Kind.MITERS_REGULAR if _shallow(task) and _plain(task, size) else Kind.MITERS


def _search(task: Task) -> Engine:
    if isinstance(task, PropagatedTask):
        return table_search if _narrow(task) else garbage_search
    return table_search if _sparse(task) else netlist_search


def _pins(task: Task) -> float:
    return float(task.cubes.lengths.mean())


def _held(task: Task) -> bool:
    return len(task.free) < task.netlist.width


def _long(task: Task) -> bool:
    return len(task.netlist) > max(tuning.LONG, tuning.THIN * task.netlist.width)


def _deep(task: Task) -> bool:
    wide = len(task.free) > tuning.NARROW and not isinstance(task, PropagatedTask)
    return wide and _long(task) and not _shallow(task)


def _shallow(task: Task) -> bool:
    """Whether it is long, and yet its gates seldom read what others wrote, as in a multiplier."""
    netlist = task.netlist
    read = netlist.controls.literals[: netlist.controls.starts[netlist.reversible]] >> 1
    return _long(task) and bool((read <= netlist.width).mean() >= tuning.SHALLOW)


def _plain(task: Task, size: int) -> bool:
    regular = not isinstance(task, PropagatedTask) and (_shallow(task) or not _long(task))
    return regular and len(task.free) >= tuning.WIDE and size <= tuning.FEW


def _narrow(task: Task) -> bool:
    return has_table(task) and len(task.free) <= tuning.NARROW


def _sparse(task: Task) -> bool:
    """Whether it has a table with few columns in its rows. Held inputs make many signals rare."""
    most = tuning.SPARSE_NARROW if _narrow(task) else tuning.SPARSE
    return has_table(task) and (_held(task) or _pins(task) > most)
