"""Telling faults apart, as a problem whose "faults" are the pairs to be told apart.

With n faults, pair (a + 1) * n + b stands for faults a and b, where a = -1 is the fault-free
circuit. So the first n pairs are the faults themselves, each told from no fault. Pairs are too many
to state. Those that are often confused come first, and others when a proposed set confuses them.
"""

from collections.abc import Sequence

import numpy as np

from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.miters import responses_differ, states_differ
from revsat.diagnosis.responses import fingerprints, seen_errors, signatures
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices, Words, strings_of
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Probes
from revsat.logic.signals import Trace

SAMPLE = 1 << 21  # faults times vectors, among whose responses the likely pairs are sought
_FEWEST = 16  # vectors in that sample
_GAPS = 32  # faults with one response that are paired with each other
_DOUBT = 2  # added to the vectors that show a pair, so that one coincidence counts for little
_PAIRS, _WORDS = 2048, 1 << 21  # pairs, and words of their errors, that are compared at a time


class Pairs(Problem):
    """Every two of the `members`, and each with no fault. All these pairs can be told apart.

    The problem's other faults, but for the `excused`, behave like members. The `vectors` detect
    the members.
    """

    _likely = 5000  # pairs stated at the outset, or as many as there are members
    _rarest = 0.15  # the least share of the vectors that show such a pair which confuse it

    def __init__(
        self, problem: Problem, members: Indices, excused: Indices, vectors: Sequence[str]
    ) -> None:
        vars(self).update(vars(problem))
        self.lists, self.offsets, self.count = [], [], problem.count * (problem.count + 1)
        self._single, self._excused, self._vectors = problem, excused, vectors
        faults = {number: problem.fault(number) for number in members.tolist()}
        self._faults = dict(sorted(faults.items(), key=lambda item: item[1].stop))
        self._members = np.array(list(self._faults), np.int64)

    def _numbers(self, ones: Indices, others: Indices) -> Indices:
        """The pairs of the members in these places."""
        numbers: Indices = (self._members[ones] + 1) * self._single.count + self._members[others]
        return numbers

    def listed(self) -> tuple[Cubes, Indices]:
        cubes, faults = self._single.listed()
        wanted = np.flatnonzero(~np.isin(faults, self._excused))
        return cubes.take(wanted), faults[wanted]

    def likely(self) -> Indices:
        """With the likely faults, the pairs that most often give the same wrong response."""
        responses, count = self._sample(), len(self._members)
        order = np.argsort(responses.T, kind="stable")
        ordered = np.take_along_axis(responses.T, order, axis=1)
        found, room = [NONE], SAMPLE
        for gap in range(1, min(count, _GAPS)):  # near faults first, for their miters are small
            same = (ordered[:, gap:] == ordered[:, :-gap]) & (ordered[:, gap:] != 0)
            found.append(order[:, :-gap][same] * count + order[:, gap:][same])
            if (room := room - len(found[-1])) < 0 or not len(found[-1]):
                break
        pairs, times = np.unique(np.concatenate(found), return_counts=True)
        ones, others = np.divmod(pairs, max(count, 1))
        wrong = np.count_nonzero(responses, axis=1)
        shares = times / (wrong[ones] + wrong[others] - times + _DOUBT)
        best = np.argsort(-shares, kind="stable")[: max(self._likely, count)]
        best = best[shares[best] >= self._rarest]
        singles = np.intersect1d(self._single.likely(), self._members)
        return np.concatenate([singles, self._numbers(ones[best], others[best])])

    def _sample(self) -> Words:
        """The members' responses to random vectors, half of them like those that detect."""
        pool = Inputs(self._single, self._vectors).pool()
        some = strings_of(pool[: max(_FEWEST, SAMPLE // max(len(self._members), 1))])
        return fingerprints(self, list(self._faults.values()), self.trace(some))

    def doubtful(self, indices: Indices) -> Indices:
        return NONE

    def equivalents(self, indices: Indices) -> Indices:
        return indices

    def condition(self, index: int, probes: Probes) -> list[int]:
        a, b = divmod(index, self._single.count)
        if not a:
            return self._single.condition(b, probes)
        one, other = self._faults[a - 1], self._faults[b]
        cube = states_differ(self.signals, one, other, probes)
        if self.masked:
            cube.append(responses_differ(self._single, one, other, probes))
        return list(dict.fromkeys(cube))

    def detections(self, indices: Indices, trace: Trace) -> Words:
        rows = np.zeros((len(indices), trace.words.shape[1]), np.uint64)
        single = indices < self._single.count
        rows[single] = self._single.detections(indices[single], trace)
        pairs = np.flatnonzero(~single)
        pairs = pairs[np.argsort(indices[pairs])]
        step = min(_PAIRS, _WORDS // (self.circuit.width * rows.shape[1]) + 1)
        for first in range(0, len(pairs), step):
            some = pairs[first : first + step]
            rows[some] = self._differences(indices[some], trace)
        return rows

    def _differences(self, pairs: Indices, trace: Trace) -> Words:
        a, b = np.divmod(pairs, self._single.count)
        ends, places = np.unique(np.concatenate([a - 1, b]), return_inverse=True)
        faults = [self._faults[end] for end in ends.tolist()]
        errors = np.concatenate(list(seen_errors(self, faults, trace)), axis=1)
        ones, others = np.split(errors[:, places], 2, axis=1)
        rows: Words = np.bitwise_or.reduce(ones ^ others)
        return rows

    def some_missed(self, trace: Trace, excused: Indices, enough: int) -> Indices:
        """The members that go undetected, and of the others each with the next that is like it."""
        found = self._signatures(trace)
        order = np.argsort(found, kind="stable")
        same = (found[order[1:]] == found[order[:-1]]) & (found[order[1:]] != 0)
        confused = self._numbers(order[:-1][same], order[1:][same])
        return np.setdiff1d(np.concatenate([self._members[found == 0], confused]), excused)

    def _signatures(self, trace: Trace) -> Words:
        return signatures(self, list(self._faults.values()), trace)

    def missed(self, vectors: Sequence[str]) -> Indices:
        return self.some_missed(self.trace(vectors), NONE, self.count)
