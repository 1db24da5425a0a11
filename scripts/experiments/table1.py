"""The paper's Table 1: minimal stuck-at sets of an optimal circuit of every three-wire function.

Each circuit is solved by both SAT and ILP, and the status is 1 unless they agree. The table depends
on which optimal circuits are picked, so each entry comes with its range over all of them.

    python -m scripts.experiments.table1 --quick
"""

from collections import Counter
from collections.abc import Sequence

import revsat
from revsat.formats import save
from scripts.common import experiment
from scripts.common.experiment import Record
from scripts.experiments import three_wires

METHODS = ("sat", "ilp")
SIZES = (2, 3, 4)
QUICK_LENGTH = 3


def minima(cascade: Sequence[int]) -> Record:
    """The size that each method proves minimal, or None."""
    circuit = three_wires.circuit_of(tuple(cascade))
    results = {method: revsat.minimize(circuit, method=method, jobs=1) for method in METHODS}
    return {m: len(result.vectors) if result.minimal else None for m, result in results.items()}


def ranges() -> dict[tuple[int, int], tuple[int, int]]:
    """By length and size, how many functions must have that minimum, and how many may."""
    must: Counter[tuple[int, int]] = Counter()
    may: Counter[tuple[int, int]] = Counter()
    for length, sizes in three_wires.possible_minima():
        for size in sizes:
            must[length, size] += len(sizes) == 1
            may[length, size] += 1
    return {entry: (must[entry], may[entry]) for entry in may}


def report(records: Sequence[Record]) -> str:
    functions = Counter(len(record["cascade"]) for record in records)
    counts = Counter((len(record["cascade"]), record["sat"]) for record in records)
    possible = ranges()

    def entry(length: int, size: int) -> str:
        least, most = possible.get((length, size), (0, 0))
        return f"{counts[length, size]}" + (f" ({least}–{most})" if least < most else "")

    rows = [[n, functions[n], *(entry(n, size) for size in SIZES)] for n in sorted(functions)]
    return experiment.table(["Length", "Functions", *(f"Size {size}" for size in SIZES)], rows)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = experiment.parser(__doc__, quick=f"only the functions of up to {QUICK_LENGTH} gates")
    options = parser.parse_args(arguments)
    cascades = three_wires.optimal_cascades(options.seed)
    jobs = [{"cascade": c} for c in cascades if not options.quick or len(c) <= QUICK_LENGTH]
    hardest = three_wires.needing_five()
    *records, five = experiment.measured(
        options.results / "table1.jsonl", [*jobs, {"cascade": hardest}], minima
    )
    path = options.results / "needs-five.real"
    save(three_wires.circuit_of(hardest), path)

    disputed = [r for r in (*records, five) if r["sat"] is None or r["sat"] != r["ilp"]]
    print(report(records), end="\n\n")
    print(f"SAT and ILP differ on {len(disputed)} of {len(records) + 1:,} circuits.")
    print(f"{path} has {len(hardest)} gates and needs {five['sat']} vectors.")
    for record in disputed:
        print(record)
    return 1 if disputed else 0


if __name__ == "__main__":
    experiment.run(main)
