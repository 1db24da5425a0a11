"""The methods by name: what each can serve, and the sets of those that only construct."""

from revsat import limits
from revsat.errors import InputError
from revsat.faults.models.by_name import MODELS
from revsat.faults.problem import Problem
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE

METHODS = ("auto", "sat", "search", "ilp", "decompose", "greedy", "levels")
SEARCHING = ("auto", "sat", "search")  # these keep to the time limit even before they have a set


def admit(method: str, problem: Targets) -> None:
    """Refuses a method that cannot serve the problem."""
    name, free = problem.name, len(problem.inputs.free)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if method == "ilp" and free > limits.ILP_WIRES:
        raise InputError(
            f"the ILP has a variable for each of the 2^{free} vectors, and its limit is "
            f"{limits.ILP_WIRES} free wires; use the method auto, sat or decompose",
            name,
        )
    if (
        method == "ilp"
        and (len(problem.netlist) - problem.netlist.width - 1) << free > limits.ILP_CELLS
    ):
        raise InputError(
            f"the ILP's table has 2^{free} vectors for each gate, which is over the limit of "
            f"{limits.ILP_CELLS:,} in all; use the method auto, sat or decompose",
            name,
        )
    if method in ("decompose", "levels"):
        if isinstance(problem, Problem) and not all(each.in_paper for each in problem.records):
            served = " and ".join(each.name for each in MODELS.values() if each.in_paper)
            raise InputError(
                f"the method {method} serves only {served} faults; use the method auto"
            )
        if not isinstance(problem, Problem) or problem.restricted:
            raise InputError(
                f"the method {method} needs every input driven and every output observed; "
                "use the method auto to hold constants, ignore garbage or assume",
                name,
            )


def construction(
    method: str, problem: Targets, max_wires: int, seed: int, deadline: float
) -> list[str] | None:
    """The set that the method builds outright, or None if it searches."""
    if not problem.count:
        return []
    if not isinstance(problem, Problem):
        return None
    circuit = problem.circuit
    if method == "levels":
        from revsat.engines.paper.constructions import CONSTRUCTIONS

        return list(
            dict.fromkeys(v for each in problem.models for v in CONSTRUCTIONS[each](circuit))
        )
    if method == "decompose":
        from revsat.engines.paper.decomposition import decompose
        from revsat.portfolio.compaction import compacted

        vectors = [
            v for model in problem.models for v in decompose(circuit, model, max_wires, seed)
        ]
        return compacted(problem, vectors, NONE, deadline)[0]
    return None
