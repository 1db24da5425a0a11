"""Keeps the best set and the best lower bound of a run, and judges what engines find.

No engine is trusted with a set: it counts only once fault simulation has confirmed it. One that
misses faults not yet stated ends its round, so that the next can state those too.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from revsat.engines.findings import Bound, Finding
from revsat.engines.sets.greedy import best_columns
from revsat.engines.testability.classifier import Classifier
from revsat.engines.testability.completion import FirstSet
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Bits, Indices, bits_of, distinct, strings_of, unpacked
from revsat.logic.task import Task
from revsat.portfolio.parts import Part, merged, split
from revsat.portfolio.tuning import LAGGING, REFINED

_NOT_YET = Bound(0, "counting", "the time ran out before a bound was sought")


@dataclass(eq=False)
class Round:
    """The work on one task, which lasts until a set for it has `missed` other faults."""

    parts: list[Part]
    filling: Bits
    missed: Indices = field(default_factory=lambda: NONE)

    def urgency(self, part: Part) -> float:
        """How much work on the part matters now; 0 if not at all."""
        board = part.board
        if len(self.missed) or board.size <= board.bound:
            return 0
        return 1 if board.size == max(each.board.size for each in self.parts) else LAGGING


class Referee:
    """`on_progress` is called, with the cause, whenever `best` or `bound` may have changed."""

    def __init__(
        self, problem: Targets, first: FirstSet, on_progress: Callable[[str], None]
    ) -> None:
        self.best, self.bound, self.stopped = first, _NOT_YET, False
        self._problem, self._on_progress = problem, on_progress
        self._rounds: list[Round] = []
        self._lock = threading.Lock()

    def decided(self) -> bool:
        return self.stopped or not len(self.best.unresolved)

    def over(self) -> bool:
        best = self.best
        return self.stopped or (not len(best.unresolved) and len(best.vectors) <= self.bound.size)

    def absorb(self, classifier: Classifier) -> bool:
        """Takes over what the classifier has settled since the last time, and says if it has."""
        with self._lock:
            best = self.best
            if not len(best.unresolved):
                return False
            new, still, untestable = classifier.news()
            untestable = distinct(best.untestable, untestable)  # a run may start with some
            new = [vector for vector in new if vector not in best.vectors]
            unresolved = best.unresolved[np.isin(best.unresolved, still)]
            outputs = self._problem.outputs(self._problem.trace(new)) if new else []
            self.best = FirstSet(
                (*best.vectors, *new), (*best.outputs, *outputs), untestable, unresolved
            )
        self._on_progress("testability")
        return len(unresolved) < len(best.unresolved)

    def begin_round(self, task: Task, prune: bool = True) -> Round:
        filling = bits_of(self.best.vectors, self._problem.netlist.width)
        begun = Round(split(task, filling, prune), filling)
        with self._lock:
            self._rounds = [*(each for each in self._rounds if not len(each.missed)), begun]
            for part in begun.parts:
                self.raise_to(part.counted)
            self._propose(begun, {})
        self._on_progress("pruning")
        return begun

    def consider(self, round: Round, part: Part, finding: Finding, engine: str) -> bool:
        """Whether the finding was progress. One that is false raises RuntimeError."""
        if finding is None:
            return False
        board = part.board
        with self._lock:
            gap = board.size - board.bound
            if isinstance(finding, Bound):
                self.raise_to(finding)
            elif len(round.missed) or len(finding) >= board.size:
                return False
            else:
                self._propose(round, {part: finding})
            board.take(finding)
            progress = board.size - board.bound < gap and not len(round.missed)
        self._on_progress(engine)
        return progress

    def raise_to(self, bound: Bound) -> None:
        if bound.size > len(self.best.vectors):
            raise RuntimeError(f"its bound of {bound.size} is above the size of a complete set")
        if bound.size > self.bound.size or self.bound is _NOT_YET:
            self.bound = bound
        for part in (part for round in self._rounds for part in round.parts):
            part.board.bound = self.bound.size
            if self.bound.argument == "conflicts" and len(part.board.clique) < self.bound.size:
                _inherit(part, self.bound.faults)

    def _propose(self, round: Round, found: dict[Part, Bits]) -> None:
        """Checks the parts' sets together, with the one just found in place of its part's."""
        problem, best = self._problem, self.best.vectors
        sets = {part: part.board.vectors for part in round.parts} | found
        vectors = strings_of(merged(sets, round.filling))
        if len(vectors) >= len(best) or not len(missed := self._adopt(vectors)):
            return
        if any(len(part.task.unmet(own)) for part, own in sets.items()):
            raise RuntimeError("its set failed the check")
        spread = np.random.default_rng(0).permutation(distinct(problem.equivalents(missed)))
        round.missed = spread = spread[:REFINED]
        cures = best_columns(unpacked(problem.detections(spread, problem.trace(best)), len(best)))
        if len(vectors) + len(cures) < len(best):
            self._adopt(vectors + [best[cure] for cure in cures])

    def _adopt(self, vectors: list[str]) -> Indices:
        """Makes these the best set, or returns some faults that they miss."""
        problem, best = self._problem, self.best
        bits = problem.inputs.allowed(bits_of(vectors, problem.netlist.width))
        trace = problem.trace(vectors := strings_of(bits))
        if len(missed := problem.some_missed(trace, best.excused, REFINED)):
            return missed
        if len(vectors) < self.bound.size:  # the set is checked and the bound is not
            self.bound = Bound(0, "counting", "an engine's bound proved false")
            self.stopped = True
        unresolved = best.unresolved
        if len(unresolved):
            unresolved = unresolved[~problem.detections(unresolved, trace).any(axis=1)]
        self.best = FirstSet(
            tuple(vectors), tuple(problem.outputs(trace)), best.untestable, unresolved
        )
        for part in (part for round in self._rounds for part in round.parts):
            if part.board.size > len(bits):
                part.board.vectors = bits[:, part.task.wires]
        return NONE


def _inherit(part: Part, independent: Indices) -> None:
    """An independent fault set is one in every task and round, whichever found it."""
    own = np.flatnonzero(np.isin(part.task.faults, independent))
    own = own[np.unique(part.task.faults[own], return_index=True)[1]]
    if len(own) > len(part.board.clique):
        part.board.clique = own
