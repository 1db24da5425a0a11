"""Tests made with `noise`, on Qiskit Aer: how often a good device passes and a faulty one fails.

    python -m scripts.benchmarks.noise [--quick]

A faulty device lacks one gate, and each gate that the test promises to catch is taken out in turn.
Aer samples the shots of all runs at once. They are independent, so they are dealt out at random.
The status is 1 if a share is below the confidence by more than sampling error.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qiskit import transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error

import revsat
from revsat.faults.models.by_name import QUANTUM
from revsat.formats import as_circuit
from revsat.formats.circuits.qiskit import write_as_written
from scripts.common.experiment import parser, progress, run, table

CIRCUITS = Path(__file__).parents[2] / "specs" / "circuits"
CONFIDENCE = 0.99
DEVIATIONS = 3.5  # of the sampling, as the least of dozens of shares is judged
HEADINGS = ["circuit", "noise model", "P", "shots", "faults", "lost", "good pass", "faulty fail"]
HEADINGS += ["good pass without P"]


class Case(NamedTuple):
    name: str
    described: str
    circuit: Any
    model: str
    noise: float
    errors: Any


def depolarized(name: str, model: str, rate: float) -> Case:
    """Each CNOT and Toffoli gate is depolarized at this rate."""
    circuit, errors = as_circuit(CIRCUITS / name), NoiseModel()
    counts = write_as_written(circuit).count_ops()
    for gate, width in ("cx", 2), ("ccx", 3):
        errors.add_all_qubit_quantum_error(depolarizing_error(rate, width), gate)
    noise = math.ceil(1e3 * (1 - (1 - rate) ** (counts["cx"] + counts.get("ccx", 0)))) / 1e3
    return Case(name, f"{rate:.1%} a controlled gate", circuit, model, noise, errors)


def misread(name: str, model: str, rate: float) -> Case:
    """The worst that the promise allows a good device: every shot that is struck is wrong."""
    circuit, errors = as_circuit(CIRCUITS / name), NoiseModel()
    flips = ReadoutError([[1 - rate, rate], [rate, 1 - rate]])
    errors.add_readout_error(flips, [circuit.width - 1])
    return Case(name, f"{rate:.0%} on one readout", circuit, model, rate, errors)


def transpiled(name: str, seed: int) -> Case:
    coupling = [[a, b] for a in range(127) for b in (a - 2, a - 1, a + 1, a + 2) if 0 <= b < 127]
    backend = GenericBackendV2(127, coupling_map=coupling, seed=seed)
    written = write_as_written(as_circuit(CIRCUITS / name))
    circuit = transpile(written, backend, optimization_level=2, seed_transpiler=seed)
    noise, errors = revsat.device_noise(circuit, backend), NoiseModel.from_backend(backend)
    return Case(name, "GenericBackendV2(127)", circuit, QUANTUM, noise, errors)


def cases(seed: int) -> Iterator[Case]:
    yield depolarized("full-adder.real", "missing-gate", 0.01)
    yield misread("full-adder.real", "missing-gate", 0.2)
    yield depolarized("adder.qasm", QUANTUM, 0.001)
    yield depolarized("adder.qasm", QUANTUM, 0.005)
    yield misread("adder.qasm", QUANTUM, 0.05)
    yield transpiled("adder.qasm", seed)


def without(circuit: Any, gate: int) -> Any:
    """A device circuit less one of the gates, counted from 1, that follow the preparation."""
    faulty = circuit.copy()
    del faulty.data[[step.name for step in circuit.data].index("barrier") + gate]
    return faulty


def dealt(counts: dict[str, int], runs: int, rng: Any) -> Iterator[dict[str, int]]:
    """The shots, in so many equal hands."""
    left = np.array(list(counts.values()))
    shots = int(left.sum()) // runs
    for _ in range(runs):
        hand = rng.multivariate_hypergeometric(left, shots)
        left -= hand
        yield {bits: count for bits, count in zip(counts, hand.tolist(), strict=True) if count}


def passing(
    result: revsat.Result, gates: Sequence[int], errors: Any, runs: int, rng: Any
) -> list[float]:
    """The share of runs that a good device passes, and then one without each of the gates."""
    simulator = AerSimulator(method="density_matrix", noise_model=errors, max_parallel_threads=1)
    sampled = []
    for circuit, shots in revsat.device_circuits(result):
        devices = [circuit, *(without(circuit, gate) for gate in gates)]
        seed = int(rng.integers(1 << 31))
        done = simulator.run(devices, shots=shots * runs, seed_simulator=seed).result()
        sampled.append([dealt(done.get_counts(at), runs, rng) for at in range(len(devices))])
    return [
        sum(revsat.judge_counts(result, counts).passed for counts in zip(*device, strict=True))
        / runs
        for device in zip(*sampled, strict=True)
    ]


def measure(case: Case, runs: int, seed: int) -> tuple[list[object], float]:
    """A row of the table, and the least of its two shares."""
    rng = np.random.default_rng(seed)
    options: dict[str, Any] = {"confidence": CONFIDENCE, "seed": seed, "jobs": 1}
    plain = revsat.minimize(case.circuit, case.model, **options)
    result = revsat.minimize(case.circuit, case.model, noise=case.noise, **options)
    lost = result.lost_in_noise
    excused = {int(re.findall(r"\d+", name)[0]) for name in (*result.untestable, *lost)}
    promised = [gate for gate in range(1, result.faults + 1) if gate not in excused]
    good, *escapes = passing(result, promised, case.errors, runs, rng)
    faulty, [strict] = 1 - max(escapes), passing(plain, [], case.errors, runs, rng)
    sizes = f"{sum(result.shots or ()):,}", len(promised), len(lost)
    shares = (f"{share:.1%}" for share in (good, faulty, strict))
    return [case.name, case.described, case.noise, *sizes, *shares], min(good, faulty)


def main() -> int:
    arguments = parser(__doc__, "only the first two rows", resumes=False)
    arguments.add_argument("--runs", type=int, default=1000, help="of each device (default 1000)")
    options = arguments.parse_args()
    chosen = list(islice(cases(options.seed), 2 if options.quick else None))
    rows = [measure(case, options.runs, options.seed) for case in progress(chosen, "devices")]
    print(table(HEADINGS, [row for row, _ in rows]))
    error = DEVIATIONS * math.sqrt(CONFIDENCE * (1 - CONFIDENCE) / options.runs)
    return int(any(least < CONFIDENCE - error for _, least in rows))


if __name__ == "__main__":
    run(main)
