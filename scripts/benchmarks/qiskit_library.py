"""How much of Qiskit's circuit library loads, judged by Qiskit's Operator.

    python -m scripts.benchmarks.qiskit_library

Every class and function of the library is tried on a list of arguments. Each object of up to 8
qubits that results is loaded as it is, and from both of Qiskit's OpenQASM exports where those
succeed. The status is 1 if one is misread, or fewer than 9 in 10 of the classical objects load.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from math import pi
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from revsat.errors import InputError
from revsat.formats import from_qiskit, loads

QUBITS = 8
ARGUMENTS = [
    *[(), (2,), (3,), (5,), (3, 2), (3, 5), (2, "half"), (2, "fixed"), (3, [1, 2, 3])],
    *[(pi,), (pi, 3), (pi, 0, pi), (pi, 0, pi, 1.0), (library.XGate(), 2, 2)],
    *[([2, 0, 1],), (3, [2, 0, 1]), ([[1, 1], [0, 1]],), (np.eye(4)[[1, 2, 3, 0]],)],
    *[("(a & b) | ~c",), ("XYZ",), ([1, -1, 1j, 1],)],
]
RANDOM = ("QuantumVolume", "quantum_volume", "random_iqp")
EXPORTS = {"object": None, "OpenQASM 2": qasm2.dumps, "OpenQASM 3": qasm3.dumps}


def objects() -> Iterator[tuple[str, Any, list[int] | None]]:
    """Each with its name and, if it is classical, its table."""
    for name in sorted(set(dir(library)).difference(RANDOM)):
        for arguments in ARGUMENTS:
            with suppress(Exception):  # most arguments do not suit
                made = getattr(library, name)(*arguments)
                if name[0] != "_" and 0 < made.num_qubits <= QUBITS:
                    quantum = QuantumCircuit(made.num_qubits).compose(made)
                    sizes = abs(Operator(quantum).data)
                    is_classical = sizes.max(axis=0).min() > 1 - 1e-9
                    yield name, quantum, sizes.argmax(axis=0).tolist() if is_classical else None


def verdict(source: Any, table: list[int] | None) -> str:
    try:
        circuit = loads(source) if isinstance(source, str) else from_qiskit(source)
    except InputError:
        return "classical, refused" if table else "not classical, refused"
    inputs = [f"{number:0{circuit.width}b}"[::-1] for number in range(1 << circuit.width)]
    is_right = [int(output[::-1], 2) for output in circuit.run(inputs)] == table
    return "classical, read" if is_right else "MISREAD"


def main() -> int:
    warnings.simplefilter("ignore")
    counts: Counter[tuple[str, str]] = Counter()
    for name, quantum, table in list(objects()):
        for form, export in EXPORTS.items():
            try:
                source = export(quantum) if export else quantum
            except Exception:  # Qiskit cannot export everything
                continue
            counts[form, said := verdict(source, table)] += 1
            if said in ("classical, refused", "MISREAD"):
                print(f"{name} on {quantum.num_qubits} qubits, as {form}: {said}")
    for (form, said), count in sorted(counts.items()):
        print(f"{form:<12}{said:<24}{count:5}")
    too_few = counts["object", "classical, read"] < 9 * counts["object", "classical, refused"]
    return int(too_few or any(said == "MISREAD" for _, said in counts))


if __name__ == "__main__":
    sys.exit(main())
