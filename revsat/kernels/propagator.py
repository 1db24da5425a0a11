"""The kernels of `propagate.py`, with the arrays that they work in."""

from collections.abc import Iterator

import numpy as np

from revsat.kernels import propagate
from revsat.kernels.simd import LANES, WORDS, aligned_rows
from revsat.kernels.simulate import arrays_of, forwards, logic_of
from revsat.logic.bits import Bits, Indices, Words, distinct, lane_mask, packed
from revsat.logic.fault_effects import FaultEffects, View
from revsat.logic.task import Task

_FEW = 4000  # faults, below which they are quicker to propagate one by one, under many vectors


class Propagator:
    """Propagates the faults of a task to the outputs. It serves one thread."""

    def __init__(self, task: Task, flips: FaultEffects, view: View) -> None:
        netlist, self._cuts = task.netlist, flips.cuts
        self._task, self._logic = task, logic_of(netlist)
        kept, wires = view.live, view.netlist.wires
        cone, lasts = netlist.only(kept, netlist.width + 1)[0], np.zeros(netlist.width + 1, "i4")
        np.maximum.at(lasts, wires[kept], kept)
        self._cone = propagate.Cone(
            logic_of(cone, wires[kept]),
            netlist.controls.take(kept).literals,
            netlist.base[kept].astype(np.int32),
            lasts,
            wires[view.outputs],
            (task.free + 1).astype(np.int32),
        )
        self._faults = propagate.Faults(
            *arrays_of(task.cubes),
            kept.searchsorted(flips.cuts),
            flips.signals.starts,
            wires[flips.signals.literals],
            *arrays_of(flips.guards),
        )
        events = 2 * LANES + WORDS * int(flips.signals.lengths.max(initial=0))
        self._space = propagate.Space(
            good=aligned_rows(len(netlist)),
            state=aligned_rows(len(lasts)),
            events=np.zeros((events, 3), np.int32),
            masks=np.zeros(events, np.uint64),
            words=np.zeros(WORDS, np.int32),
            values=np.zeros(len(netlist), np.uint8),
            current=lasts.copy(),
            shared=lasts.copy(),
            lanes=np.zeros(max(len(task.cubes), WORDS), np.int64),
            verdicts=np.zeros((len(task.cubes) + len(flips.guards)) // 64 + 3 * WORDS, np.uint64),
        )
        self._space.good[np.flatnonzero(task.held == 1) + 1] = ~np.uint64(0)

    def load(self, inputs: Words) -> None:
        """Runs up to 1,024 vectors, given as a row of lanes for each free input."""
        logic, good = self._logic, self._space.good
        good[self._cone.free, : inputs.shape[1]] = inputs
        forwards(logic, good, logic.width + 1, len(good))

    def detected(self, faults: Indices, lane: int) -> Bits:
        """Whether the vector in a lane detects each fault. Here and below, cuts must rise."""
        met = np.empty(len(faults), np.uint8)
        propagate.by_fault(self._cone, self._faults, self._space, faults, lane, met)
        return met

    def detecting(self, faults: Indices, words: Indices) -> Words:
        """For each fault, the lanes of the word beside it that detect it."""
        met = np.empty(len(faults), np.uint64)
        propagate.by_vector(self._cone, self._faults, self._space, faults, words, met)
        return met

    def met(self, vectors: Bits, dead: Indices) -> Words:
        """For each fault, the vectors that detect it. The `dead` are left out."""
        faults = self._living(dead)
        met = np.zeros((len(self._task.cubes), max(1, -(-len(vectors) // 64))), np.uint64)
        for first, lanes in self._words(vectors):
            if len(faults) < _FEW * len(lanes) // 64:
                found = self.detecting(faults, np.full(len(faults), lanes[0] // 64))
            else:
                found = np.zeros(len(faults), np.uint64)
                for lane in lanes:
                    found |= self.detected(faults, lane).astype(np.uint64) << np.uint64(lane % 64)
            met[faults, first // 64] = found
        return met & lane_mask(len(vectors))

    def unmet(self, vectors: Bits, dead: Indices) -> Indices:
        """The faults that no vector detects. One that is detected is dropped."""
        faults = self._living(dead)
        for _, lanes in self._words(vectors):
            for lane in lanes:
                if len(faults) < _FEW * (lanes.stop - lane) // 64:
                    found = self.detecting(faults, np.full(len(faults), lane // 64))
                    faults = faults[found & lane_mask(len(lanes))[0] == 0]
                    break
                faults = faults[self.detected(faults, lane) == 0]
        return distinct(faults, dead)

    def _living(self, dead: Indices) -> Indices:
        faults = np.delete(np.arange(len(self._task.cubes)), dead)
        return faults[np.argsort(self._cuts[faults], kind="stable")]

    def _words(self, vectors: Bits) -> Iterator[tuple[int, range]]:
        """Loads the vectors, and gives the first of each 64 with the lanes that they take."""
        for first in range(0, len(vectors), 64):
            if first % LANES == 0:
                self.load(packed(vectors[first : first + LANES, self._task.free].T))
            yield first, range(first % LANES, first % LANES + min(64, len(vectors) - first))
