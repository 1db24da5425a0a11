"""Showing that literals are 0 on every allowed input, or finding an input on which one is not.

Merging has made most of them constant. The rest go through rounds of growing effort: every input,
if few are read; algebra; SAT in the order of the circuit, where each literal proved helps the next;
and SAT sweeping.
"""

import logging
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from revsat.auditing.formula import Assignment, Formula, Prover
from revsat.auditing.quadratic import Quadratic
from revsat.auditing.sweeping import Patterns, swept
from revsat.errors import counted
from revsat.logic.cubes import FALSE

log = logging.getLogger(__name__)

_GROWTH = 4  # of the effort, from round to round; the rest are for the first round
_SECONDS = 1.0  # of SAT for a goal; the flag of a 256-bit modular adder takes 0.4
_SWEEP_SECONDS = 0.002  # for a pair of signals
_STEPS = 20  # of algebra, for each signal
_PATIENCE = 4  # goals on which algebra may fail
_EXHAUSTED = 1 << 32  # signals times inputs tried, which is a quarter of a second
_NARROW = 15  # a signal costs as much to visit as to simulate on every value of so many inputs

Finding: TypeAlias = tuple[int, Assignment | str]
"""A claim, with an input that breaks one of its goals, or the method that proved the last."""


class Goal(NamedTuple):
    """Without a claim it is a lemma: a guess that helps if it is true."""

    claim: int | None
    literal: int


class Proof:
    """The `goals` still open, in order. Each of the `claims` is found once, or may be dropped."""

    def __init__(
        self, formula: Formula, allowed: int, goals: list[Goal], patterns: Patterns
    ) -> None:
        self._formula, self._allowed, self._patterns = formula, allowed, patterns
        self.goals = dict.fromkeys(goal for goal in goals if goal.literal != FALSE)
        self.claims = {goal.claim for goal in goals if goal.claim is not None}
        self._effort, self._prover = 1, self._new_prover()

    def drop(self, claim: int) -> None:
        self.claims.discard(claim)
        self.goals = {goal: None for goal in self.goals if goal.claim != claim}

    def round(self) -> Iterator[Finding]:
        yield from self._finished("merging")
        first = (
            {"simulation": self._simulate} if self._effort == 1 else {"SAT sweeping": self._sweep}
        )
        rest = {"trying every input": self._exhaust, "algebra": self._multiply, "SAT": self._solve}
        for method, step in (first | rest).items():
            if self.claims:
                yield from step()
                yield from self._finished(method)
                log.info("%s leaves %s", method, counted(len(self.goals), "condition"))
        self._effort *= _GROWTH

    def _finished(self, method: str) -> Iterator[Finding]:
        for claim in sorted(self.claims - {goal.claim for goal in self.goals}):
            self.claims.remove(claim)
            yield claim, method

    def _broken(self, goal: Goal, assignment: Assignment) -> Iterator[Finding]:
        self.goals.pop(goal, None)
        if goal.claim is not None and goal.claim in self.claims:
            self.drop(goal.claim)
            yield goal.claim, assignment

    def _new_prover(self) -> Prover:
        prover = Prover(self._formula)
        prover.require(self._allowed)
        return prover

    def _simulate(self) -> Iterator[Finding]:
        formula, ones = self._formula, (1 << self._patterns.count) - 1
        cone = formula.cone([self._allowed, *(goal.literal for goal in self.goals)])
        values = self._patterns.values(formula, cone)
        inputs = [signal for signal in cone if signal <= formula.width]
        for goal in list(self.goals):
            lanes = values[goal.literal >> 1] ^ ones * (goal.literal & 1)
            if lanes and goal in self.goals:
                lane = lanes.bit_length() - 1
                yield from self._broken(goal, {each: values[each] >> lane & 1 for each in inputs})

    def _exhaust(self) -> Iterator[Finding]:
        """Takes together the goals of a claim that read the same few inputs."""
        formula, work = self._formula, _EXHAUSTED * self._effort
        goals = [goal for goal in self.goals if goal.claim is not None]
        supports = formula.supports([goal.literal for goal in goals], work.bit_length() - 4)
        groups: dict[tuple[int | None, frozenset[int]], list[Goal]] = {}
        for goal in goals:
            if (support := supports[goal.literal >> 1]) is not None:
                groups.setdefault((goal.claim, support), []).append(goal)
        for (claim, _), group in sorted(groups.items(), key=lambda group: -len(group[1])):
            either = formula.any(goal.literal for goal in group)
            allowed = formula.flip(FALSE, [either, self._allowed])
            for literal in dict.fromkeys([allowed, either]):  # the second may read fewer inputs
                if work > 0 and claim in self.claims:
                    cone = formula.cone([literal])
                    cost = len(cone) << sum(each <= formula.width for each in cone)
                    affordable, work = cost <= work, work - (len(cone) << _NARROW)
                    if affordable:
                        work -= cost
                        if (assignment := formula.exhausted(literal, cone)) is None:
                            self._close(group)
                        elif literal == allowed:
                            yield from self._broken(group[0], assignment)
                        break

    def _multiply(self) -> Iterable[Finding]:
        goals = [goal for goal in self.goals if goal.claim is not None]
        work = _STEPS * len(self._formula) * self._effort
        quadratic, failures = Quadratic(self._formula, [goal.literal for goal in goals], work), 0
        for goal in goals:
            if quadratic.vanishes(goal.literal):
                self._close([goal])
            elif (failures := failures + 1) > _PATIENCE * self._effort:
                break
        return ()

    def _solve(self) -> Iterator[Finding]:
        """After each goal that stays open, the others get less."""
        each = most = _SECONDS * self._effort
        wasted = 0.0
        for goal in list(self.goals):
            if self.claims and goal in self.goals and wasted < 1.5 * most:
                answer = self._prover.can_hold(goal.literal, each)
                if answer:
                    yield from self._broken(goal, self._prover.assignment())
                elif answer is None:
                    wasted, each = wasted + each, max(each / 10, most / 200)
                else:
                    self._close([goal])
                    yield from self._finished("SAT")

    def _close(self, goals: list[Goal]) -> None:
        for goal in goals:
            del self.goals[goal]

    def _sweep(self) -> Iterable[Finding]:
        self._formula, self._allowed, literals = swept(
            self._formula,
            self._allowed,
            [goal.literal for goal in self.goals],
            self._patterns,
            _SWEEP_SECONDS * self._effort,
        )
        goals = (Goal(goal.claim, new) for goal, new in zip(self.goals, literals, strict=True))
        self.goals = dict.fromkeys(goal for goal in goals if goal.literal != FALSE)
        self._prover = self._new_prover()
        return ()
