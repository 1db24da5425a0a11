"""Lower bounds from a set's essential faults: an independent fault set among them, proved by SAT.

It sees the conflicts that held constants and garbage cause, which no cube shows, and is often exact
where the minimum is large. Two faults are hoped to conflict until some vector is seen to detect
both. SAT is asked only about a clique that would raise the bound, and each vector that it finds
instead, with its variations, clears many other pairs.
"""

from collections.abc import Generator, Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from revsat.engines.bounds import necessary_inputs
from revsat.engines.bounds.cliques import CliqueWalk
from revsat.engines.findings import Board, Bound, Findings
from revsat.engines.testability.decider import Decider
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, Indices, distinct, packed, unions, unpacked
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import variations
from revsat.logic.task import Task

_RARE = 2  # vectors of the set that meet an essential cube, at most
_SAMPLED = 6000  # rare cubes that are tried under variations of the set
_NODES = 1500  # the rarest of them, among which the clique is sought
_POOL = 1024  # variations
_CONFLICTS = 300  # for a pair, which is otherwise taken to share a vector
_STEPS = 1000  # of the search for a clique, in a slice
_TOGETHER = 32  # neighbouring faults in one solver: their cones are then far below the circuit
_ADDED = 32  # faults that are tried at a time as further members
_PATIENCE = 3  # such searches without a hope, before the faults are chosen afresh

_Conditions: TypeAlias = Cubes | dict[int, list[int]]
_Solver: TypeAlias = tuple[Decider, _Conditions, _Conditions]


def essential_cliques(
    task: Task, board: Board, rng: np.random.Generator, attempts: int = 6
) -> Findings:
    """It gives up after so many choices of faults without a gain."""
    vain = 0
    while vain < attempts:
        vectors, clique, vain = board.vectors, board.clique, vain + 1
        others = np.append(_rarest(task, vectors, rng), _opposites(task, clique))
        nodes = np.concatenate([clique, np.setdiff1d(others, clique)])
        yield None
        if len(nodes) <= board.bound:
            continue
        graph = _Conflicts(task.with_cubes(nodes), vectors, len(clique), rng)
        for _ in graph.grow(board):
            if len(graph.members) > len(clique):
                clique, vain = nodes[graph.members], 0
                reason = f"SAT proved that no vector detects two of {len(clique):,} rare faults"
                yield Bound(len(clique), "conflicts", reason, task.faults[clique], clique)
            else:
                yield None


def _opposites(task: Task, members: Indices) -> Indices:
    """The cubes beside a member that end in the opposite literal: the other stuck value."""
    lasts = task.cubes.literals[task.cubes.starts[1:] - 1]
    beside: Indices = np.clip(members[:, None] + np.array([-1, 1]), 0, len(lasts) - 1)
    opposites: Indices = beside[lasts[beside] == lasts[members, None] ^ 1]
    return opposites


def _rarest(task: Task, vectors: Bits, rng: np.random.Generator) -> Indices:
    """Cubes that few of the vectors and of their variations meet, about as many for each vector."""
    met = task.met(vectors)
    counts = np.bitwise_count(met).sum(axis=1) + rng.random(len(met))
    rare = np.argsort(counts)[:_SAMPLED]
    rare = rare[counts[rare] < _RARE + 1]
    rows = task.with_cubes(rare).met(variations(vectors, task.held, _POOL, rng))
    rarity = np.bitwise_count(rows).sum(axis=1) + 4 * counts[rare]
    owners = unpacked(met[rare], len(vectors)).argmax(axis=1)
    order = np.lexsort((rarity, owners))
    ranks = np.arange(len(order)) - owners[order].searchsorted(owners[order])
    chosen: Indices = rare[order[np.argsort(ranks, kind="stable")[:_NODES]]]
    return chosen


class _Conflicts:
    """What is known of each two cubes of a task. No vector meets two of the `members`."""

    def __init__(self, task: Task, vectors: Bits, members: int, rng: np.random.Generator) -> None:
        self._task, self._vectors, self._rng = task, vectors, rng
        self._compatible = np.eye(len(task.cubes), dtype=np.uint8)
        self._proved = np.zeros_like(self._compatible)
        self._proved[:members, :members] = 1
        self._needs = np.zeros((len(task.cubes), 0, 2), np.uint8)
        self._guessed = np.zeros(len(task.cubes), bool)
        self.members, self._steps = np.arange(members), min(_STEPS, 3 * len(task.cubes))

    @cached_property
    def _plain(self) -> Decider:
        return Decider.of(self._task, self._rng)

    def _solver(self, ones: Indices, others: Indices) -> _Solver:
        """For pairs of one of each. Faulty copies are slow to solve, so they get no more faults."""
        task = self._task
        if not isinstance(task, PropagatedTask):
            return self._plain, task.cubes, task.cubes
        decider = Decider.of(task.only(distinct(ones, others)), self._rng)
        first, second = (
            dict(zip(some.tolist(), decider.conditions(task.only(some)), strict=True))
            for some in (ones, others)
        )
        return decider, first, second

    def grow(self, board: Board) -> Iterator[None]:
        """With propagation, it first keeps to the conflicts that necessary inputs explain."""
        task, (vectors, met) = self._task, self._clear(self._vectors)
        if isinstance(task, PropagatedTask):
            self._needs = necessary_inputs.guessed(task, vectors, met, self._rng)
            self._guessed[:] = True
            opposed = self._proved | necessary_inputs.opposed(self._needs, self._needs)
            walk = CliqueWalk(self._compatible | 1 - opposed, self._rng, self.members)
            if len(hoped := walk.best_in(self._steps)) > len(self.members):
                yield from self._confirm((yield from self._surest_first(hoped)), asking=False)
            yield from self._extend()
        yield from self._search(board)

    def _extend(self) -> Iterator[None]:
        """Adds the cubes that take the fewest calls of SAT, for as long as there are any."""
        while len(members := self.members):
            yield
            nodes = np.flatnonzero(~self._compatible[members].any(axis=0))
            if not len(nodes):
                return
            known = necessary_inputs.opposed(self._needs[members], self._needs[nodes])
            known |= self._proved[members[:, None], nodes]
            best = nodes[np.argsort(-known.sum(axis=0, dtype=np.int64), kind="stable")[:_ADDED]]
            yield from self._prove_needs(best)
            yield from self._confirm(np.append(members, best), asking=True)

    def _search(self, board: Board) -> Iterator[None]:
        stalls = 0.0
        while stalls < _PATIENCE:
            yield
            size = len(self.members)
            enough = max(size, board.bound) * 9 // 8 + 2 if size else np.inf
            hoped = CliqueWalk(self._compatible, self._rng, self.members).best_in(
                self._steps, enough
            )
            if len(hoped) <= max(size, board.bound - 1):
                stalls += 1
                continue
            yield from self._confirm((yield from self._surest_first(hoped)), asking=True)
            stalls = 0 if len(self.members) > size else stalls + 0.1

    def _surest_first(self, hoped: Indices) -> Generator[None, None, Indices]:
        yield from self._prove_needs(hoped)
        known = self._proved[hoped[:, None], hoped].sum(axis=1, dtype=np.int64)
        return hoped[np.argsort(-known, kind="stable")]

    def _confirm(self, hoped: Indices, asking: bool) -> Iterator[None]:
        """Grows a true clique among these cubes, in their order."""
        pairs = hoped[:, None], hoped
        later, earlier = np.tril((self._proved[pairs] | self._compatible[pairs]) == 0).nonzero()
        asking = asking and bool(len(later))
        solver = self._solver(hoped[distinct(later)], hoped[distinct(earlier)]) if asking else None
        members, found = list[int](), list[Bits]()
        for node in hoped.tolist():
            if self._compatible[node, members].any():
                continue
            for other in np.compress(self._proved[node, members] == 0, members).tolist():
                if not solver or not (yield from self._conflict(solver, node, other, found)):
                    break
            else:
                members.append(node)
                if len(members) > len(self.members):
                    self.members = np.array(members)
        if found:
            self._clear(np.array(found))

    def _prove_needs(self, nodes: Indices) -> Iterator[None]:
        task, needs, nodes = self._task, self._needs, nodes[self._guessed[nodes]]
        if not len(nodes) or not isinstance(task, PropagatedTask):
            return
        nodes = nodes[np.argsort(task.effects.cuts[nodes], kind="stable")]
        for some in np.array_split(nodes, max(1, round(len(nodes) / _TOGETHER))):
            needs[some] = yield from necessary_inputs.proved(
                task.only(some), needs[some], self._rng
            )
            self._guessed[some] = False
            rivals = necessary_inputs.opposed(needs[some], needs) & ~self._guessed
            self._proved[some] |= rivals
            self._proved[:, some] |= rivals.T
            yield

    def _conflict(
        self, solver: _Solver, one: int, other: int, found: list[Bits]
    ) -> Generator[None, None, bool]:
        decider, first, second = solver
        inputs, values = (self._needs[one] | self._needs[other]).nonzero()
        needed = (2 * (self._task.free[inputs] + 1) + 1 - values).tolist()
        cube = needed + first[one] + second[other]
        answer = yield from decider.decide(cube, _CONFLICTS)
        settled = self._proved if answer is False else self._compatible
        settled[one, other] = settled[other, one] = 1
        if answer:
            found.append(decider.vector())
        return answer is False

    def _clear(self, vectors: Bits) -> tuple[Bits, Bits]:
        """Notes the pairs that these vectors, or variations of them, meet together.

        Returns all that it tried, and for each cube those that meet it.
        """
        around = variations(vectors, self._task.held, min(64 * len(vectors), 4 * _POOL), self._rng)
        vectors = np.concatenate([vectors, around])
        met = unpacked(self._task.met(vectors), len(vectors))
        self._compatible |= unpacked(unions(met, packed(met.T)), len(met))
        return vectors, met
