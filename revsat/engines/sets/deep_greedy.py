"""Small sets for long circuits, by depth alone: each vector is the best of millions of random ones.

Every vector is pushed far above the mean, which leaves the last few cubes to one lucky draw.
Local search forgets that order, and stalls one vector higher. Luck is worth about the square root
of the cubes that are open, so the last vectors get nearly all the draws. The last two are sought
together: each draw is tried beside the best so far, as pairs are far more than draws. Each attempt
has two or four times the draws of the one before. It is of no use where a cube is so rare that no
draw meets it.
"""

import math
from collections.abc import Generator

import numpy as np

from revsat import kernels
from revsat.engines.findings import Board, Findings
from revsat.logic.bits import Bits, Indices
from revsat.logic.netlist import roots
from revsat.logic.task import Task

_SLICE = 12_000_000  # rows handled, summed over passes
_LAST = 30  # open cubes, from which on a vector gets all the draws of its attempt
_KEPT, _SIGNALS_A_KEPT = 1024, 50  # vectors tried in pairs, which must cost less than a pass
_HOPELESS = 300  # cubes that an attempt leaves open, which no number of draws makes up for


def deep_greedy(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    drawer = _Drawer(task, rng)
    steps: list[tuple[Bits, Indices, int]] = []  # vectors, what they leave open, and their passes
    depth = 4
    while True:
        unmet, size = np.argsort(task.cubes.newest, kind="stable").astype(np.int32), 0
        while len(unmet) and (left := board.size - 1 - size) > 0:
            paired = left == 2 and len(unmet) <= _HOPELESS
            passes = math.ceil(2**depth * (1 if paired else min(1, math.sqrt(_LAST / len(unmet)))))
            if paired or size == len(steps) or passes > max(4, 1.5 * steps[size][2]):
                steps[size:] = [(*(yield from drawer.best(unmet, passes, paired)), passes)]
            unmet, size = steps[size][1], size + 1
            if paired:
                break
        yield None if len(unmet) else np.concatenate([vectors for vectors, *_ in steps[:size]])
        if board.size <= 1 or len(unmet) > _HOPELESS:
            return
        if len(steps[-1][0]) == 2:
            steps.pop()
        depth += 2 if len(unmet) > _LAST else 1


class _Drawer:
    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self._task, self._rng, self._work = task, rng, 0
        self._rows = _shared_rows(task)
        self._logic = kernels.simulate.logic_of(task.netlist, self._rows)
        self._state = kernels.simd.aligned_rows(int(self._rows.max()) + 1)

    def best(
        self, unmet: Indices, passes: int, paired: bool
    ) -> Generator[None, None, tuple[Bits, Indices]]:
        """The vector that meets most of these cubes or, if `paired`, perhaps two that meet all.

        Also returns the cubes that stay open.
        """
        draw, place = self._draw(unmet, paired), -1
        each = int(draw.times[-1]) + len(unmet) * len(draw.counter) // 2 + 10 * len(draw.inputs)
        while passes > 0 and place < 0 and draw.records.max() < len(unmet):
            some = min(passes, (_SLICE - self._work) // each + 1)
            place = kernels.draw.take_passes(self._logic, draw, some, -1)
            passes, self._work = passes - some, self._work + some * each + 50_000
            if self._work >= _SLICE:
                self._work = 0
                yield
        if place >= 0 and draw.records.max() < len(unmet):
            return np.array([draw.kept[place, 1:], draw.partner[1:]]), unmet[:0]
        place = int(draw.records.argmax())
        kernels.draw.take_passes(self._logic, draw, 1, place)
        return draw.kept[place, None, 1:], unmet[draw.met == 0]

    def _draw(self, unmet: Indices, paired: bool) -> "kernels.draw.Draw":
        task, cubes, rows = self._task, self._task.cubes.take(unmet), kernels.simd.aligned_rows
        kept = min(len(task.netlist) // _SIGNALS_A_KEPT + 1, _KEPT) if paired else 1
        held = np.append(0, task.held == 1).astype(np.uint8)
        draw = kernels.draw.Draw(
            *kernels.simulate.arrays_of(cubes.renamed(self._rows)),
            times=cubes.newest.astype(np.int64) + 1,
            met=np.zeros(len(cubes), np.uint8),
            free=task.free + 1,
            inputs=rows(len(held)),
            rows=self._state,
            counter=rows(len(cubes).bit_length() + 1),
            kept=np.tile(held, (kept, 1)),
            records=np.full(kept, -1),
            lanes=rows(len(cubes) * paired),
            lacks=np.ones((kept, len(cubes) * paired), np.uint8),
            partner=held,
            seed=self._rng.integers(1 << 64, size=1, dtype=np.uint64),
        )
        draw.inputs[held == 1] = ~np.uint64(0)
        return draw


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
