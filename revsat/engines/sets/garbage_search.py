"""Local search with unobserved outputs: small sets for circuits as built. It gives no bounds.

A fault cannot be forced here, as held inputs spoil the way back and the way out is no cube. So each
open fault keeps a *witness*, a vector that detected it. A step grafts the inputs that matter in the
witness onto a few *hosts*, the vectors nearest to it, in 64 variations each. The variation with the
best weighted gain replaces its host. Faults that stay open gain weight.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from revsat.engines.findings import Board, Findings
from revsat.engines.sets.local_search import descend, fits
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, Indices, Words, packed, unpacked
from revsat.logic.cubes import starts_of
from revsat.logic.inputs import allowed_vectors

_SLICE = 40_000_000  # rows handled, summed over passes through the circuit
_TABLE = 1 << 24  # faults times vectors that are simulated in a slice at the start
_HOSTS, _LANES = (4, 16), 1024  # an eighth of the vectors are hosts, within this range
_CHECKED = 250  # vectors, whose check takes the referee as long as a slice; so slices then grow
_WEIGHED = 64  # open faults that a step scores
_MASKS = 512  # rows of random lanes, from which the variations are drawn


def garbage_search(task: PropagatedTask, board: Board, rng: np.random.Generator) -> Findings:
    if board.size > 1 and fits(task, board.size):
        walker = GarbageWalker(task, rng)
        yield from walker.starting_from(board.vectors)
        walker.prune()
        yield from descend(walker, board)


class GarbageWalker:
    """It holds the free inputs alone, and the faults site by site. `steps` counts passes."""

    def __init__(self, task: PropagatedTask, rng: np.random.Generator) -> None:
        self._task = task = task.only(task.propagator().order)
        self._propagator, self._rng = task.propagator(), rng
        self._faults, free = np.arange(len(task.cubes)), len(task.free)
        self._weights = np.ones(len(task.cubes), np.float32)
        self._vectors = np.zeros((0, free), np.uint8)
        self._witnesses: dict[int, Bits] = {}
        self._single_flips = packed(np.eye(free, min(free, _LANES), dtype=np.uint8))
        # The lanes of a word differ in how much more of the witness they take, and in their noise.
        lanes, draws = np.arange(_LANES) % 64, rng.random((2, _MASKS, _LANES))
        self._taken = packed(draws[0] < np.array([0, 1 / 2, 1 / 4, 1 / 8])[lanes % 4])
        self._noise = packed(draws[1] < np.minimum(lanes // 16 * 1.5 / free, 1 / 4))
        rows = len(task.netlist.controls.literals) + len(task.netlist) + 10_000
        self.slice = self._passes = _SLICE // rows + 1
        self.steps = 0

    def __len__(self) -> int:
        return len(self._vectors)

    def vectors(self) -> Bits:
        return allowed_vectors(self._task.held, self._vectors)

    def start_from(self, vectors: Bits) -> None:
        deque(self.starting_from(vectors), 0)

    def starting_from(self, vectors: Bits) -> Iterator[None]:
        """In slices, for it can take seconds."""
        self._vectors = vectors[:, self._task.free]
        self.slice = self._passes * (1 + len(vectors) // _CHECKED)
        self._meets = np.zeros((len(vectors), len(self._faults)), np.uint8)
        self._counts, self._owners = np.zeros((2, len(self._faults)), np.int32)
        step = _TABLE // len(self._faults) + 1
        for first in range(0, len(vectors), step):
            if first:
                yield
            some = vectors[first : first + step]
            rows = self._propagator.met(some)
            for lane in range(len(some)):
                octets = rows.view(np.uint8)[:, lane // 8]
                self._meets[first + lane] = meets = octets >> lane % 8 & 1
                self._counts += meets
                self._owners ^= meets * np.int32(first + lane)

    def _replace(self, index: int, vector: Bits, meets: Bits) -> None:
        """`_owners` has the XOR of the vectors that meet each fault, so the sole one if it is."""
        changed, old = np.flatnonzero(meets != self._meets[index]), self._vectors[index].copy()
        self._counts[changed] += 2 * meets[changed].astype(np.int32) - 1
        self._owners[changed] ^= index
        self._witnesses |= dict.fromkeys(changed[self._counts[changed] == 0].tolist(), old)
        self._vectors[index], self._meets[index] = vector, meets

    def drop_one(self) -> None:
        sole, last = self._counts == 1, len(self) - 1
        least = int(np.bincount(self._owners[sole], self._weights[sole], len(self)).argmin())
        self._replace(least, self._vectors[last], self._meets[last])
        self._replace(last, self._vectors[last], np.zeros_like(self._meets[last]))
        self._vectors, self._meets = self._vectors[:last], self._meets[:last]

    def prune(self) -> None:
        """Drops one vector, and then all that have no essential fault."""
        self.drop_one()
        while self._counts.all() and len(np.unique(self._owners[self._counts == 1])) < len(self):
            self.drop_one()

    def walk(self, steps: int) -> bool:
        end = self.steps + steps
        while len(unmet := np.flatnonzero(self._counts == 0)) and self.steps < end:
            self._step(int(unmet[self._rng.integers(len(unmet))]), unmet)
        return not len(unmet)

    def _step(self, fault: int, unmet: Indices) -> None:
        hosts, inputs = self._grafts(fault)
        self._propagator.load(inputs)
        aimed = self._detecting(np.full(len(hosts), fault), np.arange(len(hosts)))
        if not len(words := np.flatnonzero(aimed)):
            return
        gains = self._gains(hosts[words], words, unmet)
        gains[unpacked(aimed[words, None], 64) == 0] = -np.inf
        row, lane = divmod(int(self._rng.choice(np.flatnonzero(gains == gains.max()))), 64)
        word, gain = int(words[row]), gains[row, lane]
        vector = self._witnesses[fault] = unpacked(inputs[:, word, None], 64)[:, lane].copy()
        if gain >= 0:
            self.steps += 10
            meets = self._propagator.detected(self._faults, 64 * word + lane)
            self._replace(int(hosts[word]), vector, meets)
        if gain <= 0:
            self._weights[unmet] += 1

    def _grafts(self, fault: int) -> tuple[Indices, Words]:
        """The hosts, and a word of variations of each for every free input."""
        witness, rng = self._witnesses[fault], self._rng
        spread = -witness.astype(np.uint64)[:, None]
        self._propagator.load(self._single_flips ^ spread)
        words = np.arange(self._single_flips.shape[1])
        kept = self._detecting(np.full(len(words), fault), words)
        matters = 1 - unpacked(kept[None], len(witness))[0]
        distances = ((self._vectors ^ witness) & matters).sum(axis=1) + 1
        hosts = np.argsort(distances * rng.lognormal(0, 0.5, len(self)))[
            : np.clip(len(self) // 8, *_HOSTS)
        ]
        rows = rng.integers(_MASKS, size=len(witness))
        taken = self._taken[rows, : len(hosts)] | -matters.astype(np.uint64)[:, None]
        own = -self._vectors[hosts].T.astype(np.uint64)
        return hosts, own ^ (own ^ spread) & taken ^ self._noise[rows, : len(hosts)]

    def _gains(self, hosts: Indices, words: Indices, unmet: Indices) -> np.ndarray:
        """By host and lane: the weight of the open faults met, less that of the host's own lost."""
        unmet, sole = self._rng.permutation(unmet)[:_WEIGHED], np.flatnonzero(self._counts == 1)
        owners = self._owners[sole]
        lists = [np.append(sole[owners == host], unmet) for host in hosts.tolist()]
        sizes, faults = np.array([len(each) for each in lists]), np.concatenate(lists)
        met = unpacked(self._detecting(faults, words.repeat(sizes))[:, None], 64)
        changes = (met - self._counts[faults, None].astype(np.float32)) * self._weights[
            faults, None
        ]
        return np.add.reduceat(changes, starts_of(sizes)[:-1])

    def _detecting(self, faults: Indices, words: Indices) -> Words:
        self.steps += len(faults) // 16 + 4
        return self._propagator.detecting(faults, words)
