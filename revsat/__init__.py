"""Minimal test sets for reversible logic circuits, with proofs.

The names in `__all__` are the whole public interface, together with `revsat.strategies`. Each is
imported when it is first used, so that a small job starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_PUBLIC = {
    "circuit": "Circuit Fredkin Peres TableGate Toffoli random_circuit",
    "errors": "InputError RevsatWarning",
    "formats": "dumps from_qiskit load loads read_tests save to_qiskit",
    "faults.fault": "Fault Model",
    "theory.libraries": "complete_set defeating_circuit",
    "api.certify": "certify",
    "api.batch": "minimize_all",
    "api.check": "Coverage check",
    "api.compact": "compact",
    "api.diagnose": "Diagnosis diagnose",
    "api.dimacs": "cnf",
    "api.draw": "draw",
    "api.info": "info",
    "api.inject": "inject list_faults",
    "api.minimize": "minimize",
    "api.result": "Interrupted Result",
    "api.verify": "Verification verify",
    "proofs.certificates.document": "Certificate",
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'revsat' has no attribute {name!r}")
    return getattr(import_module(f"revsat.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
