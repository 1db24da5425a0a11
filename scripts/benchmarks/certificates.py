"""Minimize each circuit, certify each complete result, and verify it from its file.

    python -m scripts.benchmarks.certificates [FOLDER...] [--gates 1000] [--model stuck-at]
    python -m scripts.benchmarks.certificates --table as-built|hard|locating|quantum

Without a folder it takes the one that REVSAT_CORPUS names, and `--table` takes the rows of a
reference table. It prints a row for each run and then the totals. The status is 1 if a
complete result does not verify with all of its bound. Times are processor time, so that other jobs
on the machine count for little.
"""

import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from revsat.api.certify import certify
from revsat.api.minimize import minimize
from revsat.api.results.result import Result
from revsat.api.verify import verify
from revsat.errors import InputError
from revsat.formats import is_circuit_file, load
from scripts.benchmarks import reference
from scripts.common import experiment

Run: TypeAlias = tuple[Path, dict[str, Any]]
"""A circuit, and options of `minimize`."""


@dataclass(frozen=True)
class Row:
    name: str
    kind: str
    verified: int | None
    certifying: float
    verifying: float
    kilobytes: float


def runs_in(folders: list[Path], model: str) -> Iterator[Run]:
    paths = sorted(path for folder in folders for path in folder.rglob("*"))
    return ((path, {"model": model}) for path in paths if path.is_file() and is_circuit_file(path))


def runs_of(table: str) -> Iterator[Run]:
    for row in experiment.rows_of(table):
        name = row["circuit"]
        if table in ("as-built", "hard"):
            flags = {"hold_constants": True, "ignore_garbage": row["flags"] == "both"}
            yield reference.path_of(name), flags
        elif table == "locating":
            yield reference.path_of(name), {"model": row["model"], "locate": True}
        else:
            yield reference.corpus().parent / name, {"model": "missing-quantum-gate"}


def measure(name: str, result: Result, time_limit: float) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        begun = time.process_time()
        try:
            certificate = certify(result, time_limit=time_limit)
        except InputError as error:
            print(error, file=sys.stderr)
            return Row(name, "none", None, time.process_time() - begun, 0, 0)
        certificate.save(path)
        saved = time.process_time()
        found = verify(result.circuit, path)
        seconds = saved - begun, time.process_time() - saved
        bound = found.lower_bound if found.valid else None
        return Row(name, certificate.proof.kind, bound, *seconds, path.stat().st_size / 1000)


def summary(rows: list[Row]) -> Iterator[str]:
    for kind, count in sorted(Counter(row.kind for row in rows).items()):
        yield f"{kind}: {count}"
    for column in ("certifying", "verifying", "kilobytes") if rows else ():
        values = [getattr(row, column) for row in rows]
        yield (
            f"{column}: {sum(values):.1f} in all, median {statistics.median(values):.3f}, "
            f"most {max(values):.1f} ({rows[values.index(max(values))].name})"
        )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = experiment.parser(__doc__, resumes=False)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--table", choices=["as-built", "hard", "locating", "quantum"])
    parser.add_argument("--gates", type=int, default=1000, help="skip a folder's longer circuits")
    parser.add_argument("--model", default="stuck-at")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds to minimize")
    parser.add_argument("--certify-limit", type=float, default=60, help="seconds to certify")
    options = parser.parse_args(arguments)
    folders = options.folders or [experiment.corpus()]
    if None in folders:
        parser.error("name a folder, or set REVSAT_CORPUS to the folder of public circuits")
    rows, counts = [], Counter[str]()
    print("circuit\tsize\tlower_bound\tproof\tverified_bound\tcertifying\tverifying\tkilobytes")
    for path, asked in runs_of(options.table) if options.table else runs_in(folders, options.model):
        try:
            circuit = load(path)
        except InputError as error:
            print(f"skipped: {error}", file=sys.stderr)
            continue
        if len(circuit.gates) > options.gates and not options.table:
            continue
        result = minimize(
            circuit, time_limit=options.time_limit, seed=options.seed, jobs=1, **asked
        )
        counts.update({"runs": 1, "complete": result.complete, "minimal": result.minimal})
        cells: list[object] = [path.name, len(result.vectors), result.lower_bound]
        if result.complete:
            rows.append(row := measure(path.name, result, options.certify_limit))
            whole = row.verified == result.lower_bound
            counts["verified with all of their bound"] += whole
            counts["verified as minimal"] += whole and result.minimal
            figures = row.certifying, row.verifying, row.kilobytes
            cells += [row.kind, row.verified, *(f"{figure:.2f}" for figure in figures)]
        print(*cells, sep="\t", flush=True)
    if not counts:
        parser.error(f"the folders hold no circuit of up to {options.gates} gates")
    for line in ", ".join(f"{count} {what}" for what, count in counts.items()), *summary(rows):
        print(f"# {line}")
    return int(counts["verified with all of their bound"] < counts["complete"])


if __name__ == "__main__":
    experiment.run(main)
