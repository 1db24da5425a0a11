"""The checks of a certificate's claims. Each returns if its claim holds, or else raises Refuted."""

from typing import assert_never

from dratify import check_proof, parse_dimacs

from revsat import limits
from revsat.certificates.verifier import formulas, tables
from revsat.certificates.verifier.cliques import rivals
from revsat.certificates.verifier.document import (
    Branching,
    Certificate,
    Clique,
    Enumeration,
    Fingerprint,
    Pigeonhole,
    Proof,
    Refutation,
)
from revsat.certificates.verifier.simulation import detections, exhaustible, under_every_vector
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit.vectors import checked, sliced
from revsat.errors import InputError, counted


def fingerprint(subject: Subject) -> Fingerprint:
    return Fingerprint(subject.circuit.width, len(subject.circuit.gates), subject.digest())


def admit(subject: Subject) -> None:
    if subject.count > limits.VERIFIED_FAULTS:
        raise InputError(
            f"{subject.count:,} faults are over the limit of {limits.VERIFIED_FAULTS:,} that the "
            "verifier injects one by one; take the circuit in parts, or use another model"
        )


def check_subject(subject: Subject, certificate: Certificate) -> None:
    given, own = certificate.circuit, fingerprint(subject)
    if (given.wires, given.gates) != (own.wires, own.gates):
        raise Refuted(
            f"it is for another circuit, of {counted(given.wires, 'wire')} and "
            f"{counted(given.gates, 'gate')}; this one has {own.wires:,} and {own.gates:,}"
        )
    if given != own:
        raise Refuted(
            "it is for another circuit: a gate, a held constant or an ignored output differs"
        )
    if certificate.faults != subject.count:
        raise Refuted(
            f"it counts {counted(certificate.faults, 'fault')}, which is not the circuit's number "
            f"of {' and '.join(certificate.models)} faults"
        )
    admit(subject)


def check_vectors(subject: Subject, certificate: Certificate) -> None:
    """They obey the held constants, and the responses are the fault-free ones."""
    circuit, observed = subject.circuit, set(subject.observed)
    try:
        vectors = checked(certificate.vectors, circuit.width)
    except InputError as error:
        raise Refuted(error.cause) from None
    if len(certificate.responses) != len(vectors):
        responses = counted(len(certificate.responses), "response")
        raise Refuted(f"it has {counted(len(vectors), 'vector')} but {responses}")
    rows = zip(vectors, circuit.run(vectors), certificate.responses, strict=True)
    for number, (vector, output, response) in enumerate(rows, 1):
        for wire, value in subject.held.items():
            if int(vector[wire]) != value:
                raise Refuted(f"vector {number} breaks the constant on wire {circuit.wires[wire]}")
        seen = "".join(bit if wire in observed else "X" for wire, bit in enumerate(output))
        if response != seen:
            raise Refuted(f"the response to vector {number} is wrong: the circuit gives {seen}")


def check_detection(subject: Subject, certificate: Certificate) -> None:
    """The vectors detect just those faults that are not called untestable."""
    vectors, untestable = certificate.vectors, set(certificate.untestable)
    if len(untestable) < len(certificate.untestable):
        raise Refuted("it lists an untestable fault twice")
    inputs = sliced(vectors, subject.circuit.width)
    for index, found in enumerate(detections(subject, range(subject.count), inputs, len(vectors))):
        if not found and index not in untestable:
            raise Refuted(f"no vector detects '{subject.fault(index).name}'")
        if found and index in untestable:
            raise _testable(subject, index)


def check_untestable(subject: Subject, certificate: Certificate) -> None:
    """By DRAT where a proof is given, and by trying every allowed vector for the rest."""
    unproved = set(certificate.untestable)
    for proof in certificate.untestable_proofs:
        if not unproved.issuperset(proof.faults):
            raise Refuted("a proof of untestability is for a fault that needs none")
        unproved.difference_update(proof.faults)
        formula = formulas.any_testable(formulas.conditions(subject, proof.faults))
        _check_drat(formula, proof.drat, "untestability")
    if rest := sorted(unproved):
        if not exhaustible(subject, subject.free):
            raise Refuted(f"nothing proves '{subject.fault(rest[0]).name}' untestable")
        for index, found in zip(rest, under_every_vector(subject, rest, subject.free), strict=True):
            if found:
                raise _testable(subject, index)


def _testable(subject: Subject, index: int) -> Refuted:
    return Refuted(f"it calls '{subject.fault(index).name}' untestable, but a vector detects it")


def check_bound(subject: Subject, certificate: Certificate) -> str:
    """Says what showed the bound. It takes the vectors to be complete, so check that first."""
    bound, proof = certificate.lower_bound, certificate.proof
    if bound > len(certificate.vectors):
        raise Refuted(f"its lower bound of {bound:,} is above the size of its own complete set")
    # The vectors detect all other faults, so those are testable and bind every complete set.
    if not set(proof.faults).isdisjoint(certificate.untestable):
        raise Refuted("its lower bound rests on an untestable fault")
    try:
        return check_proof_of(subject, proof, bound)
    except Refuted as error:
        raise Refuted(f"the lower bound of {bound:,} is not shown: {error}") from None


def check_proof_of(subject: Subject, proof: Proof, bound: int) -> str:
    """No fewer than `bound` vectors detect all the proof's faults."""
    fewer = counted(bound - 1, "vector")
    if isinstance(proof, Clique):
        return _check_clique(subject, proof, bound)
    if not bound:
        raise Refuted("only an empty clique stands for no bound")
    if isinstance(proof, Pigeonhole):
        wires = _bridged_inputs(subject, proof)
        if (max(wires, 1) - 1).bit_length() < bound:
            raise Refuted(f"{fewer} can tell {counted(wires, 'input')} apart")
        return f"{fewer} cannot tell {wires:,} inputs apart"
    if isinstance(proof, Refutation):
        stated = formulas.conditions(subject, proof.faults, proof.start)
        _check_drat(formulas.suffices(stated, bound - 1, proof.leading), proof.drat, "the bound")
        return f"a DRAT proof shows {fewer} to be too few"
    if isinstance(proof, Enumeration):
        if bound > limits.ENUMERATED_VECTORS:
            raise InputError(
                f"it asks for a search past the limit of {limits.ENUMERATED_VECTORS} vectors; "
                "make the certificate again"
            )
        if any(tables.search(tables.matrix(subject, proof), bound - 1)):
            raise Refuted(f"its faults can be detected with {fewer}")
        return f"exhaustive search shows {fewer} to be too few"
    if isinstance(proof, Branching):
        system = tables.Inequalities(tables.matrix(subject, proof))
        if (len(proof.faults) + 8 * len(proof.cuts)) * system.columns > limits.TABLE_CELLS:
            raise InputError(
                f"its cuts are over the limit of {limits.TABLE_CELLS:,} cells; "
                "make the certificate again"
            )
        for cut in proof.cuts:
            system.cut(cut)
        tables.check_tree(system, proof.tree, bound)
        cases = f", in each of {len(proof.tree) // 2 + 1:,} cases," * (len(proof.tree) > 1)
        return f"weights on the faults{cases} show {fewer} to be too few"
    assert_never(proof)


def _check_clique(subject: Subject, clique: Clique, bound: int) -> str:
    if len(clique.faults) != bound:
        raise Refuted(f"its clique has {counted(len(clique.faults), 'fault')}")
    everyone = (1 << bound) - 1
    for rank, opposed in enumerate(rivals(subject, clique.faults)):
        if others := everyone & ~opposed & ~(1 << rank):
            a, b = (subject.fault(clique.faults[i]).name for i in (rank, others.bit_length() - 1))
            raise Refuted(f"'{a}' and '{b}' need no opposite values")
    if bound < 2:
        return "there is a fault to detect" if bound else "no vector is claimed to be needed"
    return f"no vector detects two of {bound:,} conflicting faults"


def _bridged_inputs(subject: Subject, proof: Pigeonhole) -> int:
    """The number of inputs, each two of which have a fault that is silent while they are equal."""
    pairs = set()
    for fault in map(subject.fault, proof.faults):
        if (fault.start, fault.stop, len(fault.wires)) != (0, 0, 2):
            raise Refuted(f"'{fault.name}' is not between two inputs")
        state = dict.fromkeys(fault.wires, 0b01)  # a lane in which both are 1, and one for 0
        fault.effect(state)
        if state != dict.fromkeys(fault.wires, 0b01):
            raise Refuted(f"'{fault.name}' can be detected while its wires are equal")
        pairs.add(frozenset(fault.wires))
    wires = len(frozenset().union(*pairs))
    if len(pairs) < wires * (wires - 1) // 2:
        raise Refuted("some two of its inputs have no fault between them")
    return wires


def _check_drat(clauses: list[list[int]], drat: str, claim: str) -> None:
    formula = parse_dimacs(formulas.dimacs(clauses))
    try:
        outcome = check_proof(formula, drat)
    except ValueError as error:
        raise Refuted(f"the DRAT proof of {claim} is broken ({str(error)[:100]})") from None
    if outcome.failed_step > 0:
        raise Refuted(f"step {outcome.failed_step:,} of the DRAT proof of {claim} does not follow")
    if not outcome.ok:
        raise Refuted(f"the DRAT proof of {claim} ends without a contradiction")
