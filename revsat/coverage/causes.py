"""Why a fault is untestable.

It is *unexcitable* if no allowed vector makes it change anything, and *unobservable* if one does
but the change never reaches an observed output. The loss of a quantum gate is *phase-only* if it
changes at most a phase, which basis vectors cannot see.
"""

import numpy as np

from revsat.circuit import QuantumGate
from revsat.engines.testability.completion import classified
from revsat.faults.problem import Problem
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, without
from revsat.threads import awaited

CAUSES = {
    "unexcitable": "never excited",
    "unobservable": "not observable",
    "phase-only": "phase only",
    "undecided": "of a cause not found in time",
}
"""Each cause by its name in JSON, and in words."""


def causes(problem: Targets, untestable: Indices, deadline: float) -> dict[str, Indices]:
    """The untestable faults of each cause. `undecided` is there only if it has any."""
    found = {"unexcitable": untestable, "unobservable": NONE, "phase-only": NONE}
    if not isinstance(problem, Problem) or not len(untestable):
        return found  # a measured circuit's test sees every qubit and the phase
    phases = _of_quantum_gates(problem, untestable)
    found |= {"unexcitable": without(untestable, phases), "phase-only": phases}
    if problem.unobserved:
        rng = np.random.default_rng(0)
        excitation = problem.excitation()
        sorter = awaited(lambda left: classified(excitation, untestable, rng, deadline, left))
        never, unknown = sorter.untestable, sorter.open
        found |= {
            "unexcitable": never,
            "unobservable": without(without(untestable, never), unknown),
        }
        found |= {"undecided": unknown} if len(unknown) else {}
    return found


def _of_quantum_gates(problem: Problem, faults: Indices) -> Indices:
    written = problem.circuit.written
    shares = zip(problem.records, problem.universe.shares(faults), strict=True)
    for record, (_, offset, own) in shares:
        if record.by_chance and written:
            gates = (written.gates[fault - offset] for fault in faults[own].tolist())
            return faults[own].compress([isinstance(gate, QuantumGate) for gate in gates])
    return NONE
