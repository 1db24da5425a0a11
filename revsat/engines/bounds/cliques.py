"""Lower bounds from an independent fault set: a clique of faults of which no two share a vector.

Where gates have many controls this is almost exact, and SAT is hopeless. On long circuits of small
gates it says little. Two cubes conflict here when they hold opposite literals.
"""

import numpy as np

from revsat.engines.findings import Board, Bound, Findings
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Bits, Indices, scrambled
from revsat.logic.cubes import Cubes
from revsat.logic.task import Task

_COUNTED = 1 << 17  # the longest cubes, which is room for those of the widest cell
_NODES = 6000  # the longest cubes are searched, as they conflict most
_SLICE = 1500  # steps
_TABU = 7  # steps for which a node that left may not return


def evident(problem: Targets, task: Task, excused: Indices) -> Bound:
    """The better of the two bounds that take no search."""
    return max(counting(task), pigeonhole(problem, excused), key=lambda bound: bound.size)


def counting(task: Task) -> Bound:
    """The most cubes that are different patterns on the same signals, such as a cell's."""
    if not len(task.cubes):
        return Bound.none()
    longest = np.argsort(-task.cubes.lengths, kind="stable")[:_COUNTED]
    cubes = task.cubes.take(longest)
    keys = np.add.reduceat(scrambled(cubes.literals >> 1), cubes.starts[:-1])
    kinds, counts = np.unique(keys, return_counts=True)
    most = np.isin(keys, kinds[counts == counts.max()]).nonzero()[0]
    # One from the middle of the circuit constrains SAT most, when it breaks the symmetry.
    group = np.flatnonzero(keys == keys[most[len(most) // 2]]).tolist()
    signals = {literal >> 1 for literal in cubes[group[0]]}
    patterns = {frozenset(cubes[i]): i for i in group if {x >> 1 for x in cubes[i]} == signals}
    clique = longest[list(patterns.values())]
    reason = f"{len(clique):,} faults need different values on the same wires"
    if len(clique) == 1:
        reason = "there is a fault to detect"
    return Bound(len(clique), "counting", reason, task.faults[clique], clique)


def pigeonhole(problem: Targets, excused: Indices) -> Bound:
    """To be tested for bridges, inputs must all differ, and k vectors tell only 2^k apart."""
    bridges = problem.input_bridges()
    kept = np.flatnonzero(~np.triu(np.isin(bridges, excused), 1).any(axis=0))
    if len(kept) <= 2:
        return Bound.none()
    size = (len(kept) - 1).bit_length()
    kept = kept[: (1 << size - 1) + 1]
    a, b = np.triu_indices(len(kept), 1)
    reason = f"{len(kept):,} inputs must each differ from all the others in some vector"
    return Bound(size, "pigeonhole", reason, bridges[kept[a], kept[b]])


def cliques(task: Task, board: Board, rng: np.random.Generator, patience: int = 10) -> Findings:
    """Tabu search for a large clique. It gives up after so many slices without a gain."""
    nodes = np.argsort(-task.cubes.lengths, kind="stable")[:_NODES]
    nodes = nodes[task.cubes.lengths[nodes] > 1]
    if len(nodes) <= len(board.clique):
        return
    walk, vain = CliqueWalk(_compatible(task.cubes.take(nodes)), rng), 0
    while vain < patience:
        clique = nodes[walk.best_in(min(_SLICE, 2 * len(nodes)))]
        if len(clique) > len(board.clique):
            reason = f"no vector detects two of a clique of {len(clique):,} conflicting faults"
            yield Bound(len(clique), "clique", reason, task.faults[clique], clique)
            vain = 0
        else:
            yield None
            vain += 1


def _compatible(cubes: Cubes) -> Bits:
    """1 for each two cubes that hold no opposite literals, and for a cube with itself."""
    holders: dict[int, int] = {}
    for index, cube in enumerate(cubes):
        for literal in cube:
            holders[literal] = holders.get(literal, 0) | 1 << index
    rows = bytearray()
    for cube in cubes:
        opposed = 0
        for literal in cube:
            opposed |= holders.get(literal ^ 1, 0)
        rows += opposed.to_bytes(len(cubes) // 8 + 1, "little")
    octets = ~np.frombuffer(rows, np.uint8).reshape(len(cubes), -1)
    return np.unpackbits(octets, axis=1, count=len(cubes), bitorder="little")


class CliqueWalk:
    """A clique that takes in a node at each step, and drops the members compatible with it."""

    def __init__(self, compatible: Bits, rng: np.random.Generator, start: Indices = NONE) -> None:
        self._compatible, self._rng, self._step = compatible, rng, 0
        self._members = np.zeros(len(compatible), np.uint8)
        self._blockers = np.zeros(len(compatible), np.int16)
        self._free_from = np.zeros(len(compatible), np.int64)
        for node in start.tolist():
            self._take(node)

    def best_in(self, steps: int, enough: float = np.inf) -> Indices:
        best = NONE
        for draw, jolt in self._rng.integers(1 << 30, size=(steps, 2)).tolist():
            self._step += 1
            allowed = self._free_from < self._step
            options = (allowed & (self._blockers == 0)).nonzero()[0]
            if not len(options) and jolt % 100:
                options = (allowed & (self._blockers == 1)).nonzero()[0]
            self._take(options[draw % len(options)] if len(options) else draw % len(allowed))
            if np.count_nonzero(self._members) > len(best):
                best = self._members.nonzero()[0]
                if len(best) >= enough:
                    break
        return best

    def _take(self, node: int) -> None:
        for member in (self._members & self._compatible[node]).nonzero()[0]:
            self._members[member] = 0
            self._blockers -= self._compatible[member]
            self._free_from[member] = self._step + _TABU
        self._members[node] = 1
        self._blockers += self._compatible[node]
        self._free_from[node] = 1 << 62
