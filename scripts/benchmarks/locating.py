"""Fault-locating sets for public circuits, at the default time limit.

    REVSAT_CORPUS=... python -m scripts.benchmarks.locating [reference] [large] [hard]

reference  the rows of reference/locating.tsv
large      stuck-at faults in five large circuits
hard       models with many faults, and wide circuits as they are built

Every set is graded again. The status is 1 if a result contradicts the table or that grade. Times
are by the clock. Memory is the peak of a fresh process with its workers.
"""

from collections import Counter
from typing import Any

import revsat
from scripts.benchmarks.reference import path_of
from scripts.benchmarks.side_by_side import fresh, peak_memory
from scripts.common import experiment
from scripts.common.experiment import Record, rows_of
from scripts.common.kernels import warm_up

PARTS = "reference", "large", "hard"
LARGE = "add64_184.real", "ham15_107.real", "nct-32x1600.real", "hwb9_119.real", "apex4_202.real"
HARD = (
    ("hwb6_56.real", "missing-run", False),
    ("rd53_130.real", "bridging", False),
    ("rd53_130.real", "cell", False),
    ("ham15_107.real", "extra-control", False),
    ("frg2_297.real", "stuck-at", False),
    ("sym6_145.real", "stuck-at", True),
    ("add64_184.real", "stuck-at", True),
    ("frg2_297.real", "stuck-at", True),
)


def measure(circuit: str, model: str, as_built: bool, options: dict[str, Any]) -> Record:
    loaded = revsat.load(path_of(circuit))
    flags: dict[str, Any] = {"hold_constants": as_built, "ignore_garbage": as_built, "locate": True}
    with peak_memory() as peak:
        result = revsat.minimize(loaded, model, **flags, **options)
    return {
        "faults": result.faults,
        "classes": result.classes,
        "size": len(result.vectors),
        "bound": result.lower_bound,
        "complete": result.complete,
        "undecided": len(result.undetected) + sum(map(len, result.confused)),
        "false": result.complete and _refuted(result, flags),
        "seconds": result.seconds,
        "MiB": peak[0],
    }


def _refuted(result: revsat.Result, flags: dict[str, Any]) -> bool:
    graded = revsat.check(result.circuit, result.vectors, result.models, time_limit=100, **flags)
    return not graded.complete or graded.classes != result.classes


def reference(options: dict[str, Any]) -> int:
    """Prints the totals and the rows that stand out, and returns the contradictions."""
    totals: dict[str, Counter[str]] = {}
    notes, wrong = [], 0
    for row in experiment.progress(rows_of("locating"), "reference"):
        found = measure(row["circuit"], row["model"], False, options)
        size, bound = int(row["size"]), int(row["lower_bound"])
        agrees = (found["faults"], found["classes"]) == (int(row["faults"]), int(row["classes"]))
        wrong += not agrees or found["false"] or found["bound"] > size or found["size"] < bound
        counts = {
            "rows": 1,
            "classes agree": agrees,
            "proved minimal": found["complete"] and found["size"] == found["bound"],
            "minimal in the table": size == bound,
            "smaller": found["size"] < size,
            "larger": found["size"] > size,
        }
        for group in row["model"], "all":
            totals.setdefault(group, Counter()).update({k: int(v) for k, v in counts.items()})
        if not found["size"] == found["bound"] == size == bound:
            figures = found["size"], found["bound"], size, bound, f"{found['seconds']:.1f}"
            notes.append([row["circuit"], row["model"], *figures])
    totals["all"] = totals.pop("all")
    print(experiment.table(["model", *counts], [[k, *v.values()] for k, v in totals.items()]))
    headings = ["circuit", "model", "size", "bound", "table's size", "table's bound", "seconds"]
    print(f"\n{experiment.table(headings, notes)}\n")
    return wrong


def each(jobs: list[tuple[str, str, bool]], options: dict[str, Any]) -> int:
    """Prints a row for each job, and returns the contradictions."""
    columns = "faults", "classes", "size", "bound", "undecided", "MiB"
    results = [fresh(measure, *job, options) for job in experiment.progress(jobs, "locating")]
    rows = [
        [circuit, model + ", as built" * as_built]
        + [f"{found[column]:,}" for column in columns]
        + [f"{found['seconds']:.1f}"]
        for (circuit, model, as_built), found in zip(jobs, results, strict=True)
    ]
    print(experiment.table(["circuit", "model", *columns, "seconds"], rows), end="\n\n", flush=True)
    return sum(found["false"] for found in results)


def main() -> int:
    parser = experiment.parser(__doc__, resumes=False)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--time-limit", type=float, default=10)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}; choose from {', '.join(PARTS)}")
    options, wrong = {"time_limit": given.time_limit, "seed": given.seed}, 0
    warm_up()
    for part in given.parts or PARTS:
        if part == "reference":
            wrong += reference(options)
        else:
            large = [(circuit, "stuck-at", False) for circuit in LARGE]
            wrong += each(large if part == "large" else list(HARD), options)
    if wrong:
        print(f"{wrong} results are contradicted")
    return 1 if wrong else 0


if __name__ == "__main__":
    experiment.run(main)
