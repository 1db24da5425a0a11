"""Proofs for a finished result, of whichever kind comes cheapest, whatever found its bound."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from revsat import limits
from revsat.certificates.making import branching, refuting, tabulating
from revsat.certificates.making.steps import Attempt
from revsat.certificates.verifier.cliques import rivals
from revsat.certificates.verifier.document import Clique, Pigeonhole, Proof, Table, Untestability
from revsat.certificates.verifier.simulation import exhaustible
from revsat.certificates.verifier.subject import Subject
from revsat.certificates.verifier.tables import Matrix
from revsat.engines.findings import Bound
from revsat.errors import InputError

_EXHAUSTED_WORK = 1 << 35  # bits simulated to try every vector on the untestable faults: seconds
_CLIQUE_FAULTS = 2000  # searched for a clique when the bound is none itself
_FAVOUR = 8  # times the share of others, for the kind of proof that is nearest to the engine's


def untestable_proofs(
    subject: Subject, faults: Sequence[int], stopped: Callable[[], bool]
) -> tuple[Untestability, ...] | None:
    """No proofs where the verifier can try every vector, and None if it is stopped."""
    free, gates = len(subject.free), len(subject.circuit.gates)
    passes = len(faults) * (1 + gates * subject.masked) + gates
    if exhaustible(subject, subject.free) and passes << free <= _EXHAUSTED_WORK:
        return ()
    work = refuting.untestability(subject, faults)
    try:
        while True:
            next(work)
            if stopped():
                return None
    except StopIteration as done:
        return tuple(done.value)


class BoundProver:
    """Raises `best`, a bound with its proof, towards the engines'. Kinds of proof take turns."""

    def __init__(self, subject: Subject, goal: Bound) -> None:
        self._subject, self._goal = subject, goal
        self._faults: list[int] = sorted(set(goal.faults.tolist()))
        leading = goal.leading.tolist() if goal.argument == "sat" else []
        clique = _clique(subject, leading or self._faults[: max(goal.size, _CLIQUE_FAULTS)])
        clique = Clique(clique.faults[: goal.size])
        self._leading = leading or list(clique.faults)
        self.best: tuple[int, Proof] = len(clique.faults), clique
        if goal.argument == "pigeonhole":
            self.best = goal.size, Pigeonhole(tuple(self._faults))

    def run(self, stopped: Callable[[], bool]) -> None:
        by_sat = partial(refuting.refutation, self._subject, self._faults, self._leading)
        by_search, by_tree, by_cuts = (
            partial(self._on_table, kind)
            for kind in (tabulating.enumeration, branching.branching, branching.cutting)
        )
        nearest = {"counting": by_sat, "clique": by_sat, "sat": by_sat, "enumeration": by_search}
        favourite = nearest.get(self._goal.argument, by_tree)
        shares = {
            self._climb(kind): _FAVOUR if kind is favourite else 1
            for kind in (by_search, by_tree, by_cuts, by_sat)
        }
        spent = dict.fromkeys(shares, 0.0)
        while spent and self.best[0] < self._goal.size and not stopped():
            turn = min(spent, key=spent.__getitem__)
            try:
                spent[turn] += next(turn) / shares[turn]
            except (StopIteration, InputError):  # the latter if its proof would be past a limit
                del spent[turn]

    def _climb(self, kind: Callable[[int], Attempt]) -> Iterator[float]:
        """One vector at a time, so that there is a bound to show whenever the time is up."""
        while True:
            bound = self.best[0] + 1
            attempt = kind(bound)
            try:
                while self.best[0] < bound:
                    yield next(attempt)
            except StopIteration as done:
                if done.value is None:
                    return
                shown, proof = done.value  # weights may show more than the result claims
                self.best = min(shown, self._goal.size), proof
                yield 0

    def _on_table(self, kind: Callable[[Table, Matrix, int], Attempt], bound: int) -> Attempt:
        if "_table" not in vars(self):
            lanes = 1 << min(len(self._subject.free), limits.ILP_WIRES)
            yield len(self._faults) * (2e-5 + lanes * 5e-8)
        return (yield from kind(*self._table, bound)) if self._table else None

    @cached_property
    def _table(self) -> tuple[Table, Matrix] | None:
        return tabulating.tabulated(self._subject, self._faults)


def _clique(subject: Subject, faults: Sequence[int]) -> Clique:
    """Takes each fault that conflicts with all those taken before."""
    members, candidates = [], -1
    for rank, opposed in enumerate(rivals(subject, faults)):
        if candidates >> rank & 1:
            members.append(faults[rank])
            candidates &= opposed
    return Clique(tuple(members))
