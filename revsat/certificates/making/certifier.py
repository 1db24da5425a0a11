"""Proofs for a finished result, of whichever kind comes cheapest, whatever found its bound."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from revsat import limits
from revsat.certificates.making import branching, refuting, tabulating
from revsat.certificates.making.steps import Attempt
from revsat.certificates.verifier.cliques import rivals
from revsat.certificates.verifier.completeness import is_void
from revsat.certificates.verifier.document import (
    Clique,
    Pigeonhole,
    Proof,
    Responses,
    Table,
    Untestability,
)
from revsat.certificates.verifier.formulas import fault_free
from revsat.certificates.verifier.logic import TRUE
from revsat.certificates.verifier.simulation import exhaustible
from revsat.certificates.verifier.subject import Subject
from revsat.certificates.verifier.tables import Matrix
from revsat.engines.findings import Bound
from revsat.errors import InputError

_EXHAUSTED_WORK = 1 << 35  # bits simulated to try every vector on the untestable faults: seconds
_CLIQUE_FAULTS = 2000  # searched for a clique when the bound is none itself
_FAVOUR = 8  # times the share of others, for the kind of proof that is nearest to the engine's
_WAIT = 0.05  # seconds, by the prices of steps
_CLIQUES = ("counting", "clique", "conflicts")
_NEAREST = {
    "counting": ["sat", "conflicts"],
    "clique": ["sat", "conflicts"],
    "conflicts": ["conflicts"],
    "sat": ["sat"],
    "enumeration": ["search"],
}


def for_proofs(subject: Subject, untestable: Sequence[int]) -> Subject:
    """With equal signals merged, if that shows more of them to be constant than hashing does.

    Otherwise merging only costs time, and a later version of the format.
    """
    faults = _needing_proof(subject, untestable)
    with suppress(InputError):  # past the limit on terms
        if faults and _constants(subject.merging(), faults) > _constants(subject, faults):
            return subject.merging()
    return subject


def _constants(subject: Subject, faults: Sequence[int]) -> int:
    run = fault_free(subject, faults, subject.logic(subject.circuit.width))
    gates = enumerate(subject.circuit.gates, 1)
    return sum(run.value(at, wire).literal <= TRUE for at, gate in gates for wire in gate.wires)


def _needing_proof(subject: Subject, faults: Sequence[int]) -> list[int]:
    """None of them, if the verifier can try every vector."""
    faults = [index for index in faults if not is_void(subject, index)]
    free, gates = len(subject.free), len(subject.circuit.gates)
    passes = len(faults) * (1 + gates * (subject.hides_outputs or subject.locate)) + gates
    return (
        [] if exhaustible(subject, subject.free) and passes << free <= _EXHAUSTED_WORK else faults
    )


def untestable_proofs(
    subject: Subject, faults: Sequence[int], stopped: Callable[[], bool]
) -> tuple[Untestability, ...] | None:
    """None if it is stopped."""
    faults = _needing_proof(subject, faults)
    work = refuting.untestability(subject, faults)
    try:
        while True:
            next(work)
            if stopped():
                return None
    except StopIteration as done:
        return tuple(done.value)


class Proved(NamedTuple):
    bound: int
    proof: Proof
    sees_garbage: bool = False


class BoundProver:
    """Raises `best` towards the engines' bound. Kinds of proof take turns.

    With unobserved outputs each kind is also tried with all observed, which is far cheaper and
    often enough. That, and a proof by conflicts, wait for the kinds that need only version 1.
    """

    def __init__(self, subject: Subject, goal: Bound) -> None:
        self._subject, self._goal = subject, goal
        self._faults: list[int] = sorted(set(goal.faults.tolist()))
        self._tables: dict[Subject, tuple[Table, Matrix] | None] = {}
        leading = goal.leading.tolist() if goal.argument == "sat" else []
        if goal.argument in _CLIQUES and len(self._faults) == goal.size:
            leading = self._faults
        clique = _clique(subject, leading or self._faults[: max(goal.size, _CLIQUE_FAULTS)])
        clique = Clique(clique.faults[: goal.size])
        self._leading = leading or list(clique.faults)
        self.best = Proved(len(clique.faults), clique)
        if goal.argument == "pigeonhole":
            self.best = Proved(goal.size, Pigeonhole(tuple(self._faults)))
        elif goal.argument == "responses":
            self.best = Proved(goal.size, Responses())

    def run(self, stopped: Callable[[], bool]) -> None:
        shares, spent = {}, {}
        for subject in [self._subject, self._subject.fully_observed()][
            : 1 + self._subject.hides_outputs
        ]:
            for name, kind in self._kinds(subject).items():
                turn = self._climb(kind, subject is not self._subject)
                nearest = _NEAREST.get(self._goal.argument, ["tree"])
                shares[turn] = _FAVOUR if name in nearest else 1
                spent[turn] = _WAIT * (subject is not self._subject or name == "conflicts")
        while spent and self.best.bound < self._goal.size and not stopped():
            turn = min(spent, key=spent.__getitem__)
            try:
                spent[turn] += next(turn) / shares[turn]
            except (StopIteration, InputError):  # the latter if its proof would be past a limit
                del spent[turn]

    def _kinds(self, subject: Subject) -> dict[str, Callable[[int], Attempt]]:
        kinds: dict[str, Callable[[int], Attempt]] = {
            "search": partial(self._on_table, subject, tabulating.enumeration),
            "tree": partial(self._on_table, subject, branching.branching),
            "cuts": partial(self._on_table, subject, branching.cutting),
            "sat": partial(refuting.refutation, subject, self._faults, self._leading),
        }
        if len(self._faults) == self._goal.size:
            kinds["conflicts"] = lambda _: refuting.conflicts(subject, self._faults)
        return kinds

    def _climb(self, kind: Callable[[int], Attempt], sees_garbage: bool) -> Iterator[float]:
        """One vector at a time, so that there is a bound to show whenever the time is up."""
        while True:
            bound = self.best.bound + 1
            attempt = kind(bound)
            try:
                while self.best.bound < bound:
                    yield next(attempt)
            except StopIteration as done:
                if done.value is None:
                    return
                shown, proof = done.value  # weights may show more than the result claims
                self.best = Proved(min(shown, self._goal.size), proof, sees_garbage)
                yield 0

    def _on_table(
        self, subject: Subject, kind: Callable[[Table, Matrix, int], Attempt], bound: int
    ) -> Attempt:
        if subject not in self._tables:
            lanes = 1 << min(len(subject.free), limits.ILP_WIRES)
            yield len(self._faults) * (2e-5 + lanes * 5e-8)
        if subject not in self._tables:
            self._tables[subject] = tabulating.tabulated(subject, self._faults)
        table = self._tables[subject]
        return (yield from kind(*table, bound)) if table else None


def _clique(subject: Subject, faults: Sequence[int]) -> Clique:
    """Takes each fault that conflicts with all those taken before."""
    members, candidates = [], -1
    faults = [index for index in faults if index < subject.count]  # no pairs
    for rank, opposed in enumerate(rivals(subject, faults)):
        if candidates >> rank & 1:
            members.append(faults[rank])
            candidates &= opposed
    return Clique(tuple(members))
