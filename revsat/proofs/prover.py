"""Puts a statement's claims to Z3, and gives the verdict.

A claim counts only if its premises can hold together and its own false twin, if it has one, falls.
A statement counts only if each of its false twins has a counterexample that the simulator confirms.
So nothing is proved vacuously.
"""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

import z3

from revsat.errors import InputError
from revsat.proofs.results import Part, Proof, Refutation, Status
from revsat.proofs.statements import Statement
from revsat.proofs.symbolic.claims import Claim, Claims, Size, Twin
from revsat.proofs.symbolic.replay import ReplayError
from revsat.proofs.symbolic.terms import Solution, Term

Answers: TypeAlias = dict[int, tuple[Term, Term, Solution]]
"""By a query's id: the query, Z3's answer, and any solution."""

_WORST_FIRST: tuple[Status, ...] = ("refuted", "unknown", "proved")
_LONGEST_MILLISECONDS = 2**32 - 1


def claims_of(statement: Statement, size: Size) -> Claims:
    module = import_module(f"revsat.proofs.propositions.{statement.module}")
    claims: Claims = getattr(module, statement.name.replace("-", "_"))(size)
    return claims


def decide(
    statement: Statement,
    size: Size,
    time_limit: float,
    smtlib: Path | None,
    answered: Answers,
) -> Proof:
    """`answered` has the queries so far, as statements share many."""
    started = time.monotonic()
    prover = _Prover(statement.name, time_limit, smtlib, answered)
    parts: dict[str, Part] = {}
    twins = []
    with _interrupt_deferred() as interrupted:
        for claim in claims_of(statement, size):
            if interrupted:
                break
            if isinstance(claim, Twin):
                twins.append(prover.refute(claim))
            elif (part := parts.get(claim.scope, Part(claim.scope, "proved"))).status == "proved":
                parts[claim.scope] = prover.extend(part, claim)
    statuses: set[Status] = {part.status for part in parts.values()}
    if not (parts and twins and all(twins)):
        statuses.add("unknown")
    return Proof(
        statement.name,
        statement.text,
        min(statuses, key=_WORST_FIRST.index),
        tuple(parts.values()),
        tuple(twin for twin in twins if twin),
        time.monotonic() - started,
        "; ".join(dict.fromkeys(prover.reasons)) or None,
    )


@contextmanager
def _interrupt_deferred() -> Iterator[list[int]]:
    """Notes Ctrl-C, and raises it on leaving: Z3's destructors would swallow it or garble it."""
    noted: list[int] = []
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield noted
        return
    signal.signal(signal.SIGINT, lambda number, _: noted.append(number))
    try:
        yield noted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if noted:
        raise KeyboardInterrupt


def _bit_blaster() -> Term:
    """Straight to SAT, which is about twice as quick on these claims as Z3's own choice."""
    plain = z3.With("simplify", blast_distinct=True)
    return z3.Then(plain, "propagate-values", "solve-eqs", "bit-blast", "aig", "sat").solver()


@dataclass
class _Prover:
    name: str
    time_limit: float
    smtlib: Path | None
    answered: Answers = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    queries: int = 0

    def extend(self, part: Part, claim: Claim) -> Part:
        """The part, which is proved so far, with one more of its claims."""
        answer, solution = self._ask("claim", claim.scope, claim.denial())
        if answer == z3.sat:
            self.reasons.append("Z3 found a counterexample")
            return Part(claim.scope, "refuted", claim.example and claim.example(solution))
        if answer != z3.unsat or not self._possible(claim):
            return Part(claim.scope, "unknown")
        if claim.twin is None:
            return part
        if self._counterexample(claim.twin) is None:
            return Part(claim.scope, "unknown")
        return replace(part, twins=tuple(dict.fromkeys([*part.twins, claim.twin.scope])))

    def _possible(self, claim: Claim) -> bool:
        if not claim.premises:
            return True
        answer, _ = self._ask("premises", claim.scope, list(claim.premises))
        if answer == z3.unsat:
            self.reasons.append("the premises contradict each other")
        return bool(answer == z3.sat)

    def _counterexample(self, twin: Claim) -> Solution | None:
        answer, solution = self._ask("twin", twin.scope, twin.denial())
        if answer == z3.unsat:
            self.reasons.append("a false twin has no counterexample")
        return solution

    def refute(self, twin: Twin) -> Refutation | None:
        claim = twin.claim
        if (solution := self._counterexample(claim)) is None:
            return None
        assert claim.example
        example = claim.example(solution)
        try:
            return Refutation(claim.scope, example, twin.replay(example))
        except ReplayError:
            self.reasons.append("the simulator does not confirm a false twin's counterexample")
            return None

    def _ask(self, kind: str, scope: str, formulas: list[Term]) -> tuple[Term, Solution]:
        goal = z3.Goal()
        goal.add(formulas)
        logic = "QF_BV" if z3.Probe("is-qfbv")(goal) else "ALL"  # the narrower, the faster
        solver = _bit_blaster() if logic == "QF_BV" and kind != "twin" else z3.Solver()
        solver.set(timeout=int(min(max(self.time_limit * 1000, 1), _LONGEST_MILLISECONDS)))
        solver.add(formulas)
        if self.smtlib:
            self._write(self.smtlib, kind, scope, logic, solver)
        query = z3.And(formulas)  # equal terms have one id, for as long as one of them is kept
        if known := self.answered.get(query.get_id()):
            return known[1], known[2]
        answer = solver.check()
        if answer == z3.unknown:
            why = solver.reason_unknown()
            if "interrupted" in why:  # Z3 takes Ctrl-C for itself while it works
                raise KeyboardInterrupt
            timed_out = why in ("timeout", "canceled")
            self.reasons.append(
                f"a query took over {self.time_limit:g} s" if timed_out else f"Z3 gave up: {why}"
            )
            return answer, None
        solution = solver.model() if answer == z3.sat else None
        self.answered[query.get_id()] = query, answer, solution
        return answer, solution

    def _write(self, folder: Path, kind: str, scope: str, logic: str, solver: Term) -> None:
        self.queries += 1
        path = folder / f"{self.name}.{self.queries:03}.{kind}.smt2"
        expected = "unsat" if kind == "claim" else "sat"
        header = f"; {self.name}, {kind}: {scope}\n; expected: {expected}\n(set-logic {logic})\n"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{header}{solver.sexpr()}(check-sat)\n", encoding="utf-8")
        except OSError as error:
            raise InputError(
                f"cannot write the queries ({error.strerror}); name a folder that you may write to",
                str(folder),
            ) from None
