"""Large circuits: the sizes, the bounds, and whether the time limit holds.

    REVSAT_CORPUS=... python -m scripts.benchmarks.large [PART...] [--only TEXT]

hard       reference/hard.tsv: the half that the engines are tuned on, and the other half
as-built   stuck-at faults with constants held and garbage ignored, beside Atalanta if it is here
wide       multipliers in GF(2^n) with constants held and garbage ignored
long       long random circuits
methods    auto beside its own methods, on multipliers in GF(2^n)
limit      how far a run goes past its limit, for each model, flag and method

Each run has a fresh process, and every set is checked again. Times are by the clock and leave out
reading the file. Memory is the peak of the process with its workers, reading included.
"""

import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import revsat
from revsat.faults.models.by_name import BUILT_IN
from revsat.formats.circuits.loading import as_circuit
from scripts.benchmarks.reference import is_here, path_of
from scripts.benchmarks.side_by_side import fresh, peak_memory, timed
from scripts.common import experiment, peers
from scripts.common.experiment import Record, rows_of
from scripts.common.kernels import warm_up

FLAGS: dict[str, dict[str, Any]] = {
    "none": {},
    "constants": {"hold_constants": True},
    "garbage": {"ignore_garbage": True},
    "both": {"hold_constants": True, "ignore_garbage": True},
}
LARGEST = ("alu_319.real", "seq_314.real", "urf3_155.real", "gf2^128_mult.qc")
# The field of n bits has the polynomial x^n, plus these powers of x, plus 1.
POLYNOMIALS = {
    8: (4, 3, 1),
    64: (4, 3, 1),
    163: (7, 6, 3),
    256: (10, 5, 2),
    384: (12, 3, 2),
}
PEER_SECONDS = 30
COLUMNS = "circuit", "flags", "size", "bound", "undecided", "seconds", "MiB"


def multiplier(bits: int) -> revsat.Circuit:
    """Adds a times b to c by Horner's rule. Multiplying c by x turns its wires round by one."""
    gates: list[revsat.Toffoli] = []
    for power in reversed(range(bits)):
        c = [2 * bits + (place + power) % bits for place in range(bits)]
        gates += [revsat.Toffoli((c[0],), c[tap]) for tap in POLYNOMIALS[bits] if gates]
        gates += [revsat.Toffoli((place, bits + power), c[place]) for place in range(bits)]
    wires = [f"{register}{place}" for register in "abc" for place in range(bits)]
    return revsat.Circuit(wires, gates, constants=[None] * 2 * bits + [0] * bits)


def file_of(circuit: str, folder: Path) -> Path:
    """A file of the corpus, or one made for a name such as `random 64 1000` or `gf 256`."""
    kind, *sizes = circuit.split()
    if not sizes:
        return path_of(circuit)
    make: Any = {"random": revsat.random_circuit, "gf": multiplier}[kind]
    revsat.save(make(*map(int, sizes)), folder / "made.real")
    return folder / "made.real"


def missed_for_sure(coverage: revsat.Coverage) -> int:
    """Without the undecided faults: `check` may have less time for them than the run had."""
    return len(coverage.missed) - coverage.undecided


def contradicts(coverage: revsat.Coverage, result: revsat.Result) -> bool:
    """A complete set leaves undetected just the faults that its run proved untestable."""
    left = {*coverage.undetected, *coverage.untestable}
    return missed_for_sure(coverage) > 0 or left != set(result.untestable)


def by_revsat(path: Path, model: str, flags: str, warm: bool = False, **options: Any) -> Record:
    warnings.simplefilter("ignore")
    if warm:
        warm_up()
    with peak_memory() as peak:
        circuit, begun = as_circuit(path), time.monotonic()
        try:
            result, reached = timed(circuit, model=model, **FLAGS[flags], **options)
        except revsat.InputError:
            return {"refused": True, "seconds": time.monotonic() - begun}
        seconds = time.monotonic() - begun
    size = len(result.vectors)
    record = {"size": size, "bound": result.lower_bound, "undecided": len(result.undetected)}
    record |= {"minimal": result.minimal, "MiB": peak[0], "untestable": len(result.untestable)}
    if result.complete and contradicts(
        revsat.check(circuit, result.vectors, model, **FLAGS[flags]), result
    ):
        raise RuntimeError(f"the set for {path.name} misses faults")
    return record | {"seconds": seconds, "best at": reached[size]}


def by_atalanta(path: Path, flags: str, seed: int) -> Record:
    """`missed` counts the faults that revsat proves testable and Atalanta's set does not detect."""
    warnings.simplefilter("ignore")
    circuit = as_circuit(path)
    built = circuit if flags == "both" else replace(circuit, garbage=())
    try:
        answer = peers.atalanta(built, seed, timeout=PEER_SECONDS, as_built=True)
    except revsat.InputError as error:
        return {"size": "too slow" if "did not finish" in str(error) else "failed"}
    missed = missed_for_sure(revsat.check(circuit, answer.vectors, **FLAGS[flags]))
    return {"size": len(answer.vectors), "missed": missed, "seconds": answer.seconds}


def measure(circuit: str, peer: bool = False, **job: Any) -> Record:
    with TemporaryDirectory() as folder:
        path = fresh(file_of, circuit, Path(folder))
        return fresh(by_atalanta if peer else by_revsat, path, **job)


class Bench:
    """Runs the jobs that are chosen, and are not yet in the file of results."""

    def __init__(self, results: Path, only: str, seed: int) -> None:
        self._results, self._only, self._seed = results, only, seed

    def __call__(self, jobs: list[Record]) -> list[Record]:
        default = {"model": "stuck-at", "flags": "none", "time_limit": 10}
        chosen = [
            ({} if job.get("peer") else default) | job | {"seed": self._seed}
            for job in jobs
            if self._only in job["circuit"] and (" " in job["circuit"] or is_here(job["circuit"]))
        ]
        return experiment.measured(self._results, chosen, measure)


def listed(results: list[Record], *keys: str) -> str:
    def cell(value: object) -> object:
        return f"{value:.1f}" if isinstance(value, float) else value

    return experiment.table(keys, [[cell(row.get(key, "-")) for key in keys] for row in results])


def summary(results: list[Record]) -> dict[str, object]:
    gap = statistics.geometric_mean(row["size"] / max(row["bound"], 1) for row in results)
    return {
        "Rows": len(results),
        "Rows with undecided faults": sum(row["undecided"] > 0 for row in results),
        "Rows proved minimal": sum(row["minimal"] for row in results),
        "Size over bound, geometric mean": f"{gap:.2f}",
        "Most memory, MiB": max(row["MiB"] for row in results),
    }


def hard(bench: Bench) -> Iterator[str]:
    halves = {(row["circuit"], row["flags"]): row["half"] for row in rows_of("hard")}
    results = bench([{"circuit": circuit, "flags": flags} for circuit, flags in halves])
    groups: dict[str, list[Record]] = {}
    for row in results:
        row["half"] = halves[row["circuit"], row["flags"]]
        groups.setdefault(row["half"], []).append(row)
    if results:
        yield listed([row for rows in groups.values() for row in rows], "half", *COLUMNS)
        totals = {half: summary(rows) for half, rows in (groups | {"all": results}).items()}
        lines = [[key, *(each[key] for each in totals.values())] for key in totals["all"]]
        yield experiment.table(["Half", *totals], lines)


def as_built(bench: Bench) -> Iterator[str]:
    table = {(row["circuit"], row["flags"]): row for row in rows_of("as-built")}
    jobs = [{"circuit": circuit, "flags": flags} for circuit, flags in table]
    if not (results := bench(jobs)):
        return
    keys = list(COLUMNS)
    if peers.available("atalanta"):
        for row, theirs in zip(results, bench([job | {"peer": True} for job in jobs]), strict=True):
            row |= {"Atalanta": theirs["size"], "its missed": theirs.get("missed", "-")}
            row["its seconds"] = theirs.get("seconds", "-")
        keys += ["Atalanta", "its missed", "its seconds"]
    yield listed(results, *keys)
    behind = sum(worse(row, table[row["circuit"], row["flags"]]) for row in results)
    totals = summary(results) | {"Rows worse than the table": behind}
    yield experiment.table(["As built", "Measured"], totals.items())


def worse(result: Record, row: Record) -> bool:
    """A set that leaves faults undecided may be smaller than any complete one."""
    larger = result["size"] > int(row["size"]) and row["undecided"] == "0"
    weaker = result["bound"] < int(row["lower_bound"])
    return bool(larger or weaker or result["undecided"] > int(row["undecided"]))


def wide(bench: Bench) -> Iterator[str]:
    cases = ("gf 256", "stuck-at"), ("gf 163", "cell")
    if results := bench([{"circuit": c, "model": model, "flags": "both"} for c, model in cases]):
        yield listed(results, "circuit", "model", *COLUMNS[2:])


def long(bench: Bench) -> Iterator[str]:
    jobs: list[Record] = [{"circuit": f"nct-{n}x1600.real", "warm": True} for n in (24, 32)]
    jobs += [{"circuit": f"random {size}"} for size in ("32 3200", "64 100000", "64 1000000")]
    jobs += [{"circuit": "random 64 1000000", "time_limit": 60}]
    others = ("missing-gate", "missing-control", "cell")
    jobs += [{"circuit": "random 64 100000", "model": model} for model in others]
    if results := bench(jobs):
        yield listed(results, "circuit", "model", "time_limit", "size", "bound", "best at", "MiB")


def methods(bench: Bench) -> Iterator[str]:
    circuits = ["gf2^64_mult.qc", "gf2^128_mult.qc", "gf 256", "gf 384"]
    names, rows = ("auto", "sat", "search"), []
    for circuit, flags in product(circuits, ("none", "constants")):
        if results := bench([{"circuit": circuit, "flags": flags, "method": m} for m in names]):
            rows.append([circuit, flags, *(f"{row['size']} ({row['bound']})" for row in results)])
    if rows:
        yield experiment.table(["size (bound)", "flags", *names], rows)


def limit(bench: Bench) -> Iterator[str]:
    """A short limit is the hardest to keep. The three methods take turns."""
    cases = product(LARGEST, BUILT_IN, FLAGS)
    jobs = [
        {"circuit": circuit, "model": model, "flags": flags, "time_limit": 3}
        | {"method": ("auto", "sat", "search")[turn % 3]}
        for turn, (circuit, model, flags) in enumerate(cases)
    ]
    if results := sorted(bench(jobs), key=lambda row: -row["seconds"]):
        late = sum(row["seconds"] > row["time_limit"] + 2 for row in results)
        refused = sum("refused" in row for row in results)
        yield f"{len(results)} runs: {refused} refused, {late} over 2 s late. The slowest:"
        keys = "circuit", "model", "flags", "method", "time_limit", "seconds", "undecided", "MiB"
        yield listed(results[: max(late, 5)], *keys)


PARTS: dict[str, Callable[[Bench], Iterator[str]]] = {
    "hard": hard,
    "as-built": as_built,
    "wide": wide,
    "long": long,
    "methods": methods,
    "limit": limit,
}


def main() -> int:
    parser = experiment.parser(__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="PART")
    parser.add_argument("--only", default="", metavar="TEXT", help="circuits with this in the name")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join(PARTS)}")
    fresh(warm_up)
    bench = Bench(options.results / "large.jsonl", options.only, options.seed)
    for part in options.parts:
        for text in PARTS[part](bench):
            print(text, end="\n\n", flush=True)
    return 0


if __name__ == "__main__":
    experiment.run(main)
