"""Running a test set on a quantum device: the Qiskit circuits, and the verdict on their counts.

Qiskit writes qubit 0 last in a string of bits, and revsat writes wire 0 first. Both functions turn
the order round, so that neither vectors nor counts need it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from revsat.api.results.result import Result
from revsat.circuit.vectors import differ
from revsat.errors import InputError, counted


@dataclass(frozen=True, repr=False)
class Judgement:
    """For each vector, how many `shots` were run and how many of them were `wrong`.

    It is true just when the device `passed`.
    """

    shots: tuple[int, ...]
    wrong: tuple[int, ...]

    @property
    def passed(self) -> bool:
        return not any(self.wrong)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        shots = counted(sum(self.shots), "shot")
        verdict = "passed" if self.passed else "failed"
        return f"<Judgement: {verdict}, with {sum(self.wrong):,} of {shots} wrong>"


def device_circuits(result: Result) -> list[tuple[Any, int]]:
    """For each vector a Qiskit circuit, with the number of shots to run it for.

    The circuit prepares the vector, runs the gates as the file writes them, and measures qubit i,
    which is wire i, into bit i of the register `meas`.
    """
    from revsat.formats.circuits.qiskit import write_as_written

    shots = _shots(result)
    gates, jobs = write_as_written(result.circuit), []
    for number, (vector, count) in enumerate(zip(result.vectors, shots, strict=True), 1):
        circuit = gates.copy_empty_like(f"vector_{number}")
        for wire in (wire for wire, bit in enumerate(vector) if bit == "1"):
            circuit.x(wire)
        circuit.barrier()
        circuit.compose(gates, inplace=True)
        circuit.measure_all()
        jobs.append((circuit, count))
    return jobs


def judge_counts(result: Result, counts: Iterable[Mapping[str, int]]) -> Judgement:
    """Whether a device passed, given Qiskit's counts for each of `device_circuits` in turn.

    One wrong response fails it. Without one, too few shots prove nothing, and are an error.
    """
    needed = _shots(result)
    listed = [counts] if isinstance(counts, Mapping | str) else counts
    runs = list(listed) if isinstance(listed, Iterable) else []
    if len(runs) != len(needed) or not all(isinstance(run, Mapping) for run in runs):
        raise InputError(
            f"expected the counts of {counted(len(needed), 'circuit')}, each a mapping from bits "
            f"to shots as get_counts() returns it, not {counts!r:.80}"
        )
    tallies = [
        _tally(run, response, number)
        for number, (run, response) in enumerate(zip(runs, result.responses, strict=True), 1)
    ]
    judgement = Judgement(tuple(t[0] for t in tallies), tuple(t[1] for t in tallies))
    for number, (shots, least) in enumerate(zip(judgement.shots, needed, strict=True), 1):
        if judgement.passed and shots < least:
            raise InputError(
                f"circuit {number} was run for {counted(shots, 'shot')}, but a pass needs {least:,}"
            )
    return judgement


def _shots(result: Result) -> tuple[int, ...]:
    if not isinstance(result, Result):
        raise InputError(f"expected the result of minimize or compact, not {result!r:.80}")
    return result.shots or (1,) * len(result.vectors)


def _tally(run: Any, response: str, number: int) -> tuple[int, int]:
    shots = wrong = 0
    for key, count in run.items():
        bits = key.replace(" ", "")[::-1] if isinstance(key, str) else ""
        if len(bits) != len(response) or bits.strip("01"):
            raise InputError(
                f"the counts of circuit {number} have the key {key!r:.80}, but each must be a "
                f"string of {counted(len(response), 'bit')}, as get_counts() gives them"
            )
        if not isinstance(count, Integral) or int(count) < 0:
            raise InputError(
                f"the counts of circuit {number} give {count!r:.80} for {key:.80}, but each must "
                "be a whole number of shots"
            )
        shots += int(count)
        wrong += int(count) * differ(bits, response)
    return shots, wrong
