"""Telling faults apart, as a problem whose "faults" are the pairs to be told apart.

With n faults, pair (a + 1) * n + b stands for faults a and b, where a = -1 is the fault-free
circuit. So the first n pairs are the faults themselves, each told from no fault. Pairs are too many
to state. Those that are often confused come first, and others when a proposed set confuses them.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from revsat.diagnosis.between import Between
from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.miters import Miters
from revsat.diagnosis.responses import numbered
from revsat.faults.models.pairs import equal_pairs
from revsat.faults.problem import Problem
from revsat.faults.targets import Targets
from revsat.locating.confusable import SAMPLE, confusable
from revsat.logic.bits import NONE, Indices, Words, strings_of
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Probes
from revsat.logic.trace import Trace

_FEWEST = 16  # vectors in the sample of responses
LIKELY = 15_000  # pairs stated at the outset
_NEAR = 3  # gates between two faults, up to which their miter is a cube or little more
_FAR_GATES = 5000  # in all the longer miters that are stated at the outset


class Pairs(Targets):
    """Every two of the `members`, and each with no fault. All these pairs can be told apart.

    The problem's other faults, but for the `excused`, behave like members. `vectors` is the best
    set so far, by which the likely pairs are judged.
    """

    over = False

    def __init__(self, problem: Problem, members: Indices, excused: Indices) -> None:
        self.name, self.netlist, self.inputs = problem.name, problem.netlist, problem.inputs
        self.count, self.probes_a_round = (
            problem.count * (problem.count + 1),
            problem.probes_a_round,
        )
        self._single, self._excused, self.vectors = problem, excused, list[str]()
        self._faulty = numbered(problem, np.arange(problem.count))
        order = self._faulty.in_order()
        self._members = order[np.isin(order, members)]
        self._between = Between(problem.circuit)
        self._miters = Miters(problem, self._between, Probes(problem.netlist))

    def _numbers(self, ones: Indices, others: Indices) -> Indices:
        """The pairs of the members in these places."""
        numbers: Indices = (self._members[ones] + 1) * self._single.count + self._members[others]
        return numbers

    def listed(self) -> tuple[Cubes, Indices]:
        cubes, faults = self._single.listed()
        wanted = np.flatnonzero(~np.isin(faults, self._excused))
        return cubes.take(wanted), faults[wanted]

    def likely(self) -> Indices:
        """With the likely faults, the pairs that a set of half the present size may confuse."""
        kept, spare = [], 1.0
        for pair in self._confusable(len(self.vectors) // 2 + 1)[:LIKELY].tolist():
            if self.is_near(pair) or (spare > 0 and (spare := spare - self._price(pair)) > 0):
                kept.append(pair)
        singles = np.intersect1d(self._single.likely(), self._members)
        return np.concatenate([singles, np.array(kept, np.int64)])

    def _confusable(self, size: int) -> Indices:
        pool = Inputs(self._single, self.vectors).pool()
        sample = strings_of(pool[: max(_FEWEST, SAMPLE // (len(self._members) + 1))])
        responses = self._faulty.fingerprints(self._members, self.trace(sample))
        return self._numbers(*confusable(responses, size))

    def _gates(self, pair: int) -> Iterator[int]:
        """About the gates that the pair's miter has."""
        a, b = divmod(pair, self._single.count)
        start, later = self._faulty.fault(a - 1).stop, self._faulty.fault(b)
        if not later.wires:
            return iter(range(start, later.stop))
        return self._between.leading_to(later.wires, start, later.stop)

    def is_near(self, pair: int) -> bool:
        """Whether few gates lie between the two, as none do for a fault by itself."""
        single = pair < self._single.count
        return single or next(islice(self._gates(pair), _NEAR, None), None) is None

    def _price(self, pair: int) -> float:
        """The share that the pair takes of what may be spent at the outset on long conditions."""
        return len([*islice(self._gates(pair), _FAR_GATES)]) / _FAR_GATES

    def outputs(self, trace: Trace) -> list[str]:
        return self._single.outputs(trace)

    def excitation(self, index: int, probes: Probes) -> list[int]:
        """The cube under which the two differ on some wire, whether it is observed or not."""
        if self.over:  # the search may have been left in the middle of thousands
            raise TimeoutError
        a, b = divmod(index, self._single.count)
        if not a:
            return self._single.excitation().condition(b, probes)
        if self._miters.probes is not probes:
            self._miters = Miters(self._single, self._between, probes)
        return self._miters.states_differ(self._faulty.fault(a - 1), self._faulty.fault(b))

    def condition(self, index: int, probes: Probes) -> list[int]:
        a, b = divmod(index, self._single.count)
        if not a:
            return self._single.condition(b, probes)
        cube = self.excitation(index, probes)
        if self._single.unobserved:
            ends = self._faulty.fault(a - 1), self._faulty.fault(b)
            cube.append(self._miters.responses_differ(*ends))
        return list(dict.fromkeys(cube))

    def detections(self, indices: Indices, trace: Trace) -> Words:
        rows = np.zeros((len(indices), trace.row), np.uint64)
        single = indices < self._single.count
        rows[single] = self._single.detections(indices[single], trace)
        a, b = np.divmod(indices[~single], self._single.count)
        rows[~single] = self._differences(a - 1, b, trace)
        return rows

    def _differences(self, ones: Indices, others: Indices, trace: Trace) -> Words:
        return self._faulty.differences(ones, others, trace)

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        return (np.setdiff1d(part, excused) for part in self._confused(trace, self._members))

    def chained(self, trace: Trace, before: Indices | None = None) -> Indices:
        """Just enough missed pairs to link the members that respond alike.

        `before` is what this gave for some of the vectors, which spares simulating the rest.
        """
        members = self._members
        if before is not None:
            a, b = np.divmod(before, self._single.count)
            members = members[np.isin(members, np.concatenate([a - 1, b]))]
        return np.concatenate([*islice(self._confused(trace, members), 2)])

    def _confused(self, trace: Trace, members: Indices) -> Iterator[Indices]:
        """Those that go undetected, and then the pairs that respond alike, the nearest first."""
        found = self._signatures(members, trace)
        yield members[found == 0]
        for ones, others in equal_pairs(found):
            yield (members[ones] + 1) * self._single.count + members[others]

    def _signatures(self, members: Indices, trace: Trace) -> Words:
        return self._faulty.signatures(members, trace)
