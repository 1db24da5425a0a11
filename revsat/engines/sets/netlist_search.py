"""Local search on the netlist: small sets for long circuits of any width. It gives no bounds.

It keeps one vector fewer than the best set. A step picks an open cube, takes the vectors' states
at that cube's position, and makes 1,024 variations: a few random flips, then the cube forced. They
run backwards to the inputs and forwards to the outputs, and the one with the best weighted gain
replaces its source. Cubes that stay open gain weight.
"""

import numpy as np

from revsat import kernels
from revsat.engines.findings import Board, Findings
from revsat.engines.sets.local_search import descend, fits
from revsat.logic.bits import Bits, packed
from revsat.logic.task import Task

_SLICE = 10_000_000  # signals and cubes handled, summed over steps

# Vain steps before open cubes gain weight. Few suit structured circuits and many suit random ones,
# so a search that is stuck forgets its weights and goes on to the next.
_PATIENCES = (3, 300, 30, 3000)
_STUCK = 12  # slices without a gain, at first


def netlist_search(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    if fits(task, board.size):
        yield from descend(NetlistWalker(task, rng), board)


class NetlistWalker:
    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        netlist, cubes = task.netlist, task.cubes
        self._logic = kernels.simulate.logic_of(netlist)
        holds = len(task.free) < netlist.width
        self._goal = kernels.vary.Goal(
            cubes.starts, cubes.literals, netlist.successors(), task.held, holds
        )
        work = len(netlist) + len(cubes) // 2 + 10 * netlist.width + 1000
        self.slice = max(1, _SLICE // work)
        structured = 10 * netlist.width > len(netlist) or cubes.lengths.max() > 3
        self._turn, self._span = int(not structured), _STUCK * self.slice
        self._give_up = self._span
        self._walk = kernels.vary.Walk(
            values=np.zeros((0, len(netlist)), np.uint8),
            meets=np.zeros((0, len(cubes)), np.uint8),
            counts=np.zeros(len(cubes), np.int32),
            owners=np.zeros(len(cubes), np.int32),
            weights=np.ones(len(cubes), np.int32),
            critical=np.zeros(2 * len(cubes) + 1, np.int32),
            ends=np.zeros(2, np.int32),
            tally=np.zeros(3, np.int64),
            rows=kernels.simd.aligned_rows(len(netlist)),
            met=kernels.simd.aligned_rows(1),
            scores=np.zeros(kernels.simd.LANES, np.int32),
            sources=np.zeros(kernels.simd.WORDS, np.int32),
            live=np.zeros(netlist.width + 1, np.int32),
            seed=rng.integers(1 << 64, size=1, dtype=np.uint64),
        )

    def __len__(self) -> int:
        return len(self._walk.values)

    @property
    def steps(self) -> int:
        return int(self._walk.tally[kernels.vary.STEPS])

    @property
    def open(self) -> int:
        return int(self._walk.tally[kernels.vary.OPEN])

    def vectors(self) -> Bits:
        return self._walk.values[:, 1 : self._logic.width + 1].copy()

    def start_from(self, vectors: Bits) -> None:
        walk = self._walk = self._walk._replace(
            values=np.zeros((len(vectors), len(self._logic.base)), np.uint8),
            meets=np.zeros((len(vectors), len(self._walk.counts)), np.uint8),
            ends=np.zeros(len(vectors) + 2, np.int32),
        )
        walk.counts[:] = walk.owners[:] = 0
        walk.weights[:], self._give_up = 1, self.steps + self._span
        for vector in range(len(vectors)):
            if vector % kernels.simd.LANES == 0:
                inputs = packed(vectors[vector : vector + kernels.simd.LANES].T)
                walk.rows[1 : len(inputs) + 1, : inputs.shape[1]] = inputs
                kernels.simulate.forwards(self._logic, walk.rows, len(inputs) + 1, len(walk.rows))
            kernels.vary.adopt(self._goal, walk, vector, vector % kernels.simd.LANES)
        kernels.vary.sort_critical(walk)

    def drop_one(self) -> None:
        walk, last = self._walk, len(self) - 1
        sole = walk.counts == 1
        least = int(np.bincount(walk.owners[sole], walk.weights[sole], len(self)).argmin())
        walk.counts[:] -= walk.meets[least]
        walk.owners[walk.meets[least].view(bool)] ^= least
        walk.owners[walk.meets[last].view(bool)] ^= last ^ least
        walk.values[least], walk.meets[least] = walk.values[last], walk.meets[last]
        self._walk = walk._replace(values=walk.values[:last], meets=walk.meets[:last])
        kernels.vary.sort_critical(self._walk)
        self._give_up = self.steps + self._span

    def walk(self, steps: int) -> bool:
        if self.steps > self._give_up:
            self._turn, self._span = self._turn + 1, self._span + self._span // 4
            self._give_up, self._walk.weights[:] = self.steps + self._span, 1
        patience = _PATIENCES[self._turn % len(_PATIENCES)]
        kernels.vary.take_steps(self._logic, self._goal, self._walk, steps, patience)
        return not self.open
