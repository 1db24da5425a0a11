from .api.audit import Audit, audit
from .api.batch import minimize_all
from .api.batch.verifying import verify_all
from .api.certify import certify
from .api.check import check
from .api.compact import compact
from .api.device import device_circuits, device_noise, judge_counts
from .api.diagnose import Diagnosis, diagnose
from .api.dimacs import cnf
from .api.draw import draw
from .api.info import info
from .api.inject import inject, list_faults
from .api.minimize import minimize
from .api.results.coverage import Coverage
from .api.results.result import Interrupted, Result
from .api.verify import Verification, verify
from .certificates.verifier.document import Certificate
from .circuit import Circuit, Fredkin, Peres, TableGate, Toffoli, random_circuit
from .errors import InputError, RevsatWarning
from .faults.fault import Fault, Model
from .formats import dumps, from_qiskit, load, loads, read_tests, save, to_qiskit
from .paper.libraries import complete_set, defeating_circuit
from .proofs import prove

__version__: str
__all__ = [
    "Audit",
    "Certificate",
    "Circuit",
    "Coverage",
    "Diagnosis",
    "Fault",
    "Fredkin",
    "InputError",
    "Interrupted",
    "Model",
    "Peres",
    "Result",
    "RevsatWarning",
    "TableGate",
    "Toffoli",
    "Verification",
    "audit",
    "certify",
    "check",
    "cnf",
    "compact",
    "complete_set",
    "defeating_circuit",
    "device_circuits",
    "device_noise",
    "diagnose",
    "draw",
    "dumps",
    "from_qiskit",
    "info",
    "inject",
    "judge_counts",
    "list_faults",
    "load",
    "loads",
    "minimize",
    "minimize_all",
    "prove",
    "random_circuit",
    "read_tests",
    "save",
    "to_qiskit",
    "verify",
    "verify_all",
]
