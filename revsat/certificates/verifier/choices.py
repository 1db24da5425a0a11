"""Formulas in which the solver chooses the fault, so that their size does not grow with the faults.

A *choice* of one among k faults has variables u_1 to u_k, with u_i -> u_i+1 and u_k true. Fault i
is chosen when u_i is the first that holds. The chosen fault must change some wire. With unobserved
outputs, each choice also has one faulty circuit, which takes in the errors of whichever fault is
chosen, and must show an error at an observed output.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from operator import and_, or_

from revsat.certificates.verifier.formulas import Conditions, Copies, condition, fault_free
from revsat.certificates.verifier.logic import FALSE, TRUE, Term
from revsat.certificates.verifier.simulation import Run
from revsat.certificates.verifier.subject import Subject
from revsat.circuit import Gate, Toffoli

Errors = dict[int, Term]
"""Faulty XOR fault-free, for the wires where that is not plainly 0."""


def together(subject: Subject, indices: Sequence[int], count: int) -> list[list[int]]:
    """Satisfiable just when one vector detects `count` of the faults."""
    width = subject.circuit.width
    logic = subject.logic(width + count * len(indices))
    run, heard = fault_free(subject, indices, logic), _heard_until(subject)
    faults = []
    for index in indices:
        if subject.hides_outputs and index < subject.count:
            fault = subject.fault(index)
            errors = {w: e for w, e in run.errors(fault).items() if fault.stop <= heard[w]}
            faults.append((logic.any(e.literal for e in errors.values()), fault.stop, errors))
        else:
            faults.append((condition(subject, run, logic, index), 0, {}))
    faults = [each for each in faults if each[0] != FALSE]

    clauses, earlier = [], None
    for choice in range(count):
        ladder = [FALSE, *(u.literal for u in logic.inputs[width + choice :: count][: len(faults)])]
        chosen = [Term(logic, logic.all([u, below ^ 1])) for below, u in pairwise(ladder)]
        injected: dict[int, list[tuple[int, Term]]] = defaultdict(list)
        for selector, (_, stop, errors) in zip(chosen, faults, strict=True):
            injected[stop] += [(wire, selector & error) for wire, error in errors.items()]
        seen = logic.any(error.literal for error in _seen(subject, run, injected))
        for selector, (needed, _, errors) in zip(chosen, faults, strict=True):
            clauses += [[selector.literal ^ 1, x] for x in (needed, seen if errors else TRUE)]
        clauses += [[ladder[-1]], *([below ^ 1, u] for below, u in pairwise(ladder))]
        if earlier:  # this choice falls on a later fault than the one before
            clauses += [[u ^ 1, v] for u, v in zip(ladder[1:], earlier, strict=False)]
        earlier = ladder
    copy = Copies(Conditions(logic, [x for clause in clauses for x in clause], subject.held), 1)
    return [*copy.clauses(), *([copy.of(x, 0) for x in clause] for clause in clauses)]


def _heard_until(subject: Subject) -> list[int]:
    """For each wire, the last position from which it has a path to an observed output, or -1."""
    gates, heard = subject.circuit.gates, [-1] * subject.circuit.width
    for wire in subject.observed:
        heard[wire] = len(gates)
    for position in reversed(range(len(gates))):
        gate = gates[position]
        changed = (gate.target,) if isinstance(gate, Toffoli) else gate.wires
        if any(heard[wire] > position for wire in changed):
            for wire in gate.wires:
                heard[wire] = max(heard[wire], position)
    return heard


def _seen(subject: Subject, run: Run, injected: dict[int, list[tuple[int, Term]]]) -> list[Term]:
    """The errors at the observed outputs, when each position takes in those that are injected."""
    gates, errors = subject.circuit.gates, Errors()
    for position in range(len(gates) + 1):
        for wire, error in injected.get(position, ()):
            errors[wire] = errors[wire] ^ error if wire in errors else error
        if position < len(gates) and any(errors.get(wire) for wire in gates[position].wires):
            errors |= _passed(gates[position], run, position, errors)
    return [errors[wire] for wire in subject.observed if wire in errors]


def _passed(gate: Gate, run: Run, position: int, errors: Errors) -> Errors:
    """The errors that a gate changes.

    Each is joined by AND with "some pin is wrong". That alters no value, but lets unit propagation
    see that the gates which no error reaches add none, whatever their inputs.
    """
    pins = gate.controls if isinstance(gate, Toffoli) else gate.wires
    if not (wrong := [wire for wire in pins if errors.get(wire)]):
        return {}
    good = {wire: run.value(position, wire) for wire in pins}
    disturbed = reduce(or_, (errors[wire] for wire in wrong))
    if not isinstance(gate, Toffoli):
        state = good | {wire: good[wire] ^ errors[wire] for wire in wrong}
        gate.apply(state)
        return {w: disturbed & (state[w] ^ run.value(position + 1, w)) for w in pins}
    enabling = {wire: ~value if wire in gate.negative else value for wire, value in good.items()}
    flip = reduce(and_, (enabling[wire] for wire in pins if wire not in wrong), disturbed)
    if len(wrong) > 1:
        faulty = reduce(and_, (enabling[wire] ^ errors[wire] for wire in wrong))
        flip &= faulty ^ reduce(and_, (enabling[wire] for wire in wrong))
    return {gate.target: errors[gate.target] ^ flip if gate.target in errors else flip}
