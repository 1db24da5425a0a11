"""The methods by name: what each can serve, and the sets of those that only construct."""

from revsat import limits
from revsat.errors import InputError
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE

METHODS = ("auto", "sat", "search", "ilp", "decompose", "greedy", "levels")
SEARCHING = ("auto", "sat", "search")  # these keep to the time limit even before they have a set


def admit(method: str, problem: Problem) -> None:
    """Refuses a method that cannot serve the problem."""
    name, free = problem.circuit.name, problem.circuit.width - len(problem.held)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if method == "ilp" and free > limits.ILP_WIRES:
        raise InputError(
            f"the ILP has a variable for each of the 2^{free} vectors, and its limit is "
            f"{limits.ILP_WIRES} free wires; use the method auto, sat or decompose",
            name,
        )
    if method == "ilp" and len(problem.circuit.gates) << free > limits.ILP_CELLS:
        raise InputError(
            f"the ILP's table has 2^{free} vectors for each gate, which is over the limit of "
            f"{limits.ILP_CELLS:,} in all; use the method auto, sat or decompose",
            name,
        )
    if method in ("decompose", "levels"):
        if not set(problem.models) <= {"stuck-at", "cell"}:
            raise InputError(
                f"the method {method} serves only stuck-at and cell faults; use the method auto"
            )
        if problem.held or problem.masked:
            raise InputError(
                f"the method {method} needs every input driven and every output observed; "
                "use the method auto to hold constants or ignore garbage",
                name,
            )


def construction(
    method: str, problem: Problem, max_wires: int, seed: int, deadline: float
) -> list[str] | None:
    """The set that the method builds outright, or None if it searches."""
    circuit = problem.circuit
    if not problem.count:
        return []
    if method == "levels":
        from revsat.engines.paper.constructions import by_gates, by_levels

        built = {"stuck-at": by_levels, "cell": by_gates}
        return list(dict.fromkeys(v for model in problem.models for v in built[model](circuit)))
    if method == "decompose":
        from revsat.engines.paper.decomposition import decompose
        from revsat.portfolio.compaction import compacted

        vectors = [
            v for model in problem.models for v in decompose(circuit, model, max_wires, seed)
        ]
        return compacted(problem, vectors, NONE, deadline)[0]
    return None
