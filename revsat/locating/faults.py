"""What counts as one fault when responses are compared, and how many can be."""

from revsat import limits
from revsat.diagnosis.candidates import is_family
from revsat.errors import InputError
from revsat.faults.problem import Problem


def comparable(problem: Problem) -> Problem:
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
    flags = problem.hold_constants, problem.ignore_garbage
    return Problem(problem.circuit, problem.records, *flags, each_answer=True)
