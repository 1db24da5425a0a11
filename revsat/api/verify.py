"""Hands a circuit and a certificate to the verifier, and its formulas to any other checker."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from revsat.certificates.verifier import drat
from revsat.certificates.verifier.document import Certificate, dumps, loads
from revsat.certificates.verifier.formulas import dimacs
from revsat.certificates.verifier.verdict import Verification, judged
from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.formats import as_circuit, check_output, load, read_text, write_text
from revsat.formats.files.reading import FilePath, shown

__all__ = ["Verification", "verify"]


def verify(
    circuit: Any,
    certificate: Certificate | FilePath,
    *,
    export: FilePath | None = None,
    format: str | None = None,
) -> Verification:
    """Check every claim of a certificate, or of its file, against the circuit.

    A false claim gives a verification that is not `valid`. A file that is no readable certificate
    raises `InputError`. The folder `export` gets each formula that the certificate refutes as
    NAME.cnf, with its proof as NAME.drat. `format` is that of the circuit's file.
    """
    if isinstance(certificate, Certificate):  # as text, so that its shape is checked like a file's
        file, text = None, dumps(certificate)
    elif isinstance(certificate, str | os.PathLike):
        file, text = shown(certificate), read_text(certificate)
    else:
        raise InputError(f"expected a certificate or the path of one, not {certificate!r:.80}")
    try:
        claims = loads(text)
        circuit = _read_under(claims, circuit, format)
        if export is None:
            return judged(circuit, claims)
        folder = _Folder(export, [circuit.name, *filter(None, [file])])
        return replace(judged(circuit, claims, folder.refute), exported=tuple(folder.written))
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.line) from None


def _read_under(claims: Certificate, circuit: Any, format: str | None) -> Circuit:
    """Some circuits are classical only while the certificate's constants are held."""
    declared = claims.declared.constants if claims.declared else {}
    held = declared if claims.hold_constants else None
    return as_circuit(load(circuit, format, held=held) if format else circuit, "verify", held)


class _Folder:
    def __init__(self, path: FilePath, inputs: list[str]) -> None:
        if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
            raise InputError(f"export takes the path of a folder, not {path!r:.80}")
        self._path, self._inputs = Path(path), inputs
        self.written: list[str] = []
        try:
            self._path.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            cause = (getattr(error, "strerror", None) or str(error)).lower()
            raise InputError(f"cannot make it a folder: {cause}", os.fspath(path)) from None

    def refute(self, formula: Sequence[Sequence[int]], proof: str, name: str) -> None:
        """Writes before it checks, so that a proof that fails can be looked into too."""
        for extension, text in ("cnf", dimacs(formula)), ("drat", proof):
            path = self._path / f"{name}.{extension}"
            check_output(path, *self._inputs)
            write_text(path, text)
            self.written.append(str(path))
        drat.check(formula, proof, name)
