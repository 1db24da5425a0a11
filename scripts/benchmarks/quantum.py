"""Missing-quantum-gate faults on every circuit of reference/quantum.tsv.

    python -m scripts.benchmarks.quantum [--quick]

Where the table gives the untestable gates, the minimum and the lowest chance, they must be met, and
the minimum proved. Every other circuit that loads must get a complete set. The status is 1 if not.
Times are processor time of this process, and include the loading.
"""

import time

import revsat
from revsat.engines.shots.tables import quantum_faults
from revsat.faults.models.by_name import QUANTUM
from revsat.faults.problem import Problem
from revsat.formats import as_circuit
from scripts.common.experiment import corpus, parser, progress, rows_of, run, table

HEADINGS = [
    "circuit",
    "gates",
    "untestable",
    "vectors",
    "bound",
    "shots",
    "chance",
    "seconds",
    "verdict",
]


def verdict(row: dict[str, str], result: revsat.Result, chance: str) -> str:
    if row["expect"] == "refuse" or not result.complete:
        return "MISSED"
    if row["minimum"] == "-":
        return "minimal" if result.minimal else "bounded"
    found = len(result.untestable), len(result.vectors), chance, result.minimal
    wanted = int(row["untestable"]), int(row["minimum"]), row["chance"], True
    return "as the table" if found == wanted else "MISSED"


def main() -> int:
    arguments = parser(__doc__, "only the first four circuits", resumes=False)
    arguments.add_argument("--jobs", type=int, help="cores for each run (default all)")
    options = arguments.parse_args()
    if not (folder := corpus()):
        raise revsat.InputError("REVSAT_CORPUS must name the folder of public circuits")
    rows = rows_of("quantum")
    lines: list[list[object]] = []
    for row in progress(rows[:4] if options.quick else rows, "circuits"):
        path, begun = folder.parent / row["circuit"], time.process_time()
        try:
            circuit = as_circuit(path)
        except revsat.InputError:
            lines.append(
                [path.name, *"-" * 7, "refused" if "refuse" in row["expect"] else "MISSED"]
            )
            continue
        result = revsat.minimize(circuit, QUANTUM, seed=options.seed, jobs=options.jobs)
        seconds = f"{time.process_time() - begun:.2f}"
        best = quantum_faults(Problem(circuit, QUANTUM)).best
        chance = f"{best[best > 0].min():.3f}"
        sizes = len(result.untestable), len(result.vectors), result.lower_bound
        figures = result.faults, *sizes, sum(result.shots or ()), chance, seconds
        lines.append([path.name, *figures, verdict(row, result, chance)])
    print(table(HEADINGS, lines))
    return int(any(line[-1] == "MISSED" for line in lines))


if __name__ == "__main__":
    run(main)
