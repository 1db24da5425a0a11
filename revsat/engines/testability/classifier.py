"""For each fault, a vector that detects it or the proof that there is none.

Only held constants, unobserved outputs and gates that cancel make a fault hard or untestable.
Random vectors go first, with variations of those that were of use. With few free inputs all vectors
are tried. Otherwise SAT decides, in sweeps that give each open fault four times the effort of the
sweep before, so that a hard one holds up no other.
"""

import threading
from collections.abc import Iterator, Sequence

import numpy as np

from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.decider import Decider
from revsat.engines.testability.families import representatives
from revsat.faults.masked_task import MaskedTask
from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, Indices, bits_of, strings_of, unpacked
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import FREE, every_vector, held_inputs, random_vectors, variations
from revsat.logic.netlist import Probes
from revsat.logic.task import Task

_FEW_INPUTS = 14  # up to which trying every vector is quicker than SAT
_BITS = 1 << 30  # signals times vectors, when every vector is tried
_POOL = 512  # vectors that are tried together
_TABLE = 1 << 23  # faults times vectors that are compared in a slice
_WORTHWHILE = 30  # faults that a pool must detect, for SAT would find so many in its time
_FOUND = 32  # vectors from SAT, before they are tried on the other faults
_ASKED, _PROBES = 4000, 3000  # faults and probes in one formula
_FIRST_TRY = 100  # conflicts for a fault in the first sweep
_OPEN, _DETECTED, _UNTESTABLE, _MERGED = range(4)


class Classifier:
    """Sorts faults into those that `vectors` detect, the `untestable`, and the still `open`.

    Several threads may `work` at once.
    """

    def __init__(self, problem: Problem, faults: Indices, known: Sequence[str] = ()) -> None:
        """The vectors that are `known` miss these faults, but may come close."""
        self._problem, self._faults, self._known = problem, np.sort(faults), list(known)
        self._held = held_inputs(problem.held, problem.circuit.width)
        equivalents = problem.equivalents(self._faults)
        self._distinct, self._places = np.unique(equivalents, return_inverse=True)
        self._status = np.full(len(self._distinct), _OPEN, np.int8)
        self._sweeps = np.zeros(len(self._distinct), np.int8)
        self._untried: list[Bits] | None = None
        self._trying = 0
        self.vectors: list[str] = []
        self._news: dict[str, None] = {}
        self._lock, self._once, self._glance = (threading.Lock() for _ in range(3))

    @property
    def open(self) -> Indices:
        return self._faults.compress((self._status == _OPEN)[self._places])

    @property
    def untestable(self) -> Indices:
        return self._faults.compress((self._status == _UNTESTABLE)[self._places])

    def news(self) -> tuple[list[str], Indices, Indices]:
        """Vectors that detect all the faults detected since the last call; `open`; `untestable`."""
        with self._lock:
            vectors, self._news = list(self._news), {}
            return vectors, self.open, self.untestable

    def _open(self) -> Indices:
        return np.flatnonzero(self._status == _OPEN)

    def _useful(self) -> Bits:
        return bits_of((self._known + self.vectors)[-_POOL:], len(self._held))

    def work(self, rng: np.random.Generator) -> Iterator[None]:
        """Works in slices until no fault is open."""
        yield from self.by_chance(rng)
        yield from self.by_proof(rng)

    def by_chance(self, rng: np.random.Generator) -> Iterator[None]:
        """Tries random vectors, for as long as they detect much."""
        while before := len(self._open()):
            if before <= _ASKED and self._glance.acquire(blocking=False):
                self._settle_evident()
                continue
            count = min(max(_TABLE // 2 // before, 16), _POOL)
            vectors = random_vectors(self._held, count, rng)
            if len(useful := self._useful()):
                vectors[count // 4 :] = variations(useful, self._held, count - count // 4, rng)
            yield from self._offer(vectors)
            if before - len(self._open()) < min(before / 10, _WORTHWHILE):
                break

    def _settle_evident(self) -> None:
        """Faults that need a held input at its other value, or that lead to no output."""
        places = self._open()
        task = self._task(self._distinct[places])
        literals, held = task.cubes.literals, np.flatnonzero(self._held != FREE)
        false = np.isin(literals, 2 * (held + 1) + self._held[held])
        self._status[places[np.arange(len(task.cubes)).repeat(task.cubes.lengths)[false]]] = (
            _UNTESTABLE
        )
        if isinstance(task, MaskedTask):
            self._status[places[task.dead]] = _UNTESTABLE

    def by_proof(self, rng: np.random.Generator) -> Iterator[None]:
        problem = self._problem
        free = problem.circuit.width - len(problem.held)
        if free <= _FEW_INPUTS and len(problem.signals.netlist) << free <= _BITS:
            yield from self._exhaust()
            return
        if problem.followed and self._once.acquire(blocking=False):
            yield from self._thin_out(rng)
        while len(waiting := self._open()):
            with self._lock:
                sweep = int(self._sweeps[waiting].min())
                waiting = waiting[self._sweeps[waiting] == sweep][::-1][:_ASKED]
                task = self._task(self._distinct[waiting])
                self._sweeps[waiting[: len(task.cubes)]] += 1
            yield from self._ask(task, waiting, _FIRST_TRY << 2 * sweep, rng)

    def _thin_out(self, rng: np.random.Generator) -> Iterator[None]:
        """Settles the faults that lead to no output, and leaves one of each family open."""
        decider = Decider(self._problem.signals.netlist, self._held, rng)
        for task in self._problem.in_batches(self._distinct[self._open()]):
            places, merged = (
                self._distinct.searchsorted(task.faults),
                np.arange(len(self._distinct)),
            )
            self._status[places[task.dead]] = _UNTESTABLE
            merged[places] = places[(yield from representatives(task, decider))]
            with self._lock:
                self._places = merged[self._places]
                self._status[places[merged[places] != places]] = _MERGED
            yield

    def _exhaust(self) -> Iterator[None]:
        """Whichever thread finishes the last pool knows that what is open is untestable."""
        with self._lock:
            if self._untried is None and len(self._open()):
                every = every_vector(self._held)
                self._untried = np.array_split(every, -(-len(every) // (2 * _POOL)))
                self._trying = len(self._untried)
        while True:
            with self._lock:
                if not self._untried:
                    return
                vectors = self._untried.pop()
            yield from self._offer(vectors)
            with self._lock:
                self._trying -= 1
                if not self._trying:
                    self._status[self._open()] = _UNTESTABLE
            yield

    def _task(self, faults: Indices) -> Task:
        """With the conditions of as many of these faults, from the first on, as suit one solver."""
        problem = self._problem
        if problem.followed:
            return problem.exactly(faults)
        probes, cubes = Probes(problem.signals.netlist), list[list[int]]()
        while len(cubes) < len(faults) and len(probes) < _PROBES:
            cubes.append(problem.condition(int(faults[len(cubes)]), probes))
        wires = np.arange(len(self._held))
        return Task(probes.netlist(), Cubes.of(cubes), faults[: len(cubes)], wires, self._held)

    def _ask(
        self, task: Task, places: Indices, conflicts: int, rng: np.random.Generator
    ) -> Iterator[None]:
        """Many faults share the cube that excites them, and it is far cheaper to ask about."""
        decider, found = Decider(task.netlist, self._held, rng), list[Bits]()
        answers: dict[tuple[int, ...], bool | None] = {}
        if masked := isinstance(task, MaskedTask):
            tried = np.concatenate([self._useful(), random_vectors(self._held, 64, rng)])
            excited = np.flatnonzero(Task.met(task, tried).any(axis=1))
            answers = dict.fromkeys(map(tuple, task.cubes.take(excited)), True)
        cubes = decider.conditions(task)
        for rank in rng.permutation(len(task.cubes)).tolist():
            if self._status[places[rank]] != _OPEN:
                continue
            cube = task.cubes[rank]
            if tuple(cube) not in answers:
                answers[tuple(cube)] = yield from decider.decide(cube, conflicts)
                if answers[tuple(cube)]:
                    found.append(decider.vector())
            answer = answers[tuple(cube)]
            if answer and masked:
                answer = yield from decider.decide(cubes[rank], conflicts)
                if answer:
                    found.append(decider.vector())
            if answer is False:
                self._status[places[rank]] = _UNTESTABLE
            if len(found) >= _FOUND:
                yield from self._offer_around(np.array(found), rng)
                found = []
        if found:
            yield from self._offer_around(np.array(found), rng)
        yield

    def _offer_around(self, vectors: Bits, rng: np.random.Generator) -> Iterator[None]:
        around = variations(vectors, self._held, 7 * len(vectors), rng)
        return self._offer(np.concatenate([vectors, around]))

    def _offer(self, vectors: Bits) -> Iterator[None]:
        """Keeps a few of these that detect all the open faults that any of them does."""
        strings, kept = strings_of(vectors), list[int]()
        trace, places = self._problem.trace(strings), self._open()
        step = _TABLE // max(len(vectors), 64)
        for first in range(0, len(places), step):
            some = places[first : first + step]
            rows = self._problem.detections(self._distinct[some], trace)
            detected = rows.any(axis=1) & (self._status[some] == _OPEN)
            table = unpacked(rows[detected], len(vectors))
            new = best_columns(table[~table[:, kept].any(axis=1)])
            kept += new
            with self._lock:
                self.vectors += [strings[lane] for lane in new]
                self._news |= dict.fromkeys(strings[lane] for lane in kept)
                self._status[some[detected]] = _DETECTED
            yield
