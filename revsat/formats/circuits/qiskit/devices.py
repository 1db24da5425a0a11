"""A circuit on a device: the Qiskit circuit for each vector, and the noise that they will meet."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from qiskit import circuit as qk

from revsat.circuit import Circuit
from revsat.errors import InputError, warn
from revsat.formats.circuits.qiskit.writer import write_as_written
from revsat.formats.files.source import brief

_SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}


def runs(circuit: Circuit, vectors: Sequence[str]) -> Iterator[Any]:
    """Each prepares a vector, applies the gates as written, and measures, all but `idle` qubits."""
    gates, qubits = write_as_written(circuit), _used(circuit)
    for number, vector in enumerate(vectors, 1):
        run = gates.copy_empty_like(f"vector_{number}")
        run.add_register(qk.ClassicalRegister(len(qubits), "meas"))
        for qubit in (qubit for qubit in qubits if vector[qubit] == "1"):
            run.x(qubit)
        run.barrier(qubits)
        run.compose(gates, inplace=True)
        run.barrier(qubits)
        run.measure(qubits, range(len(qubits)))
        yield run


def _used(circuit: Circuit) -> list[int]:
    return sorted(set(range(circuit.width)) - set(circuit.idle))


def noise_on(backend: Any, circuit: Circuit, source: object) -> float:
    """The chance that some instruction errs in a shot. The `source` may add its delays."""
    target = getattr(backend, "target", backend)
    if not hasattr(target, "instruction_supported"):
        raise InputError(f"expected a Qiskit backend or its target, not {backend!r:.80}")
    [run] = runs(circuit, ["1" * circuit.width])
    rates = [
        _error(target, step.name, tuple(run.find_bit(qubit).index for qubit in step.qubits))
        for step in run.data
        if step.name != "barrier"
    ]
    used = set(_used(circuit))
    for delay in source.get_instructions("delay") if isinstance(source, qk.QuantumCircuit) else ():
        if (qubit := source.find_bit(delay.qubits[0]).index) in used:  # type: ignore[attr-defined]
            unit = _SECONDS.get(delay.operation.unit) or target.dt or 0
            rates.append(sum(_decay(target, [qubit], float(delay.params[0]) * unit)))
    if not any(rates):
        warn("the backend states no error rate for this circuit, so its noise is taken as 0")
    return 1 - math.prod(max(0, 1 - rate) for rate in rates)


def _error(target: Any, name: str, qubits: tuple[int, ...]) -> float:
    """A backend states a gate's average infidelity, which is d/(d + 1) of its chance to err."""
    if not target.instruction_supported(name, qubits):
        raise InputError(
            f"the backend has no {brief(name)} on qubits {brief(str(list(qubits)))}; transpile the "
            "circuit for it first, and make the test for the circuit as transpiled"
        )
    stated = target[name].get(qubits) or target[name].get(None)
    error: float = getattr(stated, "error", None) or 0
    if name == "measure":
        return error
    mean, excess = _decay(target, qubits, getattr(stated, "duration", None) or 0)
    return max(error * (1 + 0.5 ** len(qubits)), mean) + excess


def _decay(target: Any, qubits: Sequence[int], seconds: float) -> tuple[float, float]:
    """The chance that T1 and T2 spoil these qubits on average, and its excess when they hold 1."""
    mean = excess = 0.0
    for qubit in qubits if target.qubit_properties else ():
        t1 = getattr(target.qubit_properties[qubit], "t1", None) or math.inf
        t2 = getattr(target.qubit_properties[qubit], "t2", None) or 2 * t1
        mean += seconds / (4 * t1) + seconds / (2 * t2)
        excess += seconds / (2 * t1)
    return mean, excess
