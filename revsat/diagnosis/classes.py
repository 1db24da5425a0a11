"""Sorts faults into equivalence classes, which no allowed vector can tell apart.

Simulation parts most faults. Two that it leaves together are joined only on a proof: every allowed
vector was tried, or SAT refutes that their responses differ.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from revsat.diagnosis.between import Between
from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.miters import Miters
from revsat.diagnosis.responses import Faulty
from revsat.engines.testability.decider import Decider
from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, strings_of
from revsat.logic.netlist import Probes

_WORK = 1 << 24  # faults times signals times rows of vectors, to try every vector
_WORTHWHILE = 10  # faults that a pool must set apart, for SAT would do so many in its time
_LANES = 1024  # vectors simulated at a time
_PAIRS = 2000  # in one formula
_BATCH = 64  # vectors that SAT finds before they are tried on the other faults
_PROBES = 5000  # in one formula
_FIRST_TRY = 500  # conflicts for a pair, before the others have their turn


class Classes:
    """Faults go by their places in the list. `telling` has the vectors that told any apart."""

    def __init__(self, problem: Problem, faults: Sequence[Fault] | Faulty, inputs: Inputs) -> None:
        self._faulty = faulty = faults if isinstance(faults, Faulty) else Faulty(problem, faults)
        self._problem, self._inputs = problem, inputs
        self._leaders = list(range(faulty.count))
        self._labels = [0] * faulty.count  # faults that were told apart have different ones
        self._open: list[int] = faulty.in_order().tolist()
        self._fresh = 1
        self.telling: dict[str, None] = {}
        self._close()

    @property
    def settled(self) -> bool:
        return not self._open

    def leader(self, place: int) -> int:
        """One fault for all that are proved to behave like this one."""
        leaders = self._leaders
        while leaders[place] != place:
            leaders[place] = leaders[leaders[place]]
            place = leaders[place]
        return place

    def label(self, place: int) -> int:
        """One number for all that no vector has yet told from this fault."""
        return self._labels[self.leader(place)]

    def sort(self) -> Iterator[None]:
        """Works in slices until every two faults are told apart or proved alike."""
        while (before := len(self._open)) and not self._affords_every_vector():
            yield from self.refine(self._inputs.pool())
            if before - len(self._open) < min(before / 10, _WORTHWHILE):
                break
        if self._open and self._affords_every_vector():
            yield from self._exhaust()
        # Most pairs that are alike agree on every wire, which is far easier to prove.
        conflicts = _FIRST_TRY
        yield from self._sweep(conflicts, to_outputs=False)
        while self._open:
            yield from self._sweep(conflicts, to_outputs=bool(self._problem.unobserved))
            conflicts *= 4

    def _affords_every_vector(self) -> bool:
        free, work = len(self._inputs.free), len(self._open) * len(self._problem.netlist)
        return free <= 16 and work * ((1 << free) // _LANES) < _WORK

    @cached_property
    def _between(self) -> Between:
        return Between(self._problem.circuit)

    def _join(self, a: int, b: int) -> None:
        self._leaders[self.leader(b)] = self.leader(a)

    def _close(self) -> None:
        """Keeps open the leaders that share a label, with each label's together and in order."""
        leaders = [place for place in self._open if self._leaders[place] == place]
        sizes = Counter(self._labels[place] for place in leaders)
        shared = [place for place in leaders if sizes[self._labels[place]] > 1]
        self._open = sorted(shared, key=self._labels.__getitem__)

    def _neighbours(self) -> list[tuple[int, int]]:
        return [(a, b) for a, b in pairwise(self._open) if self._labels[a] == self._labels[b]]

    def refine(self, vectors: Bits) -> Iterator[None]:
        """Gives new labels to the faults that these vectors tell apart."""
        for first in range(0, len(vectors), _LANES):
            yield from self._refine(strings_of(vectors[first : first + _LANES]))

    def _refine(self, strings: list[str]) -> Iterator[None]:
        places, hashes = np.array(self._open, np.int64), list[int]()
        for batch in self._faulty.signing(places, self._problem.trace(strings)):
            hashes += batch.tolist()
            yield
        kinds: dict[tuple[int, int], int] = {}
        for place, key in zip(self._open, hashes, strict=True):
            label = kinds.setdefault((self._labels[place], key), self._fresh + len(kinds))
            self._labels[place] = label
        if len(kinds) > len({label for label, _ in kinds}):
            self.telling |= dict.fromkeys(strings)
        self._fresh += len(kinds)
        self._close()

    def _exhaust(self) -> Iterator[None]:
        """Tries every vector. Equal hashes prove nothing, so the responses are then compared."""
        every = self._problem.inputs.every()
        yield from self.refine(every)
        trace, pairs = (
            self._problem.trace(strings_of(every)),
            np.array(self._neighbours(), np.int64),
        )
        for first in range(0, len(pairs), _PAIRS):
            some = pairs[first : first + _PAIRS]
            differ = self._faulty.differences(some[:, 0], some[:, 1], trace).any(axis=1)
            for a, b in some[~differ].tolist():
                self._join(a, b)
            yield
        self._close()

    def _sweep(self, conflicts: int, to_outputs: bool) -> Iterator[None]:
        """Gives SAT each open fault once, with its neighbour in the circuit."""
        waiting = self._neighbours()
        while waiting:
            probes, cubes = Probes(self._problem.netlist), list[list[int]]()
            miters = Miters(self._problem, self._between, probes)
            while len(cubes) < min(len(waiting), _PAIRS) and len(probes) < _PROBES:
                one, other = map(self._faulty.fault, waiting[len(cubes)])
                cubes.append(miters.states_differ(one, other))
                if to_outputs:
                    cubes[-1].append(miters.responses_differ(one, other))
                yield
            decider = Decider(probes.netlist(), self._inputs.held, self._inputs.rng)
            found, asked = list[Bits](), 0
            while asked < len(cubes) and len(found) < _BATCH:
                answer = yield from decider.decide(cubes[asked], conflicts)
                if answer:
                    found.append(decider.vector())
                elif answer is not None:
                    self._join(*waiting[asked])
                asked += 1
                yield
            self._close()
            if found:
                yield from self.refine(np.array(found))
            waiting = [(a, b) for a, b in waiting[asked:] if self.label(a) == self.label(b)]
