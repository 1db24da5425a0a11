"""The mean number of extra vectors that diagnosis needs after a complete test set.

    python -m scripts.benchmarks.diagnosis CIRCUIT... [--model NAME] [--faults 20]

Each circuit gets a greedy complete set. A random fault is injected, and `next_vector` is applied
until there is none. The status is 1 if the injected fault was ever not among the candidates.
Times are processor time, so that other jobs on the machine count for little.
A path that does not exist is looked for in the folder that REVSAT_CORPUS names.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

import revsat
from revsat.circuit import Circuit
from revsat.faults.fault import Fault
from revsat.formats import as_circuit
from scripts.common import experiment

HEADINGS = "Circuit", "Faults", "At first", "At last", "Extra", "Seconds", "Most", "Timed out"


@dataclass(frozen=True)
class Trial:
    first: int  # candidates after the complete set
    last: int
    extra: int
    seconds: float
    timed_out: bool
    lost: bool


def trial(
    circuit: Circuit, fault: Fault, start: Sequence[str], model: str, flags: dict[str, Any]
) -> Trial:
    vectors, rounds, begun = list(start), [], time.process_time()
    responses = revsat.inject(circuit, fault, vectors)
    while True:
        rounds.append(found := revsat.diagnose(circuit, vectors, responses, model, **flags))
        if found.next_vector is None:
            break
        vectors.append(found.next_vector)
        responses += revsat.inject(circuit, fault, vectors[-1:])
    return Trial(
        first=len(rounds[0].candidates),
        last=len(found.candidates),
        extra=len(rounds) - 1,
        seconds=time.process_time() - begun,
        timed_out=found.timed_out,
        lost=any(fault.name not in each.candidates for each in rounds),
    )


def trials(
    circuit: Circuit, model: str, count: int, seed: int, flags: dict[str, Any]
) -> Iterator[Trial]:
    vectors = revsat.minimize(circuit, model, method="greedy", seed=seed, jobs=1, **flags).vectors
    faults = revsat.list_faults(circuit, model, ignore_garbage=flags["ignore_garbage"])
    for index in Random(seed).sample(range(len(faults)), min(count, len(faults))):
        yield trial(circuit, faults[index], vectors, model, flags)


def row(name: str, done: Sequence[Trial]) -> list[object]:
    figures = zip(*((t.first, t.last, t.extra, t.seconds) for t in done), strict=True)
    means = (f"{mean(column):.2f}" for column in figures)
    return [name, len(done), *means, max(t.extra for t in done), sum(t.timed_out for t in done)]


def located(path: Path) -> Path:
    corpus = None if path.exists() else experiment.corpus()
    return corpus / path if corpus and (corpus / path).exists() else path


def main(arguments: Sequence[str] | None = None) -> int:
    parser = experiment.parser(__doc__, resumes=False)
    parser.add_argument("circuits", nargs="+", type=Path, metavar="CIRCUIT")
    parser.add_argument("--model", default="stuck-at")
    parser.add_argument("--faults", type=int, default=20, help="to inject in each circuit")
    parser.add_argument("--hold-constants", action="store_true")
    parser.add_argument("--ignore-garbage", action="store_true")
    options = parser.parse_args(arguments)
    flags = {"hold_constants": options.hold_constants, "ignore_garbage": options.ignore_garbage}
    rows, everything = [], list[Trial]()
    for path in experiment.progress(options.circuits, "diagnosis"):
        circuit = as_circuit(located(path))
        if done := list(trials(circuit, options.model, options.faults, options.seed, flags)):
            rows.append(row(path.stem, done))
            everything += done
    if everything:
        rows.append(row("all", everything))
    print(experiment.table(HEADINGS, rows))
    if lost := sum(t.lost for t in everything):
        print(f"{lost} injected faults were not among the candidates")
    return 1 if lost else 0


if __name__ == "__main__":
    experiment.run(main)
