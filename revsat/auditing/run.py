"""An audit: uniform shots, then corner vectors, then a proof, with more corners between its rounds.

Only the circuit's own simulator refutes a claim. An input that the proof finds is handed to it.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

import numpy as np

from revsat.auditing.claims import Claim, Expect, Failure
from revsat.auditing.formula import Assignment, Tick
from revsat.auditing.proving import Goal, Proof
from revsat.auditing.subject import Batch, Model, Subject
from revsat.auditing.sweeping import Patterns
from revsat.errors import InputError, counted
from revsat.expressions.compiling import Metered, TooLarge
from revsat.expressions.terms import subterms
from revsat.logic import patterns
from revsat.logic.bits import Bits, strings_of, unpacked, words_of
from revsat.logic.cubes import FALSE
from revsat.threads import now, with_grace

log = logging.getLogger(__name__)

SAMPLES = 10_000
_CORNERS = 2048
_REPLAYS = 256  # shots on an input that the proof has found
_LEMMA_GATES = 300_000


@dataclass
class Finding:
    """What is known of a claim. It is proved by a `method`, or refuted on a `vector`."""

    claim: Claim
    method: str | None = None
    vector: str | None = None
    failure: Failure | None = None
    failures: int = 0
    samples: int = 0
    obstacle: str = "the time ran out before the netlist was built"
    corners: int = 0

    @property
    def open(self) -> bool:
        return self.method is None and self.vector is None


def findings(
    parts: Sequence[tuple[Subject, list[Claim]]],
    rng: np.random.Generator,
    deadline: float,
    stopped: Callable[[], bool],
) -> list[Finding]:
    """What is known of each claim by the deadline. The subjects share the time."""

    def tick() -> None:
        if stopped() or now() > end:
            raise TimeoutError

    found: list[Finding] = []
    for done, (subject, claims) in enumerate(parts):
        end = with_grace(now() + (deadline - now()) / (len(parts) - done))
        run = Run(subject, [Finding(claim) for claim in claims], rng, tick)
        run.sample()
        with suppress(TimeoutError):
            run.decide()
        found += run.findings
    return found


@dataclass
class Run:
    subject: Subject
    findings: list[Finding]
    rng: np.random.Generator
    tick: Tick

    @property
    def _open(self) -> dict[int, Finding]:
        return {index: each for index, each in enumerate(self.findings) if each.open}

    @property
    def _left(self) -> str:
        return counted(len(self._open), "claim")

    def sample(self) -> None:
        """The rates of failure. It has no time limit, as every verdict needs them."""
        batch = self._batch(self.subject.allowed.uniform(self._fitting(SAMPLES), self.rng))
        for finding in self.findings if batch.count else ():
            broken = finding.claim.broken(batch)
            finding.failures, finding.samples = broken.bit_count(), batch.count
            _refute(finding, batch, broken)
        log.info("%s leave %s", counted(batch.count, "uniform shot"), self._left)

    def decide(self) -> None:
        """It ends when every claim is decided or past hope, or by the TimeoutError of `tick`."""
        corners = self._corners()
        doubtful = self._prove(list(self._open), corners, exact=False)
        for index in self._prove(doubtful, corners, exact=True):
            self.findings[index].obstacle = "it has angles that are no multiples of pi/2^k"

    def _prove(self, claims: list[int], corners: Batch, exact: bool) -> list[int]:
        """Returns the claims of which a goal was broken, though the simulator saw no failure."""
        if not claims:
            return []
        model = Model(self.subject, self.tick)
        goals = self._goals(model, claims, exact)
        proof = Proof(model.formula, model.allowed, goals, self._patterns(model, corners))
        log.info("merging leaves %s", counted(len(proof.goals), "condition"))
        doubtful, totals = [], Counter(goal.claim for goal in proof.goals)
        try:
            while proof.claims:
                for index, found in proof.round():
                    finding = self.findings[index]
                    if isinstance(found, str):
                        finding.method = found
                        log.info("%s: proved by %s", finding.claim.kind, found)
                    else:
                        self._replay(model, found)
                        doubtful.append(index)
                        for refuted in proof.claims - self._open.keys():
                            proof.drop(refuted)
                if proof.claims:
                    self._corners()
                    for refuted in proof.claims - self._open.keys():
                        proof.drop(refuted)
        finally:
            left = Counter(goal.claim for goal in proof.goals)
            for index in proof.claims:
                self.findings[index].obstacle = (
                    f"merging left {counted(totals[index], 'condition')}, of which SAT and "
                    f"algebra proved {totals[index] - left[index]:,} in the time"
                )
        return [index for index in doubtful if self.findings[index].open]

    def _goals(self, model: Model, claims: list[int], exact: bool) -> list[Goal]:
        placed = [*_lemmas(model)]
        for index in claims:
            finding = self.findings[index]
            try:
                obligations = [(0, FALSE), *finding.claim.obligations(model, exact)]
            except TooLarge:
                finding.obstacle = "its arithmetic is too large to build as a netlist"
            else:
                placed += [(position, Goal(index, literal)) for position, literal in obligations]
        return [goal for _, goal in sorted(placed, key=lambda each: each[0])]

    def _patterns(self, model: Model, corners: Batch) -> Patterns:
        slices = {wire + 1: value for wire, value in enumerate(corners.inputs)}
        draw = Random(self._seed()).getrandbits
        return Patterns(
            slices | {each: draw(corners.count) for each in model.outcomes}, corners.count
        )

    def _corners(self) -> Batch:
        """Tries the open claims on vectors that make long carries and equal words."""
        allowed, rng, count = self.subject.allowed, self.rng, self._fitting(_CORNERS) // 8 + 1
        terms = [each.claim.term for each in self.findings if isinstance(each.claim, Expect)]
        numbers = [each.number for each in subterms(terms) if abs(each.number) > 1]
        registers = allowed.scope.words
        constants = [*dict.fromkeys(allowed.constants + numbers)]
        parts = [
            np.zeros((1, len(allowed.held)), np.uint8),
            patterns.corners(allowed.held, registers, constants, 4 * count, rng),
            patterns.runs(allowed.held, count, rng),
            patterns.weighted(allowed.held, 3 * count, rng),
        ]
        batch = self._batch(allowed.near(np.vstack(parts), rng))
        if self._open:
            self.tick()
            self._try(batch)
            for finding in self.findings:
                finding.corners += batch.count
            log.info("%s leave %s", counted(batch.count, "corner vector"), self._left)
        return batch

    def _replay(self, model: Model, assignment: Assignment) -> None:
        batch = model.shots_of(assignment, _REPLAYS, self._seed())
        if self.subject.allowed.allows(batch.vectors[:1]).all():
            self._try(batch)

    def _try(self, batch: Batch) -> None:
        for finding in self._open.values():
            _refute(finding, batch, finding.claim.broken(batch))

    def _batch(self, vectors: Bits) -> Batch:
        return Batch(self.subject, vectors, self._seed())

    def _seed(self) -> int:
        return int(self.rng.integers(1 << 62))

    def _fitting(self, count: int) -> int:
        """Fewer shots, if their vectors, outcomes or arithmetic would be too much."""
        terms = [each.claim.term for each in self.findings if isinstance(each.claim, Expect)]
        ranges = self.subject.allowed.ranges
        widest = max([1, *(ranges[term].bits for term in subterms(terms))])
        bits = 32 * self.subject.circuit.width + len(self.subject.outcomes)
        return max(16, min(count, (1 << 31) // bits, (1 << 36) // widest**2))


def _refute(finding: Finding, batch: Batch, broken: int) -> None:
    """Keeps the failing vector with the fewest ones, once plain arithmetic too has allowed it."""
    if broken:
        shots = np.flatnonzero(unpacked(words_of([broken], batch.count), batch.count)[0])
        shot = int(shots[batch.vectors[shots].sum(axis=1).argmin()])
        (vector,) = strings_of(batch.vectors[shot : shot + 1])
        if batch.subject.allowed.broken(vector) is None:
            finding.failure = finding.claim.failure(batch, shot)
            finding.vector = vector
            log.info("%s: refuted", finding.claim.kind)


def _lemmas(model: Model) -> Iterator[tuple[float, Goal]]:
    """That the assumptions still hold after each reset in doubt.

    Modular arithmetic keeps its registers below p from step to step, and each step needs that.
    """
    allowed, builder = model.subject.allowed, Metered(model.formula, _LEMMA_GATES)
    with suppress(InputError):
        for reset in model.run.resets if allowed else ():
            yield reset.position + 0.5, Goal(None, allowed.literal(builder, reset.wires) ^ 1)
