"""What counts as one fault when responses are compared, and how many can be."""

from copy import copy
from itertools import accumulate

from revsat import limits
from revsat.diagnosis.candidates import is_family
from revsat.errors import InputError
from revsat.faults.models.local import Cell
from revsat.faults.problem import Problem


def definite(problem: Problem) -> Problem:
    """The problem with a cell fault for each wrong answer, so that a fault has one response."""
    count, families = problem.count, any(map(is_family, problem.lists))
    if families:
        count += sum(4 ** len(g.wires) - 2 * 2 ** len(g.wires) for g in problem.circuit.gates)
    most = min(limits.LOCATED_FAULTS, limits.LOCATED_GATES // (len(problem.circuit.gates) + 1))
    if count > most:
        raise InputError(
            f"{count:,} faults are over the limit of {most:,} whose responses can be compared in "
            "this circuit; test it in parts, use another model, or find one fault with diagnose",
            problem.circuit.name,
        )
    if not families:
        return problem
    wider = copy(problem)
    wider.lists = [Cell(p.signals, masked=True) if is_family(p) else p for p in problem.lists]
    *wider.offsets, wider.count = accumulate((part.count for part in wider.lists), initial=0)
    return wider
