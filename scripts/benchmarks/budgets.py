"""The most faults that K vectors detect in public circuits, at the default time limit.

    REVSAT_CORPUS=... python -m scripts.benchmarks.budgets [small] [large]

small  K of 1, 2 and 3 for the RevLib rows of reference/best-known.tsv that have up to 10 wires
large  larger K, and circuits that are too wide for a matrix of all vectors

Every set is graded again, and the status is 1 if that contradicts its count or its bound.
"""

from collections import defaultdict

import revsat
from scripts.benchmarks.reference import path_of
from scripts.common import experiment
from scripts.common.experiment import Record, rows_of

SIZES, WIRES = (1, 2, 3), 10
LARGE = (
    ("hwb7_59.real", "missing-gate", 10),
    ("hwb9_119.real", "missing-gate", 10),
    ("hwb9_119.real", "cell", 10),
    ("ham15_107.real", "missing-control", 3),
    ("add64_184.real", "cell", 3),
    ("frg2_297.real", "missing-gate", 2),
    ("nct-32x1600.real", "stuck-at", 3),
)


def measure(circuit: str, model: str, size: int, time_limit: float, seed: int) -> Record:
    loaded = revsat.load(path_of(circuit))
    result = revsat.minimize(loaded, model, max_vectors=size, time_limit=time_limit, seed=seed)
    graded, most = revsat.check(loaded, result.vectors, model).detected, result.most_detectable or 0
    return {
        "faults": result.faults,
        "detected": result.detected,
        "most": most,
        "false": not (graded == result.detected <= most and len(result.vectors) <= size),
        "seconds": result.seconds,
    }


def totals(results: list[Record]) -> str:
    groups: dict[str, list[Record]] = defaultdict(list)
    for result in results:
        groups[result["model"]].append(result)
    rows = []
    for name, group in [*groups.items(), ("all", results)]:
        proved = [result["size"] for result in group if result["detected"] == result["most"]]
        quick = sum(result["seconds"] < 1 for result in group)
        rows.append([name, len(group) // len(SIZES), *map(proved.count, SIZES), quick])
    headings = ["model", "rows", *(f"proved best, K = {size}" for size in SIZES), "runs under 1 s"]
    return experiment.table(headings, rows)


def each(results: list[Record]) -> str:
    rows = [
        [result["circuit"], result["model"]]
        + [f"{result[column]:,}" for column in ("size", "faults", "detected", "most")]
        + [f"{result['seconds']:.1f}"]
        for result in results
    ]
    headings = ["circuit", "model", "K", "faults", "detected", "upper bound", "seconds"]
    return experiment.table(headings, rows)


def small() -> list[tuple[str, str, int]]:
    return [
        (row["circuit"], row["model"], size)
        for row in rows_of("best-known")
        if int(row["wires"]) <= WIRES and path_of(row["circuit"]).parent.name == "revlib"
        for size in SIZES
    ]


def main() -> int:
    parser = experiment.parser(__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="small or large (default both)")
    parser.add_argument("--time-limit", type=float, default=10)
    given = parser.parse_args()
    if unknown := set(given.parts) - {"small", "large"}:
        parser.error(f"there is no part {min(unknown)}; choose small or large")
    wrong, options = 0, {"time_limit": given.time_limit, "seed": given.seed}
    for part in given.parts or ("small", "large"):
        jobs = [
            {"circuit": circuit, "model": model, "size": size, **options}
            for circuit, model, size in (small() if part == "small" else LARGE)
        ]
        results = experiment.measured(given.results / "budgets.jsonl", jobs, measure)
        wrong += sum(result["false"] for result in results)
        if part == "small":
            print(totals(results), end="\n\n")
            results = [result for result in results if result["detected"] < result["most"]]
        print(each(results), end="\n\n")
    if wrong:
        print(f"{wrong} results are contradicted")
    return 1 if wrong else 0


if __name__ == "__main__":
    experiment.run(main)
