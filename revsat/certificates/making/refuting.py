"""DRAT proofs, from CaDiCaL on the verifier's own formulas."""

from collections.abc import Sequence
from itertools import islice

from pysat.solvers import Solver

from revsat.certificates.making.steps import Attempt, Work
from revsat.certificates.verifier import formulas
from revsat.certificates.verifier.document import Refutation, Untestability
from revsat.certificates.verifier.simulation import detections
from revsat.certificates.verifier.subject import Subject
from revsat.logic.cnf import SOLVER

_SLICE = 1000  # conflicts
_PATIENCE = 3  # slices, after which more faults are likelier to help than more search
_BATCH = 256  # faults that a formula takes in at a time
_MASKED_BATCH = 16  # where each brings a faulty copy of the circuit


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
    return _MASKED_BATCH if subject.masked else _BATCH


def untestability(subject: Subject, faults: Sequence[int]) -> Work[list[Untestability]]:
    proofs, step = [], _batch(subject)
    for first in range(0, len(faults), step):
        batch = tuple(faults[first : first + step])
        drat = yield from decided(formulas.any_testable(formulas.conditions(subject, batch)))
        if not isinstance(drat, str):
            raise RuntimeError("a fault that the result calls untestable can be detected")
        proofs.append(Untestability(batch, drat))
    return proofs


def refutation(
    subject: Subject, faults: Sequence[int], leading: Sequence[int], bound: int
) -> Attempt:
    """Tries the sub-circuit from the first of the faults on, and then the whole."""
    leading = leading[:bound]
    first = min(subject.fault(index).start for index in [*faults[:1], *leading])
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
        stated = formulas.conditions(subject, core, start)
        clauses = formulas.suffices(stated, size, len(leading))
        yield len(stated.logic.nodes) * 1e-5
        answer = yield from decided(clauses, _PATIENCE if rest else None)
        if isinstance(answer, str):
            return Refutation(tuple(core), len(leading), start, answer)
        wanted = (index for index in rest if subject.fault(index).start >= start)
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
