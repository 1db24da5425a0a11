"""Completeness and a lower bound, re-established from the circuit without any engine or solver."""

import os
from dataclasses import asdict, dataclass
from typing import Any

from revsat.certificates.verifier import claims
from revsat.certificates.verifier.document import Certificate, dumps, loads
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.formats import as_circuit, read_text
from revsat.formats.files.reading import FilePath, shown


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

    @property
    def minimal(self) -> bool:
        return self.valid and self.size == self.lower_bound

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {"version": 1, **asdict(self), "models": list(self.models), "minimal": self.minimal}


def verify(circuit: Any, certificate: Certificate | FilePath) -> Verification:
    """Check every claim of a certificate, or of its file, against the circuit.

    A false claim gives a verification that is not `valid`. A file that is no readable certificate
    raises `InputError`.
    """
    circuit = as_circuit(circuit)
    if isinstance(certificate, Certificate):  # as text, so that its shape is checked like a file's
        file, text = None, dumps(certificate)
    elif isinstance(certificate, str | os.PathLike):
        file, text = shown(certificate), read_text(certificate)
    else:
        raise InputError(f"expected a certificate or the path of one, not {certificate!r:.80}")
    try:
        return _verification(circuit, loads(text))
    except InputError as error:
        raise InputError(error.cause, file, error.line) from None


def _verification(circuit: Circuit, certificate: Certificate) -> Verification:
    held, ignored = certificate.hold_constants, certificate.ignore_garbage
    subject = Subject(circuit, certificate.models, held, ignored)
    valid = complete = False
    try:
        claims.check_subject(subject, certificate)
        claims.check_vectors(subject, certificate)
        claims.check_detection(subject, certificate)
        claims.check_untestable(subject, certificate)
        complete = True
        reason = claims.check_bound(subject, certificate)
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
