"""Minimize each circuit, certify each result that is proved minimal, and verify it from its file.

    python -m scripts.benchmarks.certificates [FOLDER...] [--gates 1000] [--model stuck-at]

Without a folder it takes the one that REVSAT_CORPUS names. It prints a row for each circuit and
then the totals. The status is 1 if a minimal result does not verify as minimal. Times are processor
time, so that other jobs on the machine count for little.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from revsat.api.certify import certify
from revsat.api.minimize import minimize
from revsat.api.result import Result
from revsat.api.verify import verify
from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.formats import is_circuit_file, load
from scripts.common import experiment


@dataclass(frozen=True)
class Row:
    name: str
    kind: str
    verified: bool
    certifying: float
    verifying: float
    kilobytes: float


def circuits(folders: list[Path], gates: int) -> Iterator[tuple[str, Circuit]]:
    for path in sorted(path for folder in folders for path in folder.rglob("*")):
        if path.is_file() and is_circuit_file(path):
            try:
                circuit = load(path)
            except InputError as error:
                print(f"skipped: {error}", file=sys.stderr)
                continue
            if len(circuit.gates) <= gates:
                yield path.name, circuit


def measure(name: str, result: Result, time_limit: float) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        begun = time.process_time()
        certificate = certify(result, time_limit=time_limit)
        certificate.save(path)
        saved = time.process_time()
        verified = verify(result.circuit, path).minimal
        seconds = saved - begun, time.process_time() - saved
        return Row(name, certificate.proof.kind, verified, *seconds, path.stat().st_size / 1000)


def summary(rows: list[Row], total: int) -> Iterator[str]:
    verified = sum(row.verified for row in rows)
    yield f"{total} circuits, {len(rows)} proved minimal, {verified} verified as minimal"
    for kind in sorted({row.kind for row in rows}):
        yield f"{kind}: {sum(row.kind == kind for row in rows)}"
    for column in ("certifying", "verifying", "kilobytes") if rows else ():
        values = [getattr(row, column) for row in rows]
        yield (
            f"{column}: {sum(values):.1f} in all, median {statistics.median(values):.3f}, "
            f"most {max(values):.1f} ({rows[values.index(max(values))].name})"
        )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = experiment.parser(__doc__, resumes=False)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--gates", type=int, default=1000, help="skip circuits with more")
    parser.add_argument("--model", default="stuck-at")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds to minimize")
    parser.add_argument("--certify-limit", type=float, default=60, help="seconds to certify")
    options = parser.parse_args(arguments)
    folders = options.folders or [experiment.corpus()]
    if None in folders:
        parser.error("name a folder, or set REVSAT_CORPUS to the folder of public circuits")
    rows, total = [], 0
    print("circuit\tsize\tlower_bound\tproof\tverified\tcertifying\tverifying\tkilobytes")
    for name, circuit in circuits(folders, options.gates):
        result = minimize(
            circuit, options.model, time_limit=options.time_limit, seed=options.seed, jobs=1
        )
        total += 1
        cells = [name, len(result.vectors), result.lower_bound]
        if result.minimal:
            rows.append(row := measure(name, result, options.certify_limit))
            figures = row.certifying, row.verifying, row.kilobytes
            cells += [row.kind, row.verified, *(f"{figure:.2f}" for figure in figures)]
        print(*cells, sep="\t", flush=True)
    if not total:
        parser.error(f"the folders hold no circuit of up to {options.gates} gates")
    for line in summary(rows, total):
        print(f"# {line}")
    return int(not all(row.verified for row in rows))


if __name__ == "__main__":
    experiment.run(main)
