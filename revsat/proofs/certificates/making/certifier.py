"""Proofs for a finished result, of whichever kind comes cheapest, whatever found its bound."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from revsat import limits
from revsat.engines.board import Bound
from revsat.errors import InputError
from revsat.proofs.certificates.cliques import rivals
from revsat.proofs.certificates.document import Clique, Proof, Untestability
from revsat.proofs.certificates.making import refuting, tabulating
from revsat.proofs.certificates.making.steps import Attempt
from revsat.proofs.certificates.subject import Subject

_EXHAUSTED_BITS = 1 << 35  # simulated to try every vector on the untestable faults: some seconds
_CLIQUE_FAULTS = 2000  # searched for a clique when the bound is none itself
_FAVOUR = 4  # times the share of others, for the kind of proof that is nearest to the engine's


def untestable_proofs(
    subject: Subject, faults: Sequence[int], stopped: Callable[[], bool]
) -> tuple[Untestability, ...] | None:
    """None at all where the verifier can try every vector. None if it is stopped."""
    free, gates = len(subject.free), len(subject.circuit.gates)
    passes = len(faults) * (1 + gates * subject.masked) + gates
    if free <= limits.ILP_WIRES and passes << free <= _EXHAUSTED_BITS:
        return ()
    work = refuting.untestability(subject, faults)
    try:
        while next(work) is not None and not stopped():
            pass
    except StopIteration as done:
        return tuple(done.value)
    return None


class BoundProver:
    """Raises `bound` towards the engines', with several kinds of proof taking turns."""

    def __init__(self, subject: Subject, goal: Bound) -> None:
        self._subject, self._goal = subject, goal
        self._faults: list[int] = sorted(set(goal.faults.tolist()))
        self._tabulated = cache(lambda: tabulating.tabulated(subject, self._faults))
        leading = goal.leading.tolist() if goal.argument == "sat" else []
        whole = goal.argument in ("counting", "clique")
        clique = _clique(
            subject, self._faults if whole else leading or self._faults[:_CLIQUE_FAULTS]
        )
        self._leading = leading or list(clique.faults)
        self.bound = len(clique.faults)
        self.proof: Proof = clique

    def run(self, stopped: Callable[[], bool]) -> None:
        argument = self._goal.argument
        by_sat = argument in ("counting", "clique", "sat")
        shares = {
            self._climb(self._refutation): _FAVOUR if by_sat else 1,
            self._climb(self._enumeration): _FAVOUR if argument == "enumeration" else 1,
        }
        spent = dict.fromkeys(shares, 0.0)
        while spent and self.bound < self._goal.size and not stopped():
            turn = min(spent, key=spent.__getitem__)
            try:
                spent[turn] += next(turn) / shares[turn]
            except (StopIteration, InputError):  # the latter if a formula is past a limit
                del spent[turn]

    def _climb(self, attempt: Callable[[int], Attempt]) -> Iterator[float]:
        """One vector at a time, so that there is a bound to show whenever the time is up."""
        while True:
            bound = self.bound + 1
            work = attempt(bound)
            try:
                while self.bound < bound:
                    yield next(work)
            except StopIteration as done:
                if done.value is None:
                    return
                self.bound, self.proof = done.value
                yield 0

    def _refutation(self, bound: int) -> Attempt:
        return refuting.refutation(self._subject, self._faults, self._leading, bound)

    def _enumeration(self, bound: int) -> Attempt:
        yield len(self._faults) * 2e-5
        if tabulated := self._tabulated():
            return (yield from tabulating.enumeration(*tabulated, bound))
        return None


def _clique(subject: Subject, faults: Sequence[int]) -> Clique:
    """Takes each fault that conflicts with all those taken before."""
    members, candidates = [], -1
    for rank, opposed in enumerate(rivals(subject, faults)):
        if candidates >> rank & 1:
            members.append(faults[rank])
            candidates &= opposed
    return Clique(tuple(members))
