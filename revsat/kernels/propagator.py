"""Fault simulation by the kernels of `propagate.py`: their arrays, and the choice among them."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from revsat.kernels import propagate
from revsat.kernels.simd import LANES, WORDS, aligned_rows
from revsat.kernels.simulate import arrays_of, forwards, logic_of
from revsat.logic.bits import Bits, Indices, Words, lane_mask, packed, scrambled
from revsat.logic.cubes import TRUE
from revsat.logic.fault_effects import FaultEffects, View
from revsat.logic.task import Task

_NOTHING = propagate.Responses(*(np.zeros((0,) * axes, np.uint64) for axes in (3, 2, 1, 1, 1)))
_cones: WeakKeyDictionary[View, tuple[propagate.Cone, Indices]] = WeakKeyDictionary()


def _cone_of(view: View) -> tuple[propagate.Cone, Indices]:
    """With a sorted key of wire and gate for each control, and for the end of each wire."""
    if view not in _cones:
        netlist, kept, wires = view.netlist, view.live.astype(np.int32), view.netlist.wires
        logic = logic_of(netlist.only(kept, netlist.width + 1)[0], wires[kept])
        lasts = np.zeros(netlist.width + 1, np.int32)
        np.maximum.at(lasts, wires[kept], kept)
        reads, bases = netlist.controls.take(kept).literals, netlist.base[kept].astype(np.int32)
        observed = wires[view.outputs]
        unobserved = np.setdiff1d(np.arange(1, len(lasts), dtype=np.int32), observed)
        gates, span = np.arange(len(kept)).repeat(np.diff(logic.starts)), np.int64(len(kept) + 1)
        keys = np.append(
            (logic.controls >> 1) * span + gates, np.arange(1, len(lasts) + 1) * span - 1
        )
        cone = propagate.Cone(logic, kept, reads, bases, lasts, observed, unobserved)
        _cones[view] = cone, np.sort(keys)
    return _cones[view]


class Propagator:
    """Propagates the faults of a task to the outputs. It serves one thread.

    `order` has the faults that lead to some output, site by site.
    """

    def __init__(self, task: Task, effects: FaultEffects, view: View) -> None:
        self._task, self._logic = task, logic_of(task.netlist)
        self._cone, readers = _cone_of(view)
        cone, count, owners = self._cone, len(task.cubes), effects.owners
        end, wires = len(cone.bases), view.netlist.wires[effects.signals.literals]
        # A flip passes a target unchanged, so a fault can wait for the first gate to read it.
        bases = wires * np.int64(end + 1)
        read = readers[
            readers.searchsorted(bases + cone.signals.searchsorted(effects.cuts)[owners])
        ]
        cuts, hashes = np.full(count, end), np.zeros(count, np.uint64)
        np.minimum.at(cuts, owners, read - bases)
        np.add.at(hashes, owners, scrambled(wires))
        alive, plain = cuts < end, np.ones(count, np.uint8)
        alive[owners[np.isin(wires, cone.observed)]] = True
        plain[owners.repeat(effects.guards.lengths)[effects.guards.literals != TRUE]] = 0
        self._sites = cuts << 24 | (hashes >> np.uint64(40)).astype(np.int64)
        self.order = np.flatnonzero(alive)[np.argsort(self._sites[alive], kind="stable")]
        self._faults = propagate.Faults(
            *arrays_of(task.cubes),
            cuts,
            effects.signals.starts,
            wires,
            *arrays_of(effects.guards),
            plain,
        )
        events, width = (
            2 * LANES + WORDS * int(effects.signals.lengths.max(initial=0)),
            len(cone.lasts),
        )
        self._space = propagate.Space(
            good=aligned_rows(len(task.netlist)),
            state=aligned_rows(width),
            events=np.zeros((events, 3), np.int32),
            masks=np.zeros(events, np.uint64),
            slots=np.zeros((WORDS, 3), np.int64),
            cursors=np.zeros(WORDS, np.int64),
            wrong=aligned_rows(2 * width),
            values=np.zeros(len(task.netlist), np.uint8),
            current=cone.lasts.copy(),
            shared=cone.lasts.copy(),
            excited=np.zeros(count + 1, np.int64),
            lanes=np.zeros(count, np.int64),
            verdicts=np.zeros((count + len(effects.guards)) // 64 + 3 * WORDS, np.uint64),
        )
        self._space.good[np.flatnonzero(task.held == 1) + 1] = ~np.uint64(0)
        self._words = 1

    def load(self, inputs: Words) -> None:
        """Runs up to 1,024 vectors, given as a row of lanes for each free input."""
        logic, good, self._words = self._logic, self._space.good, inputs.shape[1]
        good[self._task.free + 1] = inputs[:, np.arange(WORDS) % self._words]
        forwards(logic, good, logic.width + 1, len(good))

    def detected(self, faults: Indices, lane: int) -> Bits:
        """Whether the vector in a lane detects each of these faults, which are in `order`."""
        met = np.empty(len(faults), np.uint8)
        propagate.by_fault(self._cone, self._faults, self._space, faults, lane, met)
        return met

    def detecting(self, faults: Indices, words: Indices) -> Words:
        """For each fault, the lanes of the word beside it that detect it."""
        order, met = (
            np.argsort(self._sites[faults], kind="stable"),
            np.empty(len(faults), np.uint64),
        )
        rows = self._by_vector(faults[order], 1 << words[order])
        met[order] = rows[np.arange(len(faults)), words[order]]
        return met

    def met(self, vectors: Bits) -> Words:
        """For each fault, the vectors that detect it."""
        met = np.zeros((len(self._task.cubes), max(1, -(-len(vectors) // 64))), np.uint64)
        for word, lanes in self._loaded(vectors):
            faults = self.order[self._excited(self.order)]
            met[faults, word : word + self._words] = self._rows(faults, range(lanes))
        return met

    def unmet(self, vectors: Bits) -> Indices:
        """The faults that no vector detects. While it pays, each vector's are dropped at once."""
        faults, unmet = self.order, np.ones(len(self._task.cubes), bool)
        for _, count in self._loaded(vectors):
            lanes, dropped, excited = range(count), 0.25, self._excited(faults)
            faults, waiting = faults[excited], faults[~excited]
            while lanes and self._costs(faults, 1)[0] < dropped * min(
                self._costs(faults, len(lanes))
            ):
                left = faults[self.detected(faults, lanes[0]) == 0]
                faults, lanes, dropped = left, lanes[1:], 1 - len(left) / max(len(faults), 1)
            faults = np.append(waiting, faults[~self._rows(faults, lanes).any(axis=1)])
            faults = faults[np.argsort(self._sites[faults], kind="stable")]
        unmet[self.order], unmet[faults] = False, True
        return np.flatnonzero(unmet)

    def errors(self, vectors: Bits) -> Words:
        """By observed output, fault and word: the vectors under which that output is wrong."""
        shape = len(self._cone.observed), len(self._task.cubes)
        parts, places = [], np.full(shape[1], len(self.order))
        places[self.order] = np.arange(len(self.order))
        for _, lanes in self._loaded(vectors):
            errors = np.zeros((shape[0], len(self.order) + 1, self._words), np.uint64)
            self._respond(errors, _NOTHING.signatures, 0, lanes)
            parts.append(errors.take(places, axis=1))
        return np.concatenate(parts or [np.zeros((*shape, 1), np.uint64)], axis=2)

    def signatures(self, vectors: Bits) -> Words:
        """For each fault a hash of all its errors, which is 0 if it has none."""
        own, signatures = (
            np.zeros(len(self.order), np.uint64),
            np.zeros(len(self._task.cubes), np.uint64),
        )
        for word, lanes in self._loaded(vectors):
            self._respond(_NOTHING.errors, own, word, lanes)
        signatures[self.order] = own
        return signatures

    def _respond(self, errors: Words, signatures: Words, word: int, lanes: int) -> None:
        outputs = np.arange(len(self._cone.observed))[:, None]
        salts = scrambled((outputs << 32) + word + np.arange(WORDS))
        out = propagate.Responses(
            errors, salts, signatures, lane_mask(lanes)[0], np.zeros(1, np.uint64)
        )
        self._by_vector(self.order, out=out)

    def _excited(self, faults: Indices) -> NDArray[np.bool_]:
        """Whether any vector that is loaded excites each fault. The hard ones mostly are not."""
        met = np.empty(len(faults), np.uint8)
        propagate.excited_at_all(self._faults, self._space, faults, met)
        return met.view(bool)

    def _costs(self, faults: Indices, lanes: int) -> tuple[float, float, float]:
        """Of `by_fault`, `by_vector` and `by_output`, in about the time of one control."""
        cone, sites = self._cone, np.count_nonzero(np.diff(self._sites[faults[:20_000]])) + 1.0
        sites *= max(1, len(faults) / 20_000)
        gates, width = len(cone.bases) + len(cone.reads), len(cone.lasts)
        a_pass = gates / 2 + width + len(cone.observed)
        return (
            lanes * (5 * (len(faults) + gates) + (1 + sites / 4 / LANES) * a_pass),
            (1 + sites * -(-lanes // 64) / WORDS) * a_pass,
            2 ** min(len(cone.unobserved), 60) * (gates + 4 * sites) * width.bit_length(),
        )

    def _rows(self, faults: Indices, lanes: range) -> Words:
        """Of the vectors that are loaded; those before the `lanes` may be left out."""
        way = np.argmin(self._costs(faults, len(lanes)))
        if way == 0:
            met = np.zeros((self._words, len(faults)), np.uint64)
            for lane in lanes:
                met[lane // 64] |= self.detected(faults, lane) << np.uint64(lane % 64)
            return met.T
        if way == 1:
            return self._by_vector(faults) & lane_mask(lanes.stop)
        met = aligned_rows(len(faults))
        propagate.by_output(self._cone, self._faults, self._space, faults, met)
        return met[:, : self._words] & lane_mask(lanes.stop)

    def _by_vector(
        self, faults: Indices, wanted: Indices | None = None, out: propagate.Responses = _NOTHING
    ) -> Words:
        met = np.empty((len(faults), self._words), np.uint64)
        wanted = np.full(len(faults), -1) if wanted is None else wanted
        propagate.by_vector(self._cone, self._faults, self._space, faults, wanted, met, out)
        return met

    def _loaded(self, vectors: Bits) -> Iterator[tuple[int, int]]:
        """Loads the vectors a row at a time, and gives its first word and its number of lanes."""
        for first in range(0, len(vectors), LANES):
            some = vectors[first : first + LANES, self._task.free]
            self.load(packed(some.T))
            yield first // 64, len(some)
