"""The chance that one shot shows a fault, in tables of faults by vectors."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat.faults.models.quantum import MissingQuantumGate, in_batches
from revsat.faults.problem import Problem
from revsat.logic.bits import Indices, unpacked

Floats: TypeAlias = NDArray[np.float64]
Table: TypeAlias = Iterable[tuple[Indices, Floats]]
"""Some faults at a time, with their rows."""


def quantum_faults(problem: Problem) -> MissingQuantumGate:
    return next(part for part in problem.lists if isinstance(part, MissingQuantumGate))


def of_quantum_gates(
    problem: Problem, vectors: Sequence[str], *, collapsed: bool = False
) -> Iterator[tuple[Indices, Floats]]:
    """If `collapsed`, one fault stands for all that are equivalent."""
    for faults, offset in zip(problem.lists, problem.offsets, strict=True):
        if isinstance(faults, MissingQuantumGate):
            traces = list(problem.traces(vectors))
            for some in in_batches(
                faults.firsts if collapsed else np.arange(faults.count), len(vectors)
            ):
                yield some + offset, np.hstack([faults.chances(some, trace) for trace in traces])


def of_classical_faults(
    problem: Problem, vectors: Sequence[str]
) -> Iterator[tuple[Indices, Floats]]:
    """Each chance is 0 or 1."""
    traces = list(problem.traces(vectors))
    for faults, offset in zip(problem.lists, problem.offsets, strict=True):
        if not isinstance(faults, MissingQuantumGate):
            for some in in_batches(np.arange(offset, offset + faults.count), len(vectors)):
                parts = [unpacked(problem.detections(some, trace), trace.lanes) for trace in traces]
                yield some, np.hstack(parts).astype(np.float64)
