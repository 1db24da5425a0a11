"""How revsat's costs grow: with start-up, with the number of gates, and with cores.

    python -m scripts.benchmarks.scaling

Each figure comes with what it is compared to, from the same run. Times are by the clock.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import revsat
from revsat.engines.sets import netlist_search
from revsat.formats.circuits.loading import as_circuit
from revsat.logic.bits import Bits
from revsat.portfolio import selection
from scripts.benchmarks.side_by_side import default_circuits, fresh, peak_memory, timed
from scripts.common import experiment, peers
from scripts.common.kernels import warm_up

Row = tuple[str, str]


def start_up(circuit: Path, repeats: int) -> Iterator[Row]:
    commands = (
        ["-m", "revsat", "minimize", str(circuit)],
        ["-c", "import typer, numpy, pysat.solvers"],
    )
    seconds: list[list[float]] = [[], []]
    for _ in range(repeats):
        for command, times in zip(commands, seconds, strict=True):
            started = time.monotonic()
            subprocess.run([sys.executable, *command], capture_output=True, check=True)
            times.append(time.monotonic() - started)
    whole, imports = map(statistics.median, seconds)
    yield (
        f"The whole command on {circuit.name}",
        f"{whole:.2f} s, {whole / imports:.2f} times the imports",
    )


def warm_race(path: Path) -> Iterator[Row]:
    circuit = as_circuit(path)
    warm_up()
    runs = [timed(circuit, time_limit=1, seed=seed)[1] for seed in range(9)]
    for size in 11, 7:
        times = [
            min((t for n, t in run.items() if n <= size), default=float("inf")) for run in runs
        ]
        yield f"{path.stem}, warm: at most {size} vectors", f"{statistics.median(times):.3f} s"
    if peers.available("atalanta"):
        answers = [peers.atalanta(circuit, seed) for seed in range(9)]
        size = statistics.median_low(len(answer.vectors) for answer in answers)
        seconds = statistics.median(answer.seconds for answer in answers)
        yield f"{path.stem}, Atalanta: {size} vectors", f"{seconds:.3f} s"


def from_file(path: Path, time_limit: float) -> tuple[int, int, float, int]:
    started = time.monotonic()
    with peak_memory() as peak:
        result = revsat.minimize(path, time_limit=time_limit)
    return len(result.vectors), result.lower_bound, time.monotonic() - started, peak[0]


def growth(folder: Path, gates: int) -> Iterator[Row]:
    for count, time_limit in (gates // 10, 0), (gates, 0), (gates, 10):
        path = folder / f"{count}.real"
        if not path.exists():
            revsat.save(revsat.random_circuit(64, count), path)
        size, bound, seconds, peak = fresh(from_file, path, time_limit)
        goal = "the result" if time_limit else "the first set"
        figures = f"{size} vectors, bound {bound}, {seconds:.1f} s, {peak} MiB"
        yield f"Random 64 x {count:,}, from the file to {goal}", figures


def steps_taken(path: Path, jobs: int, seconds: float) -> int:
    walkers = []

    class Counted(netlist_search.NetlistWalker):
        def start_from(self, vectors: Bits) -> None:
            walkers.append(self)
            super().start_from(vectors)

    circuit = as_circuit(path)
    selection._deep = lambda task: False  # the deep greedy would take a share of the cores
    revsat.minimize(circuit, method="search", time_limit=seconds)
    netlist_search.NetlistWalker = Counted  # type: ignore[misc]
    revsat.minimize(circuit, method="search", jobs=jobs, time_limit=seconds)
    return sum(walker.steps for walker in set(walkers))


def cores(path: Path, seconds: float) -> Iterator[Row]:
    one, two = (fresh(steps_taken, path, jobs, seconds) for jobs in (1, 2))
    figures = f"{one / seconds:,.0f} on one core, {two / one:.2f} times that on two"
    yield f"{path.stem}, local search alone, steps a second", figures


def main() -> int:
    parser = experiment.parser(__doc__, quick="small circuits, and few repeats", resumes=False)
    example = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"
    parser.add_argument("--small", type=Path, default=example, help="the circuit for start-up")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        long = default_circuits(Path(folder), quick=False)[-1]
        rows = [
            *start_up(options.small, 3 if options.quick else 21),
            *warm_race(long),
            *cores(long, 1 if options.quick else 5),
            *growth(Path(folder), 10_000 if options.quick else 1_000_000),
        ]
    print(experiment.table(["Work", "Measured"], rows))
    return 0


if __name__ == "__main__":
    experiment.run(main)
