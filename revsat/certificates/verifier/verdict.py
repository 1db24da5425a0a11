"""Every claim of a certificate, checked in turn, and what that establishes."""

from dataclasses import dataclass
from typing import Any

from revsat.certificates.verifier import bounds, completeness, drat
from revsat.certificates.verifier.document import Certificate
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit import Circuit


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What was established, for the `models` and flags that the certificate names.

    It is `valid` if every claim holds, and `reason` is then what showed the bound. Otherwise
    `reason` is the first claim that failed, and `lower_bound` is 0.
    """

    valid: bool
    complete: bool
    size: int
    lower_bound: int
    reason: str
    models: tuple[str, ...]
    hold_constants: bool
    ignore_garbage: bool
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
    subject = Subject(circuit, certificate.models, held, ignored)
    valid = complete = False
    try:
        completeness.check_subject(subject, certificate)
        completeness.check_vectors(subject, certificate)
        completeness.check_detection(subject, certificate)
        completeness.check_untestable(subject, certificate, refute)
        complete = True
        reason = bounds.check_bound(subject, certificate, refute)
        valid = True
    except Refuted as refuted:
        reason = str(refuted)
    return Verification(
        valid=valid,
        complete=complete,
        size=len(certificate.vectors),
        lower_bound=certificate.lower_bound if valid else 0,
        reason=reason,
        models=certificate.models,
        hold_constants=held,
        ignore_garbage=ignored,
    )
