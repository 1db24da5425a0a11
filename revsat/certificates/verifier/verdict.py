"""Every claim of a certificate, checked in turn, and what that establishes."""

from dataclasses import dataclass, replace
from typing import Any

from revsat.certificates.verifier import bounds, classes, completeness, drat, lists, shots
from revsat.certificates.verifier.document import Certificate, Declaration
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit import Circuit
from revsat.errors import printable


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What was established, for the `models` and flags that the certificate names.

    It is `valid` if every claim holds, and `reason` is then what showed the bound. Otherwise
    `reason` is the first claim that failed, and `lower_bound` is 0. A field that does not apply,
    or was not established, is None.
    """

    valid: bool
    complete: bool
    size: int
    lower_bound: int
    reason: str
    models: tuple[str, ...]
    hold_constants: bool
    ignore_garbage: bool
    constant: tuple[str, ...] | None = None
    garbage: tuple[str, ...] | None = None
    """These two are what the certificate assumes beyond the circuit, as NAME=BIT and as NAME."""
    locate: bool | None = None
    classes: int | None = None
    """With `locate`, a complete set tells apart so many classes of testable faults."""
    shots: tuple[int, ...] | None = None
    confidence: float | None = None
    exported: tuple[str, ...] | None = None
    """The files of formulas and proofs that were written, if any were asked for."""

    @property
    def minimal(self) -> bool:
        return self.valid and self.size == self.lower_bound

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in vars(self).items()
            if value is not None
        }
        return {"version": 1, **fields, "minimal": self.minimal}


def judged(
    circuit: Circuit, certificate: Certificate, refute: drat.Refute = drat.check
) -> Verification:
    held, ignored = certificate.hold_constants, certificate.ignore_garbage
    locate, sampling = certificate.alike is not None, certificate.sampling
    assumed = completeness.as_declared(circuit, certificate.declared)
    subject = Subject(assumed, certificate.models, held, ignored, locate)
    subject = subject.merging() if certificate.merged else subject
    constant, garbage = _declarations(circuit, subject, certificate.declared)
    found = Verification(
        valid=False,
        complete=False,
        size=len(certificate.vectors),
        lower_bound=0,
        reason="",
        models=certificate.models,
        hold_constants=held,
        ignore_garbage=ignored,
        constant=constant or None,
        garbage=garbage or None,
        locate=locate or None,
    )
    try:
        completeness.check_subject(subject, certificate)
        lists.check_lists(subject, certificate)
        completeness.check_vectors(subject, certificate)
        completeness.check_detection(subject, certificate)
        if locate:
            classes.check_classes(subject, certificate)
        completeness.check_untestable(subject, certificate, refute)
        count = classes.count(certificate) if locate else None
        found = replace(found, complete=True, classes=count)
        if sampling:
            confidence = shots.check_shots(subject, certificate, sampling)
            found = replace(found, shots=sampling.shots, confidence=confidence)
        reason = bounds.check_bound(subject, certificate, refute)
    except Refuted as refuted:
        return replace(found, reason=printable(str(refuted)))
    return replace(found, valid=True, lower_bound=certificate.lower_bound, reason=reason)


def _declarations(
    circuit: Circuit, subject: Subject, declared: Declaration | None
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The constants and the garbage that the subject has, and the circuit itself lacks."""
    names, observed = circuit.wires, set(subject.observed)
    # A circuit that was read under the declared constants has them as if they were its own.
    read_under = declared.constants if declared and circuit.written and circuit.written.held else {}
    added = [w for w, bit in subject.held.items() if circuit.constants[w] != bit or w in read_under]
    held = (f"{names[w]}={subject.held[w]}" for w in added)
    ignored = (name for w, name in enumerate(names) if not (w in observed or circuit.garbage[w]))
    return tuple(map(printable, held)), tuple(map(printable, ignored))
