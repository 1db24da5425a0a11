"""Small sets for long circuits, by depth alone: each vector is the best of millions of random ones.

Every vector is pushed far above the mean, which leaves the last few cubes to one lucky draw.
Local search forgets that order, and stalls one vector higher. Luck is worth about the square root
of the cubes that are open, so the last vectors get nearly all the draws. Each attempt has twice the
draws of the one before. It is of no use where a cube is so rare that no draw meets it.
"""

import math
from collections.abc import Generator
from itertools import count

import numpy as np

from revsat import kernels
from revsat.engines.findings import Board, Findings
from revsat.logic.bits import Bits, Indices
from revsat.logic.netlist import roots
from revsat.logic.task import Task

_SLICE = 12_000_000  # rows handled, summed over passes
_LAST = 30  # open cubes, from which on a vector gets all the draws of its attempt
_HOPELESS = 300  # cubes that an attempt leaves open, which no number of draws makes up for


def deep_greedy(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    drawer = _Drawer(task, rng)
    steps: list[tuple[Bits, Indices, int]] = []  # a vector, what it leaves open, and its passes
    for depth in count(4):
        unmet, size = np.argsort(task.cubes.newest, kind="stable").astype(np.int32), 0
        while len(unmet) and size < board.size - 1:
            passes = math.ceil(2**depth * min(1, math.sqrt(_LAST / len(unmet))))
            if size == len(steps) or passes > max(4, 1.5 * steps[size][2]):
                vector, met = yield from drawer.best(unmet, passes)
                steps[size:] = [(vector, unmet[met == 0], passes)]
            unmet, size = steps[size][1], size + 1
        yield None if len(unmet) else np.array([vector for vector, *_ in steps[:size]])
        if board.size <= 1 or len(unmet) > _HOPELESS:
            return


class _Drawer:
    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self._task, self._rng, self._work = task, rng, 0
        self._rows = _shared_rows(task)
        self._logic = kernels.simulate.logic_of(task.netlist, self._rows)
        self._state = kernels.simd.aligned_rows(self._rows.max() + 1)

    def best(self, unmet: Indices, passes: int) -> Generator[None, None, tuple[Bits, Bits]]:
        """The vector that meets most of these cubes, and which they are."""
        task, cubes, rows = self._task, self._task.cubes.take(unmet), kernels.simd.aligned_rows
        draw = kernels.draw.Draw(
            *kernels.simulate.arrays_of(cubes.renamed(self._rows)),
            times=cubes.newest.astype(np.int64) + 1,
            met=np.zeros(len(cubes), np.uint8),
            free=task.free + 1,
            inputs=rows(len(task.held) + 1),
            rows=self._state,
            counter=rows(len(cubes).bit_length() + 1),
            best=np.append(0, task.held == 1).astype(np.uint8),
            record=np.full(1, -1),
            seed=self._rng.integers(1 << 64, size=1, dtype=np.uint64),
        )
        draw.inputs[draw.best == 1] = ~np.uint64(0)
        each = int(draw.times[-1]) + len(cubes) * len(draw.counter) // 2 + 10 * len(draw.inputs)
        while passes > 0 and draw.record[0] < len(cubes):
            some = min(passes, (_SLICE - self._work) // each + 1)
            kernels.draw.take_passes(self._logic, draw, some, False)
            passes, self._work = passes - some, self._work + some * each + 50_000
            if self._work >= _SLICE:
                self._work = 0
                yield
        kernels.draw.take_passes(self._logic, draw, 1, True)
        return draw.best[1:], draw.met


def _shared_rows(task: Task) -> Indices:
    """A row for each signal. It takes over that of its base, unless that is read later."""
    netlist, cubes = task.netlist, task.cubes
    signals = np.arange(len(netlist), dtype=np.int32)
    last = np.zeros(len(netlist), np.int32)
    np.maximum.at(last, netlist.base, signals)
    np.maximum.at(last, netlist.controls.literals >> 1, signals.repeat(netlist.controls.lengths))
    np.maximum.at(last, cubes.literals >> 1, (cubes.newest + 1).repeat(cubes.lengths))
    heirs = (last[netlist.base] <= signals) & (netlist.base > 0) & (signals > netlist.width)
    first_owners = roots(np.where(heirs, netlist.base, signals))
    rows: Indices = (np.cumsum(~heirs, dtype=np.int32) - 1)[first_owners]
    return rows
