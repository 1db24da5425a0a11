"""For each fault, a vector that detects it or the proof that it is redundant.

Only held constants, unobserved outputs and gates that cancel make a fault hard or untestable.
Random patterns go first: uniform, weighted, of long runs, and neighbours of those that were of use.
With few free inputs all vectors are then tried. Otherwise SAT decides, in sweeps that give each
open fault four times the effort of the sweep before, so that a hard one holds up no other.
"""

import threading
from collections.abc import Iterator, Sequence

import numpy as np

from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.decider import Decider
from revsat.engines.testability.families import representatives
from revsat.faults.propagated_task import PropagatedTask
from revsat.faults.targets import Targets
from revsat.logic import patterns
from revsat.logic.bits import Bits, Indices, bits_of, strings_of, unpacked
from revsat.logic.cubes import FALSE, Cubes
from revsat.logic.merging import simplified, translated
from revsat.logic.task import Task

_FEW_INPUTS = 14  # up to which trying every vector is quicker than SAT
_BITS = 1 << 30  # signals times vectors, when every vector is tried
_POOL = 512  # vectors that are tried together
_TABLE = 1 << 23  # faults times vectors that are compared in a slice
_WORTHWHILE = 30  # faults that a pool must detect, for SAT would find so many in its time
_FOUND = 32  # vectors from SAT, before they are tried on the other faults
_A_POOL, _A_FAULT = 5000, 5  # a pool in vain, and each fault in it, in controls of the netlist
_A_PLAIN_POOL = 40_000  # the same where all is observed: that runs without the kernels
_LONGEST = 300_000  # controls, past which the pools themselves grow slow
_ASKED = 4000  # faults in one formula
_SHORT = 1000  # gates in a faulty copy, below which to shorten it does not repay another solver
_STRETCH, _HARD_STRETCH = 6, 1.5  # how much longer a copy may be than a fault in it needs
_FIRST_TRY = 100  # conflicts for a fault in the first sweep
_A_FORMULA = 4000  # or for all its faults, if that is more: loading it costs as much
_OPEN, _DETECTED, _UNTESTABLE, _MERGED = range(4)


class Classifier:
    """Sorts faults into those that `vectors` detect, the `untestable`, and the still `open`.

    Several threads may `work` at once.
    """

    def __init__(self, problem: Targets, faults: Indices, known: Sequence[str] = ()) -> None:
        """The vectors that are `known` miss these faults, but may come close."""
        self._problem, self._faults, self._known = problem, np.sort(faults), list(known)
        self._inputs, self._held = problem.inputs, problem.inputs.held
        equivalents = problem.equivalents(self._faults)
        self._distinct, self._places = np.unique(equivalents, return_inverse=True)
        self._status = np.full(len(self._distinct), _OPEN, np.int8)
        self._sweeps = np.zeros(len(self._distinct), np.int8)
        self._untried: list[Bits] | None = None
        self._trying, self._thinned = 0, False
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
        yield from self.by_chance(rng, _ASKED)
        if len(self._open()) and self._glance.acquire(blocking=False):
            self._settle_evident()
        yield from self.by_chance(rng)
        yield from self.by_proof(rng)

    def by_chance(self, rng: np.random.Generator, until: int = 0) -> Iterator[None]:
        """Tries random patterns, for as long as they detect much and more faults are open."""
        while (before := len(self._open())) > until:
            yield from self._offer(self._pool(min(max(_TABLE // 2 // before, 16), _POOL), rng))
            if before - len(self._open()) < min(before / 10, _WORTHWHILE):
                break

    def by_proof(self, rng: np.random.Generator) -> Iterator[None]:
        problem, free = self._problem, len(self._inputs.free)
        if free <= _FEW_INPUTS and len(problem.netlist) << free <= _BITS:
            yield from self._exhaust()
            return
        if self._once.acquire(blocking=False):
            yield from self._thin_out(rng)
            self._thinned = True
        while not self._thinned and len(self._open()) > _ASKED:  # while another thread does that
            yield from self.by_chance(rng)
        yield from self._persist(rng)
        while len(waiting := self._open()):
            with self._lock:
                sweep = int(self._sweeps[waiting].min())
                waiting = waiting[self._sweeps[waiting] == sweep][::-1][:_ASKED]
                task = self._problem.exact_task(self._distinct[waiting])
                near = _near_the_last(task, _STRETCH if sweep == 0 else _HARD_STRETCH)
                self._sweeps[waiting[near]] += 1
            task = task.only(near) if len(near) < len(task.cubes) else task
            conflicts = max(_FIRST_TRY, _A_FORMULA // len(near)) << 2 * sweep
            yield from self._ask(task, waiting[near], conflicts, rng)

    def _persist(self, rng: np.random.Generator) -> Iterator[None]:
        """With few faults left a pool costs little beside a call of SAT on a long circuit."""
        problem, vain = self._problem, 0
        effort = min(len(problem.netlist.controls.literals), _LONGEST)
        cost = _A_POOL if problem.propagation else _A_PLAIN_POOL
        while (before := len(self._open())) and vain + cost < effort:
            yield from self._offer(self._pool(2 * _POOL, rng))
            vain = 0 if len(self._open()) < before else vain + cost + _A_FAULT * before

    def _pool(self, count: int, rng: np.random.Generator) -> Bits:
        """Half are neighbours of the vectors of use, and most of all of the latest."""
        vectors = patterns.mixed(self._held, count, rng)
        if len(useful := self._useful()):
            latest = useful[-int(rng.integers(1, len(useful) + 1)) :]
            vectors[::2] = patterns.neighbours(latest, self._held, len(vectors[::2]), rng)
        return vectors

    def _thin_out(self, rng: np.random.Generator) -> Iterator[None]:
        """Settles the faults that lead to no output, and leaves one of each family open."""
        problem, waiting = self._problem, self._open()
        if not problem.propagation or not len(waiting):
            return
        decider = Decider(problem.netlist, self._held, rng)
        for places in np.split(waiting, range(problem.batch, len(waiting), problem.batch)):
            task = problem.exact_task(self._distinct[places])
            if not isinstance(task, PropagatedTask):
                return
            merged = np.arange(len(self._distinct))
            merged[places] = places[(yield from representatives(task, decider))]
            with self._lock:
                joining = (merged != np.arange(len(merged))) & (self._status == _OPEN)
                joining &= self._status[merged] != _DETECTED
                self._places = np.where(joining[self._places], merged[self._places], self._places)
                self._status[joining] = _MERGED
            yield

    def _settle_evident(self) -> None:
        """Faults that merging shows to be never excited, or that lead to no output."""
        problem, waiting = self._problem, self._open()
        new = simplified(problem.netlist, self._held)[1]
        waiting = waiting if problem.propagation else waiting[:_ASKED]  # each is stated by itself
        for places in np.split(waiting, range(problem.batch, len(waiting), problem.batch)):
            task = problem.exact_task(self._distinct[places])
            self._status[places[_never_met(task.cubes, new)]] = _UNTESTABLE
            if isinstance(task, PropagatedTask):
                self._status[places[task.dead]] = _UNTESTABLE

    def _exhaust(self) -> Iterator[None]:
        """Whichever thread finishes the last pool knows that what is open is untestable."""
        with self._lock:
            if self._untried is None and len(self._open()):
                every = self._inputs.every()
                self._untried = np.split(every, range(2 * _POOL, len(every), 2 * _POOL))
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

    def _ask(
        self, task: Task, places: Indices, conflicts: int, rng: np.random.Generator
    ) -> Iterator[None]:
        """Many faults share the cube that excites them, and it is far cheaper to ask about."""
        decider, found = Decider.of(task, rng), list[Bits]()
        answers: dict[tuple[int, ...], bool | None] = {}
        if propagated := isinstance(task, PropagatedTask):
            tried = np.concatenate([self._useful(), patterns.mixed(self._held, 256, rng)])
            tried = self._inputs.allowed(tried)
            excited = np.flatnonzero(Task.met(task, tried).any(axis=1))
            answers = dict.fromkeys(map(tuple, task.cubes.take(excited)), True)
        cubes, enough = decider.conditions(task), 2
        for rank in rng.permutation(len(task.cubes)).tolist():
            if self._status[places[rank]] != _OPEN:
                continue
            cube = task.cubes[rank]
            if tuple(cube) not in answers:
                answers[tuple(cube)] = yield from decider.decide(cube, conflicts)
                if answers[tuple(cube)]:
                    found.append(decider.vector())
            answer = answers[tuple(cube)]
            if answer and propagated:
                answer = yield from decider.decide(cubes[rank], conflicts)
                if answer:
                    found.append(decider.vector())
            if answer is False:
                self._status[places[rank]] = _UNTESTABLE
            if len(found) >= enough:
                yield from self._offer_around(np.array(found), rng)
                found, enough = [], min(2 * enough, _FOUND)
        if found:
            yield from self._offer_around(np.array(found), rng)
        yield

    def _offer_around(self, vectors: Bits, rng: np.random.Generator) -> Iterator[None]:
        around = patterns.neighbours(vectors, self._held, max(7 * len(vectors), _POOL // 2), rng)
        return self._offer(np.concatenate([vectors, around]))

    def _offer(self, vectors: Bits) -> Iterator[None]:
        """Keeps a few of these that detect all the open faults that any of them does."""
        vectors = self._inputs.allowed(vectors)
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


def _never_met(cubes: Cubes, new: Indices) -> Indices:
    """The cubes with a literal that merging shows to be false. They may also read later probes."""
    known = np.flatnonzero(cubes.literals < 2 * len(new))
    false = known[translated(cubes.literals[known], new) == FALSE]
    owners: Indices = cubes.starts.searchsorted(false, side="right") - 1
    return owners


def _near_the_last(task: Task, stretch: float) -> Indices:
    """The faults whose faulty copy is not much longer than the shortest, as SAT walks it all."""
    if not isinstance(task, PropagatedTask):
        return np.arange(len(task.cubes))
    lengths = len(task.view.live) - task.view.live.searchsorted(task.effects.cuts)
    return np.flatnonzero(lengths <= stretch * lengths.min() + _SHORT)
