"""revsat against the tables in reference/, at the default time limit.

    REVSAT_CORPUS=... python -m scripts.benchmarks.reference [best-known] [published] [constraints]

best-known   a size and a bound for each circuit and model, which no result may fall behind
published    the sizes in the literature
constraints  whether every stuck-at fault is classified with constants held and garbage ignored

Every set is checked again. The status is 1 if a result contradicts a table.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import revsat
from scripts.common import experiment
from scripts.common.experiment import Record, rows_of
from scripts.common.kernels import warm_up

PARTS = ("best-known", "published", "constraints")
HELD_GATES, MASKED_GATES = 2000, 200


def corpus() -> Path:
    if not (folder := experiment.corpus()):
        raise revsat.InputError("set REVSAT_CORPUS to the folder of public circuits")
    return folder


def path_of(circuit: str) -> Path:
    if not (paths := sorted(corpus().glob(f"*/{circuit}"))):
        raise revsat.InputError(
            f"no folder in it has {circuit}; docs/results.md says where to get that", str(corpus())
        )
    return paths[0]


def is_here(circuit: str) -> bool:
    """Whether the corpus has it. If not, a note says that its row is left out."""
    if not (found := any(corpus().glob(f"*/{circuit}"))):
        print(f"note: the corpus lacks {circuit}, so it is left out", file=sys.stderr)
    return found


def measure(
    circuit: str, model: str, time_limit: float, seed: int, goal: Sequence[int] = (), **flags: Any
) -> Record:
    """With a `goal` of a size and a bound, the run ends once it has both."""

    def watch(size: int, bound: int, _: float) -> None:
        if goal and size <= goal[0] and bound >= goal[1]:
            raise KeyboardInterrupt

    loaded = revsat.load(path_of(circuit))
    try:
        result = revsat.minimize(
            loaded, model, time_limit=time_limit, seed=seed, progress=watch, **flags
        )
    except revsat.Interrupted as stop:
        result = stop.result
        if not goal or len(result.vectors) > goal[0] or result.lower_bound < goal[1]:
            raise
    return {
        "found": len(result.vectors),
        "bound": result.lower_bound,
        "minimal": result.minimal,
        "complete": revsat.check(loaded, result.vectors, model, **flags).complete,
        "unclassified": len(result.undetected),
        "seconds": round(result.seconds, 2),
    }


def best_known(results: list[Record]) -> Iterator[str]:
    groups: dict[tuple[str, str], Counter[str]] = {}
    behind = []
    for row in results:
        size, bound = int(row["size"]), int(row["lower_bound"])
        level = row["found"] <= size and row["bound"] >= bound
        ahead = level and (row["found"] < size or row["bound"] > bound)
        counts = {"rows": 1, "level or better": level, "better": ahead, "proved": row["minimal"]}
        counts |= {"known proved": size == bound, "vectors": row["found"], "known vectors": size}
        for key in (path_of(row["circuit"]).parent.name, row["model"]), ("total", "all"):
            groups.setdefault(key, Counter()).update({k: int(v) for k, v in counts.items()})
        if not level:
            behind.append([row["circuit"], row["model"], bound, size, row["bound"], row["found"]])
    rows = [[*key, *counts.values()] for key, counts in sorted(groups.items())]
    yield experiment.table(["circuits", "model", *groups["total", "all"]], rows)
    if behind:
        yield experiment.table(["behind", "model", "known bound", "size", "bound", "found"], behind)


def published(results: list[Record]) -> Iterator[str]:
    rows = []
    for source in dict.fromkeys(row["source"] for row in results):
        own = [row for row in results if row["source"] == source]
        free = [row for row in own if not any(c is not None for c in constants(row["circuit"]))]
        for label, some in ("all", own), ("no constants", free):
            met = sum(row["found"] <= int(row["size"]) for row in some)
            proved = sum(row["minimal"] for row in some)
            sizes = [sum(int(row[key]) for row in some) for key in ("size", "found")]
            rows.append([source.split(",")[0], label, len(some), met, proved, *sizes])
    headings = ["source", "circuits", "rows", "met or beaten", "proved", "published", "vectors"]
    yield experiment.table(headings, rows)


def constants(circuit: str) -> tuple[int | None, ...]:
    return tuple(revsat.load(path_of(circuit)).constants)


def constraints(results: list[Record]) -> Iterator[str]:
    rows = []
    for masked, label in (False, "constants held"), (True, "garbage ignored too"):
        own = [row for row in results if row["ignore_garbage"] == masked]
        totals = [sum(row[key] for row in own) for key in ("unclassified", "minimal", "found")]
        rows.append([label, len(own), *totals])
    yield experiment.table(
        ["stuck-at", "circuits", "faults unclassified", "proved", "vectors"], rows
    )


def jobs_of(part: str) -> list[tuple[Record, Record]]:
    """The row of the table, and the job that answers it."""
    if part != "constraints":
        held = {"yes": {"hold_constants": True}}
        return [
            (
                row,
                {"circuit": row["circuit"], "model": row["model"]}
                | held.get(row.get("constants_held", ""), {}),
            )
            for row in rows_of(part)
        ]
    return [
        (
            {},
            {
                "circuit": row["circuit"],
                "model": "stuck-at",
                "hold_constants": True,
                "ignore_garbage": masked,
            },
        )
        for masked, most in ((False, HELD_GATES), (True, MASKED_GATES))
        for row in rows_of("best-known")
        if row["model"] == "stuck-at" and int(row["gates"]) <= most
        if (corpus() / "revlib" / row["circuit"]).exists()
    ]


def contradicts(row: Record) -> bool:
    least = int(row["size"] if row.get("claimed_minimal") == "yes" else row.get("lower_bound", 0))
    most = int(row["size"] if "size" in row else row["found"])
    return not row["complete"] or row["found"] < least or row["bound"] > most


def main() -> int:
    parser = experiment.parser(__doc__, quick="every fortieth row")
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="PART")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument(
        "--level", action="store_true", help="end a run once it is level with its best-known row"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join(PARTS)}")
    settings, status = {"time_limit": options.time_limit, "seed": options.seed}, 0
    if not options.quick:
        warm_up()
    for part, report in zip(PARTS, (best_known, published, constraints), strict=True):
        if part in options.parts:
            pairs = jobs_of(part)[:: 40 if options.quick else 1]
            pairs = [(row, job) for row, job in pairs if is_here(job["circuit"])]
            jobs = [job | settings for _, job in pairs]
            if options.level and part == "best-known":
                for (row, _), job in zip(pairs, jobs, strict=True):
                    job["goal"] = [int(row["size"]), int(row["lower_bound"])]
            done = experiment.measured(options.results / "reference.jsonl", jobs, measure)
            results = [row | result for (row, _), result in zip(pairs, done, strict=True)]
            print(*report(results), sep="\n\n", end="\n\n")
            for row in filter(contradicts, results):
                print(f"CONTRADICTION: {row}")
                status = 1
    return status


if __name__ == "__main__":
    experiment.run(main)
