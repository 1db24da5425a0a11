"""The paper's figures: size and time against length, for random NCT circuits under both models.

It measures decomposition before and after compaction, the method auto, and Atalanta if that is on
the PATH. It prints the means and plots them. `--circuits 150` is the paper's sample.

    python -m scripts.experiments.figures --quick
"""

import argparse
import importlib.util
import resource
import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import fmean

import revsat
from revsat.circuit import Circuit, random_circuit
from revsat.engines.paper.decomposition import decompose
from revsat.errors import missing_extra
from scripts.common import experiment, peers
from scripts.common.experiment import Record

MODELS = ("stuck-at", "cell")
WIDTHS = (8, 16, 24, 32)
LENGTHS = (50, 100, 200, 400, 800, 1600)
QUICK = {"widths": (8, 16), "lengths": (10, 20)}
COMPACTION_SECONDS = 20

# The columns of the printed tables. Each is the mean of one field of the records.
COLUMNS = {
    "bound": "Paper's bound",
    "decomposed": "Decomposed",
    "compacted": "Compacted",
    "compacted seconds": "CPU s",
    "auto": "Auto",
    "lower bound": "Lower bound",
    "atalanta": "Atalanta",
    "atalanta zeros": "With zeros",
}


def cpu_seconds() -> float:
    """So far, with those of the solvers' processes. Other jobs on the machine do not add to it."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def measure(
    model: str, wires: int, gates: int, seed: int, time_limit: float, with_atalanta: bool
) -> Record:
    """Sizes and CPU seconds for one circuit."""
    circuit = random_circuit(wires, gates, seed)
    started = cpu_seconds()
    decomposed = decompose(circuit, model, seed=seed)
    halfway = cpu_seconds()
    compacted = revsat.compact(circuit, decomposed, model, time_limit=COMPACTION_SECONDS)
    finished = cpu_seconds()
    auto = revsat.minimize(circuit, model, time_limit=time_limit, seed=seed, jobs=1)
    return {
        "auto seconds": cpu_seconds() - finished,
        "decomposed seconds": halfway - started,
        "compacted seconds": finished - started,
        "bound": revsat.info(circuit).bounds[model]["iterated" if model == "cell" else "c"],
        "decomposed": len(decomposed),
        "compacted": len(compacted.vectors),
        "compacted exactly": compacted.smallest_subset,
        "auto": len(auto.vectors),
        "lower bound": auto.lower_bound,
        **(measure_atalanta(circuit, seed) if with_atalanta else {}),
    }


def measure_atalanta(circuit: Circuit, seed: int) -> Record:
    record: Record = {}
    for name, fill in (("atalanta", "R"), ("atalanta zeros", "0")):
        answer = peers.atalanta(circuit, seed, fill)
        record[name] = len(answer.vectors)
        record[f"{name} seconds"] = answer.cpu_seconds
        record[f"{name} complete"] = revsat.check(circuit, answer.vectors).complete
    return record


def means(records: Sequence[Record]) -> list[Record]:
    """One record for each width and length, among those of one model."""
    points = defaultdict(list)
    for record in records:
        points[record["wires"], record["gates"]].append(record)
    return [
        {field: fmean(each[field] for each in point) for field in point[0] if field != "model"}
        for _, point in sorted(points.items())
    ]


def report(records: Sequence[Record]) -> str:
    """The means, and the figures that the paper's claims are about."""
    fields = [field for field in COLUMNS if field in records[0]]
    rows = [
        [f"{point['wires']:.0f}", f"{point['gates']:,.0f}", *(f"{point[f]:.1f}" for f in fields)]
        for point in means(records)
    ]
    lines = [experiment.table(["Wires", "Gates", *map(COLUMNS.get, fields)], rows), ""]
    exact = sum(record["compacted exactly"] for record in records)
    lines.append(f"Compaction proved its subset smallest for {exact} of {len(records)} circuits.")
    for least in (0, 800):
        if saved := [r["decomposed"] - r["compacted"] for r in records if r["gates"] >= least]:
            which = f"those of {least} gates or more" if least else "all"
            lines.append(f"Compaction saves {fmean(saved):.2f} vectors a circuit over {which}.")
    for name in ("compacted", "auto", "atalanta", "atalanta zeros"):
        if name in fields:
            lines.append(_summary(records, name))
    return "\n".join(lines)


def _summary(records: Sequence[Record], name: str) -> str:
    share = sum(r[name] for r in records) / sum(r["compacted"] for r in records)
    over = sum(r[name] > r["bound"] for r in records)
    incomplete = sum(not r.get(f"{name} complete", True) for r in records)
    return (
        f"{COLUMNS[name]}: {share:.2f} times the compacted size; of {len(records)} sets, "
        f"{over} over the paper's bound and {incomplete} incomplete."
    )


def parsed(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = experiment.parser(__doc__, quick="one short circuit a point, on 8 and 16 wires")
    parser.add_argument("--circuits", type=int, metavar="N", help="for each point (default 5)")
    parser.add_argument(
        "--time-limit", type=float, default=2.0, metavar="SECONDS", help="for auto (default 2)"
    )
    parser.add_argument(
        "--plots", type=Path, metavar="FOLDER", help="for the plots (default: beside the results)"
    )
    options = parser.parse_args(arguments)
    if options.circuits is None:
        options.circuits = 1 if options.quick else 5
    if options.circuits < 1:
        parser.error(f"--circuits must be 1 or more, not {options.circuits}")
    return options


def main(arguments: Sequence[str] | None = None) -> int:
    options = parsed(arguments)
    if importlib.util.find_spec("matplotlib") is None:
        raise missing_extra("matplotlib", "experiments")
    from scripts.experiments import plots

    atalanta = peers.available("atalanta")
    if not atalanta:
        print("Skipping atalanta: it is not on the PATH.", file=sys.stderr)
    widths, lengths = (QUICK["widths"], QUICK["lengths"]) if options.quick else (WIDTHS, LENGTHS)
    # The seed of a circuit includes its length, or a short one would begin each longer one.
    jobs = [
        {
            "model": model,
            "wires": wires,
            "gates": gates,
            "seed": (abs(options.seed) * 10**6 + number) * 10**4 + gates,
            "time_limit": options.time_limit,
            "with_atalanta": atalanta and model == "stuck-at",
        }
        for number, model, wires, gates in product(range(options.circuits), MODELS, widths, lengths)
    ]
    for model in MODELS:  # loading solvers and compiled kernels is charged to no circuit
        revsat.minimize(random_circuit(16, 200), model, time_limit=options.time_limit, jobs=1)
    records = experiment.measured(options.results / "figures.jsonl", jobs, measure)

    folder = options.plots or options.results
    folder.mkdir(parents=True, exist_ok=True)
    sample = f"mean of {options.circuits} circuits a point; auto has {options.time_limit:g} s"
    for model in MODELS:
        own = [record for record in records if record["model"] == model]
        path = folder / f"experiments-{model}.svg"
        plots.plot(means(own), model, f"{model.capitalize()} faults: {sample}", path)
        print(f"{model} ({sample}; plotted in {path})\n\n{report(own)}\n")
    return 0


if __name__ == "__main__":
    experiment.run(main)
