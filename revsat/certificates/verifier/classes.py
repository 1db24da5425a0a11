"""The claim that the responses tell apart each two faults that are not of one class.

That no vector tells apart two of one class is a claim of untestability, about their pair.
"""

from collections.abc import Iterator
from hashlib import sha256
from itertools import pairwise

from revsat.certificates.verifier.document import Certificate
from revsat.certificates.verifier.simulation import responses
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit.vectors import sliced

FAULT_FREE = -1


def alike_pairs(subject: Subject, alike: tuple[tuple[int, ...], ...] | None) -> Iterator[int]:
    """Each member of a class with the next."""
    return (subject.pair(*pair) for members in alike or () for pair in pairwise(members))


def leaders(certificate: Certificate) -> dict[int, int]:
    """For each fault that another one or the fault-free circuit stands for, which that is."""
    found = dict.fromkeys(certificate.untestable, FAULT_FREE)
    for first, *others in certificate.alike or ():
        found |= dict.fromkeys(others, first)
    return found


def count(certificate: Certificate) -> int:
    """Of the classes of testable faults."""
    return certificate.faults - len(leaders(certificate))


def check_classes(subject: Subject, certificate: Certificate) -> None:
    led, vectors = leaders(certificate), certificate.vectors
    faults = [index for index in range(subject.count) if index not in led]
    inputs, seen = sliced(vectors, subject.circuit.width), dict[bytes, int]()
    for index, wrong in zip(faults, responses(subject, faults, inputs, len(vectors)), strict=True):
        digest = sha256(" ".join(map(hex, wrong)).encode()).digest()  # differs only if they do
        if (other := seen.setdefault(digest, index)) != index:
            a, b = subject.fault(other).name, subject.fault(index).name
            raise Refuted(f"no vector tells '{a}' from '{b}'")
