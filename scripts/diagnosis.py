"""The mean number of extra vectors that diagnosis needs after a complete test set.

    python scripts/diagnosis.py CIRCUIT... [--model NAME] [--faults 20]

Each circuit gets a greedy complete set. A random fault is injected, and `next_vector` is applied
until there is none. The status is 1 if the injected fault was ever not among the candidates.
Times are processor time, so that other jobs on the machine count for little.
"""

import argparse
import sys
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


def trials(circuit: Circuit, model: str, count: int, flags: dict[str, Any]) -> Iterator[Trial]:
    vectors = revsat.minimize(circuit, model, method="greedy", jobs=1, **flags).vectors
    faults = revsat.list_faults(circuit, model, ignore_garbage=flags["ignore_garbage"])
    for index in Random(0).sample(range(len(faults)), min(count, len(faults))):
        yield trial(circuit, faults[index], vectors, model, flags)


def row(name: str, done: Sequence[Trial]) -> str:
    figures = zip(*((t.first, t.last, t.extra, t.seconds) for t in done), strict=True)
    means = "".join(f"{mean(column):10.2f}" for column in figures)
    most, timed_out = max(t.extra for t in done), sum(t.timed_out for t in done)
    return f"{name:<20}{len(done):10}{means}{most:10}{timed_out:10}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("circuits", nargs="+", type=Path)
    parser.add_argument("--model", default="stuck-at")
    parser.add_argument("--faults", type=int, default=20, help="to inject in each circuit")
    parser.add_argument("--hold-constants", action="store_true")
    parser.add_argument("--ignore-garbage", action="store_true")
    options = parser.parse_args()
    flags = {"hold_constants": options.hold_constants, "ignore_garbage": options.ignore_garbage}
    headings = "faults", "at first", "at last", "extra", "seconds", "most", "timed out"
    print(f"{'circuit':<20}" + "".join(f"{heading:>10}" for heading in headings))
    everything: list[Trial] = []
    for path in options.circuits:
        if done := list(trials(revsat.load(path), options.model, options.faults, flags)):
            print(row(path.stem, done), flush=True)
            everything += done
    if everything:
        print(row("all", everything))
    if lost := sum(t.lost for t in everything):
        print(f"{lost} injected faults were not among the candidates")
    return int(bool(lost))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except revsat.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
