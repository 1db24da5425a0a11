"""SAT on one mode of a circuit at a time, such as one operation of an ALU. It gives no bounds.

A *mode* is the values of the inputs that most of a vector's essential faults depend on. Held at
those, the circuit merges into the one unit that they enable. SAT can then replace all the set's
vectors in that mode by fewer, where on the whole circuit it would stall. It asks only that faults
be excited: if some then fail to propagate, old vectors stay for them.

What SAT refutes in each mode could be added up to a bound, but that takes hundreds of miters, and
gained one vector in 17 seconds on a 32-bit ALU.
"""

from collections.abc import Generator

import numpy as np

from revsat.engines.bounds.cliques import counting
from revsat.engines.bounds.sat import Sizes
from revsat.engines.findings import Board, Bound, Findings
from revsat.engines.sets.greedy import irredundant, pruned
from revsat.logic.bits import Bits, Indices, unpacked
from revsat.logic.cnf import literal_count
from revsat.logic.cubes import Cubes
from revsat.logic.merging import merged, translated
from revsat.logic.task import Task

_FLIPS = 4096  # vectors with one input flipped, by which the modes are found
_ESSENTIAL = 32  # faults of each vector that are tried under those
_MOST = 0.8  # of those faults must be lost with an input, for it to belong to the mode
_FEWEST = 3  # vectors in a mode, as two seldom become one
_COPIES, _LITERALS = 6, 500_000  # in a formula, at most: the solver holds the GIL
_PROPAGATED = 0.9  # of the faults, below which it is no use to excite them
_MODES = 6  # that are tried, those with the most vectors first
_CONFLICTS = 2000


def sat_by_mode(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    """It goes through the modes again for as long as the set shrinks, by whichever engine."""
    yield pruned(task, board.vectors)  # or few faults would be essential
    before = board.size + 1
    while board.size < before:
        before = board.size
        for held in _modes(task, board.vectors, rng):
            yield None
            vectors = board.vectors
            inside = _obeying(vectors, held)
            own = task.unmet(vectors[~inside])
            least = int(np.isin(board.clique, own).sum())
            if least < min(inside.sum(), _COPIES + 1):
                found = yield from _fewer(task.with_cubes(own), held, vectors[inside], least)
                if len(found) + len(vectors[~inside]) < board.size:
                    yield np.concatenate([vectors[~inside], found])


def _obeying(vectors: Bits, held: Indices) -> np.ndarray:
    obeying: np.ndarray = (vectors != 1 - held).all(axis=1)
    return obeying


def _modes(task: Task, vectors: Bits, rng: np.random.Generator) -> list[Indices]:
    """Each as the held inputs of the task, with those of the mode."""
    free, met = task.free, task.met(vectors)
    essential = rng.permutation(np.flatnonzero(np.bitwise_count(met).sum(axis=1) == 1))
    owners = unpacked(met[essential], len(vectors)).argmax(axis=1)
    seeds = np.argsort(-np.bincount(owners))[: _FLIPS // max(len(free), 1)]
    chosen = [essential[owners == seed][:_ESSENTIAL] for seed in seeds]
    if not chosen:
        return []
    flipped = np.repeat(vectors[seeds], len(free), axis=0)
    flipped[np.arange(len(flipped)), np.tile(free, len(seeds))] ^= 1
    kept = task.with_cubes(np.concatenate(chosen)).met(flipped)
    ends, ranked = np.cumsum([len(each) for each in chosen]), []
    for place, rows in enumerate(np.split(kept, ends[:-1])):
        lanes = unpacked(rows, (place + 1) * len(free))[:, place * len(free) :]
        needed = free[lanes.sum(axis=0) < (1 - _MOST) * len(rows)]
        held = task.held.copy()
        held[needed] = vectors[seeds[place], needed]
        inside = _obeying(vectors, held)
        if _FEWEST <= inside.sum() < len(vectors):
            ranked.append((-int(inside.sum()), len(needed), inside.tobytes(), held))
    modes: dict[bytes, Indices] = {}
    for *_, members, held in sorted(ranked, key=lambda mode: mode[:2]):
        modes.setdefault(members, held)
    return list(modes.values())[:_MODES]


def _fewer(task: Task, held: Indices, old: Bits, least: int) -> Generator[None, None, Bits]:
    """Vectors in the mode that meet the cubes, as the old ones do; it takes at least so many."""
    if not len(task.cubes):
        return old[:0]
    netlist, new = merged(task.netlist, held)
    cubes = Cubes(task.cubes.starts, translated(task.cubes.literals, new))
    unit = Task(netlist, cubes, task.faults, np.arange(len(held)), held).only(cubes.distinct())
    counted = counting(unit)
    for size in range(max(counted.size, least), _COPIES + 1):
        if size >= len(old) or size * literal_count(unit) > _LITERALS:
            break
        board = Board(old[:, unit.wires], size, counted.leading)
        for finding in Sizes(unit, board, size, hopeful=True).attempt(size, _CONFLICTS):
            yield
            if finding is not None and not isinstance(finding, Bound):
                vectors = np.concatenate([old[:size], old])
                vectors[:size, unit.wires] = finding
                met = unpacked(task.met(vectors), len(vectors))
                old = min(old, vectors[irredundant(met)], key=len)
                if met[:, :size].any(axis=1).mean() < _PROPAGATED:
                    return old
    return old
