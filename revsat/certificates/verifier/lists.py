"""The checks that come before any work: no list repeats an entry, or names what the circuit lacks.

So padding a file cannot make the later checks cost more.
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

from revsat import limits
from revsat.certificates.verifier.document import Certificate, Proof, Refutation, Table
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.errors import InputError, counted


def check_lists(subject: Subject, certificate: Certificate) -> None:
    vectors, classes = certificate.vectors, certificate.alike or ()
    _distinct("a vector", vectors)
    size = counted(len(vectors), "vector")
    if (responses := len(certificate.responses)) != len(vectors):
        raise Refuted(f"it has {size} but {counted(responses, 'response')}")
    if (given := certificate.sampling) and (len(given.shots) != len(vectors) or 0 in given.shots):
        raise Refuted(f"it does not give each of its {size} a shot")
    if declared := certificate.declared:
        _distinct("a constant", declared.zeros + declared.ones)
        _distinct("a garbage output", declared.garbage)
    _distinct("an untestable fault", certificate.untestable)
    if any(len(members) < 2 for members in classes):
        raise Refuted("it lists a class of fewer than two faults")
    listed = [*certificate.untestable, *chain.from_iterable(classes)]
    if len(set(listed)) < len(listed):
        raise Refuted("it lists a fault in two classes")
    _exist(subject, listed)
    if not all(proof.faults for proof in certificate.untestable_proofs):
        raise Refuted("a proof of untestability is for no fault")
    _distinct("a proved fault", [x for each in certificate.untestable_proofs for x in each.faults])
    check_proof(subject, certificate.proof)


def check_proof(subject: Subject, proof: Proof) -> None:
    _distinct("a fault of its bound", proof.faults)
    _exist(subject, (max(subject.members(index)) for index in proof.faults))
    if sum(index >= subject.count for index in proof.faults) > limits.LOCATED_FAULTS:
        raise InputError(
            f"its bound rests on more than the limit of {limits.LOCATED_FAULTS:,} pairs of faults; "
            "make the certificate again"
        )
    if isinstance(proof, Refutation) and proof.leading > len(proof.faults):
        raise Refuted("more faults lead its refutation than it has")
    if isinstance(proof, Table):
        if len(set(proof.wires).intersection(subject.free)) < len(proof.wires):
            raise Refuted("the table's wires are not distinct free inputs")
        lanes = 1 << len(proof.wires)
        if len(proof.stand_ins) != lanes or max(proof.stand_ins) >= lanes:
            raise Refuted("the table does not give each vector a stand-in")


def _distinct(what: str, entries: Sequence[Hashable]) -> None:
    if len(set(entries)) < len(entries):
        raise Refuted(f"it lists {what} twice")


def _exist(subject: Subject, faults: Iterable[int]) -> None:
    if (last := max(faults, default=-1)) >= subject.count:
        raise Refuted(f"there is no fault number {last:,}")
