"""Faults that pairwise cannot share a vector, because they need opposite values of some signal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from revsat.certificates.verifier.logic import Logic
from revsat.certificates.verifier.simulation import Run
from revsat.certificates.verifier.subject import Subject


def rivals(subject: Subject, indices: Sequence[int]) -> Iterator[int]:
    """For each of the faults, a bit for each of them that no vector detects together with it."""
    needs = list(_needs(subject, indices))
    needing: dict[int, int] = defaultdict(int)
    for rank, literals in enumerate(needs):
        for literal in literals:
            needing[literal] |= 1 << rank
    for literals in needs:
        opposed = 0
        for literal in literals:
            opposed |= needing[literal ^ 1]
        yield opposed


def _needs(subject: Subject, indices: Sequence[int]) -> Iterator[list[int]]:
    """For each fault, literals of fault-free signals without which it changes no wire."""
    circuit, faults = subject.circuit, [subject.fault(index) for index in indices]
    starts = [fault.start for fault in faults] or [0]
    signals = Run(circuit, Logic(circuit.width).inputs, min(starts), max(starts))
    local = Logic(circuit.width)  # its inputs stand for the wires where a fault begins
    for fault in faults:
        errors = Run(circuit, local.inputs, fault.start, fault.stop).errors(fault)
        cubes = [local.conjuncts(error.literal) for error in errors.values()]
        common = frozenset.intersection(*cubes) if cubes else ()
        on_wires = [divmod(x - 2, 2) for x in common if 1 <= x >> 1 <= circuit.width]
        yield [signals.value(fault.start, wire).literal ^ sign for wire, sign in on_wires]
