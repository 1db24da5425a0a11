"""The claims that make a set complete. Each check returns if its claim holds, or raises Refuted."""

from collections.abc import Sequence
from dataclasses import replace

from revsat import limits
from revsat.certificates.verifier import choices, classes, formulas
from revsat.certificates.verifier.document import Certificate, Declaration, Fingerprint
from revsat.certificates.verifier.drat import Refute
from revsat.certificates.verifier.simulation import detections, exhaustible, under_every_vector
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit import Circuit
from revsat.circuit.vectors import checked, sliced
from revsat.errors import InputError, counted
from revsat.faults.fault import skip

_FEW, _MANY = 32, 1 << 14  # vectors that are simulated at a time


def as_declared(circuit: Circuit, declared: Declaration | None) -> Circuit:
    """A wire that the circuit lacks is passed over here, and fails `check_subject`."""
    if declared is None:
        return circuit
    held, ignored = declared.constants, set(declared.garbage)
    return replace(
        circuit,
        constants=tuple(held.get(wire, value) for wire, value in enumerate(circuit.constants)),
        garbage=tuple(value or wire in ignored for wire, value in enumerate(circuit.garbage)),
    )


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
    declared = vars(certificate.declared).values() if certificate.declared else ()
    if given != own or any(wire >= own.wires for wires in declared for wire in wires):
        raise Refuted(
            "it is for another circuit: a gate, a held constant or an ignored output differs"
        )
    needed = (written := subject.circuit.written) and written.held
    if any(bit not in (None, subject.held.get(wire)) for wire, bit in enumerate(needed or ())):
        raise Refuted("it does not hold the constants under which the circuit is classical")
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
    # With unobserved outputs each vector costs time, and the first leave few faults for the others.
    step = _FEW if subject.hides_outputs else _MANY
    missed: Sequence[int] = range(subject.count)
    while vectors:
        some, vectors, step = vectors[:step], vectors[step:], min(2 * step, _MANY)
        found = detections(subject, missed, sliced(some, subject.circuit.width), len(some))
        missed = [index for index, lanes in zip(missed, found, strict=True) if not lanes]
    if wrong := untestable.difference(missed):
        raise _testable(subject, min(wrong))
    for index in missed:
        if index not in untestable:
            raise Refuted(f"no vector detects '{subject.fault(index).name}'")


def check_untestable(subject: Subject, certificate: Certificate, refute: Refute) -> None:
    """By DRAT where a proof is given, and by trying every allowed vector for the rest."""
    unproved = {*certificate.untestable, *classes.alike_pairs(subject, certificate.alike)}
    for number, proof in enumerate(certificate.untestable_proofs, 1):
        if not unproved.issuperset(proof.faults):
            raise Refuted("a proof of untestability is for a fault that needs none")
        unproved.difference_update(proof.faults)
        if proof.choice:
            formula = choices.together(subject, proof.faults, 1)
        else:
            formula = formulas.any_testable(formulas.conditions(subject, proof.faults))
        refute(formula, proof.drat, f"untestable-{number}")
    if rest := [index for index in sorted(unproved) if not is_void(subject, index)]:
        if not exhaustible(subject, subject.free):
            raise Refuted(f"nothing proves {_claim(subject, rest[0])}")
        for index, found in zip(rest, under_every_vector(subject, rest, subject.free), strict=True):
            if found:
                raise _testable(subject, index)


def is_void(subject: Subject, index: int) -> bool:
    """Whether the fault does nothing in the place of nothing, as when a lost gate is a phase."""
    return all(f.effect is skip and f.start == f.stop for f in subject.faults(index))


def _testable(subject: Subject, index: int) -> Refuted:
    denial = "detects it" if index < subject.count else "tells them apart"
    return Refuted(f"it calls {_claim(subject, index)}, but a vector {denial}")


def _claim(subject: Subject, index: int) -> str:
    names = " and ".join(f"'{fault.name}'" for fault in subject.faults(index))
    return f"{names} {'untestable' if index < subject.count else 'alike'}"
