"""DRAT proofs, from CaDiCaL on the verifier's own formulas."""

from collections.abc import Sequence
from itertools import islice

from pysat.solvers import Solver

from revsat.certificates.making.steps import Attempt, Work
from revsat.certificates.verifier import choices, formulas
from revsat.certificates.verifier.document import Conflicts, Refutation, Untestability
from revsat.certificates.verifier.simulation import detections
from revsat.certificates.verifier.subject import Subject
from revsat.logic.cnf import SOLVER

_SLICE = 1000  # conflicts
_PATIENCE = 3  # slices, after which more faults are likelier to help than more search
_BATCH = 256  # faults that a formula takes in at a time
_COPIED_BATCH = 16  # where each brings a faulty copy of the circuit
_COPIED_GATES = 20_000  # in all such copies, past which the faults share one


def decided(clauses: list[list[int]], slices: int | None = None) -> Work[str | set[int] | None]:
    """A refutation, or the true variables of a solution, or None after so many slices."""
    if [] in clauses:
        return "0\n"
    yield len(clauses) * 1e-5
    with Solver(name=SOLVER, bootstrap_with=clauses, with_proof=True) as solver:
        while slices != 0:
            solver.conf_budget(_SLICE)
            answer = solver.solve_limited()
            if answer:
                return {literal for literal in solver.get_model() if literal > 0}
            if answer is not None:
                return "\n".join([*solver.get_proof(), "0", ""])
            slices = slices and slices - 1
            yield 0.2 + len(clauses) * 1e-6  # mostly the price of checking the proof
    return None


def _batch(subject: Subject) -> int:
    return _COPIED_BATCH if subject.hides_outputs else _BATCH


def untestability(subject: Subject, faults: Sequence[int]) -> Work[list[Untestability]]:
    shared = subject.hides_outputs and len(faults) * len(subject.circuit.gates) > _COPIED_GATES
    chosen = tuple(index for index in faults if shared and index < subject.count)
    proofs, step, rest = [], _batch(subject), sorted(set(faults).difference(chosen))
    if chosen:
        drat = yield from _refuted(choices.together(subject, chosen, 1))
        proofs.append(Untestability(chosen, drat, choice=True))
    for first in range(0, len(rest), step):
        batch = tuple(rest[first : first + step])
        drat = yield from _refuted(formulas.any_testable(formulas.conditions(subject, batch)))
        proofs.append(Untestability(batch, drat))
    return proofs


def _refuted(clauses: list[list[int]]) -> Work[str]:
    if not isinstance(drat := (yield from decided(clauses)), str):
        raise RuntimeError("a fault that the result calls untestable can be detected")
    return drat


def conflicts(subject: Subject, faults: Sequence[int]) -> Attempt:
    """Shows that no vector detects two of the faults, if that is so."""
    drat = yield from decided(choices.together(subject, faults, 2))
    return (len(faults), Conflicts(tuple(faults), drat)) if isinstance(drat, str) else None


def refutation(
    subject: Subject, faults: Sequence[int], leading: Sequence[int], bound: int
) -> Attempt:
    """Tries the sub-circuit from the first of the faults on, and then the whole."""
    leading = leading[:bound]
    first = min(subject.start(index) for index in [*faults[:1], *leading])
    for start in dict.fromkeys([first, 0]):
        if proof := (yield from _on_a_core(subject, faults, leading, bound - 1, start)):
            return bound, proof
    return None


def _on_a_core(
    subject: Subject, faults: Sequence[int], leading: Sequence[int], size: int, start: int
) -> Work[Refutation | None]:
    """Takes in faults as solutions miss them, the earliest first, so the formula stays small."""
    core, width = list(leading), subject.circuit.width
    while True:
        chosen = set(core)
        rest = [index for index in faults if index not in chosen]
        if subject.hides_outputs:  # priced beforehand, as it can take many seconds
            yield len(core) * len(subject.circuit.gates) * 5e-5
        stated = formulas.conditions(subject, core, start)
        clauses = formulas.suffices(stated, size, len(leading))
        yield len(stated.logic.nodes) * 1e-5
        answer = yield from decided(clauses, _PATIENCE if rest else None)
        if isinstance(answer, str):
            return Refutation(tuple(core), len(leading), start, answer)
        wanted = (index for index in rest if subject.start(index) >= start)
        if answer is not None:
            inputs = [
                sum((lane * width + wire + 1 in answer) << lane for lane in range(size))
                for wire in range(width)
            ]
            inside = list(wanted)
            found = zip(inside, detections(subject, inside, inputs, size, start), strict=True)
            wanted = (index for index, lanes in found if not lanes)
        more = list(islice(wanted, max(_batch(subject), len(core) // (2 if answer else 1))))
        if not more:
            return None
        core += more
