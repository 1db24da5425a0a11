"""Running a test set on a quantum device: its noise, the Qiskit circuits, and the verdict.

Qiskit writes qubit 0 last in a string of bits, and revsat writes wire 0 first. These functions turn
the order round, so that neither vectors nor counts need it.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_UP, Context
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from revsat.api.results.coverage import Coverage
from revsat.api.results.presented import record_of
from revsat.api.results.result import Result
from revsat.circuit import Circuit
from revsat.circuit.vectors import differ
from revsat.errors import InputError, counted
from revsat.faults.models.by_name import QUANTUM
from revsat.formats import Tests, as_circuit, read_tests
from revsat.formats.files.reading import FilePath

TestSet: TypeAlias = Result | Coverage | Tests | FilePath

_JOB = "a test on a device"
_FAILURES_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Judgement:
    """For each vector, the `shots` that were run, the `wrong` ones, and the `allowed_wrong`.

    It is true just when the device `passed`.
    """

    shots: tuple[int, ...]
    wrong: tuple[int, ...]
    allowed_wrong: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "allowed_wrong", self.allowed_wrong or (0,) * len(self.wrong))

    @property
    def failed(self) -> tuple[int, ...]:
        """The vectors, from 0, that had more wrong shots than they allow."""
        pairs = enumerate(zip(self.wrong, self.allowed_wrong, strict=True))
        return tuple(index for index, (wrong, allowed) in pairs if wrong > allowed)

    @property
    def passed(self) -> bool:
        return not self.failed

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        verdict, shots = "passed" if self.passed else "failed", counted(sum(self.shots), "shot")
        parts = [f"{verdict}, with {sum(self.wrong):,} of {shots} wrong"]
        parts += (
            f"vector {at + 1} had {self.wrong[at]:,} of {self.shots[at]:,} wrong "
            f"and allows {self.allowed_wrong[at]:,}"
            for at in self.failed[:_FAILURES_SHOWN]
        )
        if len(self.failed) > _FAILURES_SHOWN:
            parts.append(f"{len(self.failed) - _FAILURES_SHOWN:,} more failed")
        return f"<Judgement: {'; '.join(parts)}>"


def device_noise(circuit: Any, backend: Any) -> float:
    """A value for `noise`, from a Qiskit backend's error rates. The circuit is transpiled for it.

    It is the chance that a gate, a delay, the preparation or the readout errs, rounded up.
    """
    from revsat.formats.circuits.qiskit.devices import noise_on

    chance = noise_on(backend, as_circuit(circuit, _JOB), circuit)
    return float(Context(3, ROUND_UP).create_decimal(repr(chance)))


def device_circuits(result: TestSet, circuit: Any = None) -> list[tuple[Any, int]]:
    """For each vector a Qiskit circuit, with the number of shots to run it for.

    `result` may also be a saved set, with its `circuit`. Each Qiskit circuit prepares the vector,
    runs the gates as the file writes them, and measures into the register `meas`. Wire i is qubit
    i. Qubits that a transpiled circuit leaves idle are neither driven nor measured.
    """
    from revsat.formats.circuits.qiskit.devices import runs

    test = _test(result, circuit)
    return list(zip(runs(test.circuit, test.vectors), test.shots, strict=True))


def judge_counts(
    result: TestSet, counts: Iterable[Mapping[str, int]], circuit: Any = None
) -> Judgement:
    """Whether a device passed, given Qiskit's counts for each of `device_circuits` in turn.

    It fails if a vector has more wrong shots than it allows, which without `noise` is none.
    Counts that prove nothing, as they have too few shots or too many, are an error.
    """
    test = _test(result, circuit)
    listed = [counts] if isinstance(counts, Mapping | str) else counts
    runs = list(listed) if isinstance(listed, Iterable) else []
    if len(runs) != len(test.shots) or not all(isinstance(run, Mapping) for run in runs):
        raise InputError(
            f"expected the counts of {counted(len(test.shots), 'circuit')}, each a mapping from "
            f"bits to shots as get_counts() returns it, not {counts!r:.80}"
        )
    tallies = [
        _tally(run, response, test.circuit.idle, number)
        for number, (run, response) in enumerate(zip(runs, test.responses, strict=True), 1)
    ]
    shots, wrong = (tuple(tally[part] for tally in tallies) for part in (0, 1))
    judgement = Judgement(shots, wrong, test.allowed_wrong or ())
    for number, (run, planned) in enumerate(zip(shots, test.shots, strict=True), 1):
        ran = f"circuit {number} was run for {counted(run, 'shot')}"
        if run < planned and judgement.passed:
            raise InputError(f"{ran}, but a pass needs {planned:,}")
        if run > planned and test.allowed_wrong:
            raise InputError(
                f"{ran}, but its allowance of wrong ones is for {planned:,}; give each circuit "
                f"its own shots, or count only the first {planned:,}"
            )
    return judgement


class _Test(NamedTuple):
    circuit: Circuit
    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    shots: tuple[int, ...]
    allowed_wrong: tuple[int, ...] | None


def _test(given: TestSet, circuit: Any) -> _Test:
    if isinstance(given, Result | Coverage):
        record = record_of(given)
        own = as_circuit(record.circuit, _JOB)
        if circuit is not None and as_circuit(circuit, _JOB).gates != own.gates:
            raise InputError("the result is for another circuit; leave the circuit out")
        shots = record.shots or (1,) * len(record.vectors)
        return _Test(own, record.vectors, record.responses, shots, record.allowed_wrong)
    if circuit is None or not isinstance(given, Tests | str | os.PathLike):
        raise InputError(
            "expected the result of minimize or compact, or a saved set and `circuit=`, "
            f"not {given!r:.80} alone"
        )
    loaded = as_circuit(circuit, _JOB)
    return _saved(given if isinstance(given, Tests) else read_tests(given, loaded), loaded)


def _saved(tests: Tests, circuit: Circuit) -> _Test:
    """Its responses must be the circuit's, or a good device would fail."""
    outputs, made = circuit.run(tests.vectors), tests.assumptions
    for given, right, line in zip(tests.responses, outputs, tests.lines, strict=True):
        if given and differ(given, right):
            cause = f"the response is not that of {circuit.name}; give the circuit it was made for"
            raise InputError(cause, tests.file, line)
    shots = tests.counted_shots()
    if made and tests.vectors and made.noise is not None and not tests.allowed_wrong:
        raise InputError("it was made with --noise, but allows no wrong shots", tests.file)
    if made and tests.vectors and QUANTUM in made.models and not shots:
        raise InputError(f"it was made for {QUANTUM}, but gives no shots", tests.file)
    responses = tuple(given or right for given, right in zip(tests.responses, outputs, strict=True))
    return _Test(
        circuit, tests.vectors, responses, shots or (1,) * len(outputs), tests.allowed_wrong
    )


def _tally(run: Any, response: str, idle: Iterable[int], number: int) -> tuple[int, int]:
    """The shots and the wrong ones. Counts that have the idle qubits too are taken as well."""
    skipped = set(idle)
    measured = "".join(bit for wire, bit in enumerate(response) if wire not in skipped)
    padded = "".join("X" if wire in skipped else bit for wire, bit in enumerate(response))
    shots = wrong = 0
    for key, count in run.items():
        bits = key.replace(" ", "")[::-1] if isinstance(key, str) else ""
        if len(bits) not in (len(measured), len(padded)) or bits.strip("01"):
            raise InputError(
                f"the counts of circuit {number} have the key {key!r:.80}, but each must be a "
                f"string of {counted(len(measured), 'bit')}, as get_counts() gives them"
            )
        if not isinstance(count, Integral) or int(count) < 0:
            raise InputError(
                f"the counts of circuit {number} give {count!r:.80} for {key:.80}, but each must "
                "be a whole number of shots"
            )
        shots += int(count)
        wrong += int(count) * differ(bits, measured if len(bits) == len(measured) else padded)
    return shots, wrong
