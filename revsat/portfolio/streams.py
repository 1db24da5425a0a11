"""The work of a run, as streams of jobs for the scheduler."""

import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, repeat

import numpy as np

from revsat.engines.bounds.ilp import ilp
from revsat.engines.table import table_of
from revsat.engines.testability.classifier import Classifier
from revsat.faults.conditions import Conditions, ExactConditions
from revsat.faults.simulators import COMPILED
from revsat.faults.targets import Targets
from revsat.portfolio import selection
from revsat.portfolio.parts import Part
from revsat.portfolio.referee import Referee, Round
from revsat.portfolio.scheduler import Job, Stream
from revsat.portfolio.tuning import CLASSIFYING, FEW, HELPING
from revsat.portfolio.workers import Workers


class Classifying:
    """A job for each core on the undecided faults. Each stream goes on where the last left off."""

    def __init__(self, problem: Targets, referee: Referee, rngs: list[np.random.Generator]) -> None:
        self._classifier = Classifier(problem, referee.best.unresolved, referee.best.vectors)
        self._referee = referee
        self._threads = [(self._classifier.work(rng), threading.Lock()) for rng in rngs]

    def stream(self, slices: int | None = None) -> Stream:
        shares = chain([CLASSIFYING], repeat(HELPING))
        yield [
            Job("testability", share, self._slices(islice(work, slices), turn), lambda: 1)
            for (work, turn), share in zip(self._threads, shares, strict=False)
        ]

    def _slices(self, work: Iterator[None], turn: threading.Lock) -> Generator[bool, None, None]:
        while True:
            with turn:  # a slice of the last stream may still be under way
                ended = next(work, True)
            progress = self._referee.absorb(self._classifier)
            if ended:
                return
            yield progress


@dataclass
class Improving:
    """The engines of a method, at work on the set and the bound."""

    problem: Targets
    referee: Referee
    method: str
    cores: int
    limit: float
    rng: np.random.Generator
    workers: Workers
    extra: Sequence[selection.Entry] = ()

    @property
    def _propagates(self) -> bool:
        return bool(self.problem.propagation) and self.method in ("auto", "search")

    def streams(self, conditions: Conditions) -> list[Stream]:
        """Engines that propagate fault effects work beside those that need miters."""
        if self._propagates:
            exact = ExactConditions(self.problem, conditions.excused)
            return [self.rounds(exact), self.rounds(conditions)]
        return [self.rounds(conditions)]

    def rounds(self, conditions: Conditions | ExactConditions, brief: bool = False) -> Stream:
        """One lasts until set and bound meet, or until a set misses faults that are not stated."""
        # Where faults are propagated by the kernels, local search is quicker than pruning.
        prune = not self._propagates or self.problem.propagation < COMPILED
        while True:
            round = self.referee.begin_round(conditions.stated(), prune)
            # Beside engines that propagate, a large set is far from anything that these settle.
            for part in (p for p in round.parts if prune or p.board.size <= FEW):
                for entry in selection.opening(self.method, part.task):
                    yield [self._job(round, part, entry)]
            if not brief:
                yield from self._main_stages(round)
                self.workers.dismiss(part.board for part in round.parts)
            if not len(round.missed):
                return
            conditions.add(round.missed)

    def _main_stages(self, round: Round) -> Stream:
        """When its engines have given up, the set may be so much smaller that others apply."""
        settings = bool(self.problem.propagation), self.cores, self.limit
        tried: set[tuple[Part, str]] = set()
        while True:
            chosen = [
                (part, entry)
                for part in round.parts
                if round.urgency(part)
                for entry in (
                    *selection.main_stage(self.method, part.task, part.board.size, *settings),
                    *self.extra,
                )
                if (part, entry.name) not in tried
            ]
            if not chosen:
                return
            tried.update((part, entry.name) for part, entry in chosen)
            yield [self._job(round, part, entry) for part, entry in chosen]

    def _job(self, round: Round, part: Part, entry: selection.Entry) -> Job:
        given = part.task, part.board, self.rng.spawn(1)[0]

        def slices() -> Generator[bool, None, None]:
            if entry.engine is ilp:
                table_of(part.task)  # it goes along with the task, and so is built only once
            run = self.workers.run(entry.engine, *given) if entry.remote else entry.engine(*given)
            with closing(run) as findings:
                for finding in findings:
                    yield self.referee.consider(round, part, finding, entry.name)

        return Job(entry.name, entry.share, slices(), partial(round.urgency, part))
