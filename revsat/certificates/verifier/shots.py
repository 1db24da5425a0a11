"""The claim that so many shots of each vector catch every testable fault with some confidence."""

from collections.abc import Sequence

import numpy as np

from revsat.certificates.verifier.document import Certificate, Sampling
from revsat.certificates.verifier.simulation import Run
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit.vectors import sliced
from revsat.errors import counted

_ULPS = 1e-15  # by which two orders of one product may differ


def check_shots(subject: Subject, certificate: Certificate, sampling: Sampling) -> None:
    """It takes the vectors to be complete, so check that first."""
    vectors, shots = certificate.vectors, sampling.shots
    if len(shots) != len(vectors) or not all(shots):
        raise Refuted(f"it does not give each of its {counted(len(vectors), 'vector')} a shot")
    least, gate = confidence(subject, vectors, shots)
    if least < sampling.confidence - _ULPS:
        raise Refuted(
            f"its shots catch the loss of quantum gate {gate + 1} with a chance of {least!r}, "
            f"which is below {sampling.confidence!r}"
        )


def confidence(subject: Subject, vectors: Sequence[str], shots: Sequence[int]) -> tuple[float, int]:
    """The least chance to catch a lost gate that these vectors can show, and that gate."""
    circuit, repeats = subject.circuit, np.array(shots, float)
    run = Run(circuit, sliced(vectors, circuit.width), 0, len(circuit.gates))
    caught: dict[tuple[int, ...], tuple[float, int]] = {}
    for gate, (start, guards, pins, table) in enumerate(subject.losses):
        active = (1 << len(vectors)) - 1
        for wire, bit in guards.items():
            active &= run.value(start, wire) if bit else ~run.value(start, wire)
        values = [run.value(start, wire) & active for wire in pins]
        if (key := (id(table), active, *values)) not in caught:
            chances = np.zeros(len(vectors))
            for lane in (lane for lane in range(len(vectors)) if active >> lane & 1):
                chances[lane] = table[sum((x >> lane & 1) << pin for pin, x in enumerate(values))]
            escape = float(np.prod((1 - chances) ** repeats)) if chances.any() else 0.0
            caught[key] = 1 - escape, gate
    return min(caught.values(), default=(1.0, 0))
