"""revsat beside the paper's decomposition, ABC and Atalanta, on stuck-at faults, in one run.

    python -m scripts.benchmarks.side_by_side [CIRCUIT...]

Without circuits it takes the random ones of the corpus if REVSAT_CORPUS is set, and else draws
some. Each run has a fresh process. Times are by the clock and leave out loading the file. Memory
is the peak of the process with its workers, or of the other tool's process, sampled as it runs.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import psutil

import revsat
from revsat.formats.circuits.loading import as_circuit
from scripts.common import experiment, peers
from scripts.common.kernels import warm_up

T = TypeVar("T")
METHODS = {"revsat": "auto", "decomposition": "decompose"}
HEADINGS = ["circuit", "tool", "size", "missed", "bound", "first set, s", "best, s", "MiB"]


def fresh(work: Callable[..., T], *arguments: Any, **options: Any) -> T:
    """The result of work done in a process of its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments, **options).result()


@contextmanager
def peak_memory(own: bool = True) -> Iterator[list[int]]:
    """Gives a list with the most MiB seen in the child processes, and in this one if `own`."""
    peak, done, process = [0], threading.Event(), psutil.Process()

    def sample() -> None:
        while True:
            with suppress(psutil.Error):
                # Until it starts its own program, a child shows the memory of its parent.
                watched = [
                    each for each in process.children() if each.cmdline() != process.cmdline()
                ]
                total = sum(each.memory_info().rss for each in watched + [process] * own)
                peak[0] = max(peak[0], total >> 20)
            if done.wait(0.05):
                return

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield peak
    finally:
        done.set()
        sampler.join()


def timed(circuit: revsat.Circuit, **options: Any) -> tuple[revsat.Result, dict[int, float]]:
    """The result, and when each size was first reached."""
    reached: dict[int, float] = {}
    result = revsat.minimize(circuit, progress=lambda n, _, t: reached.setdefault(n, t), **options)
    reached.setdefault(len(result.vectors), result.seconds)
    return result, reached


def measure(path: Path, tool: str, time_limit: float, seed: int) -> list[object]:
    circuit = as_circuit(path)
    bound: object = "-"
    with peak_memory(own=tool in METHODS) as peak:
        if tool in METHODS:
            result, reached = timed(circuit, method=METHODS[tool], time_limit=time_limit, seed=seed)
            vectors, times = result.vectors, list(reached.values())
            bound = result.lower_bound if tool == "revsat" else "-"
        else:
            started = time.monotonic()
            try:
                answer = getattr(peers, tool)(circuit, timeout=3 * time_limit)
            except revsat.InputError:
                return ["-", "-", "-", "-", f"none in {time.monotonic() - started:.0f}", peak[0]]
            vectors, times = answer.vectors, [answer.seconds]
    missed = len(revsat.check(circuit, vectors).missed)
    return [len(vectors), missed, bound, f"{min(times):.2f}", f"{max(times):.2f}", peak[0] or "-"]


def default_circuits(folder: Path, quick: bool) -> list[Path]:
    corpus = (experiment.corpus() or folder) / "random"
    paths = []
    for wires, gates in [(8, 100)] if quick else [(32, 100), *((n, 1600) for n in (8, 16, 24, 32))]:
        paths.append(corpus / f"nct-{wires}x{gates}.real")
        if not paths[-1].exists():
            paths[-1] = folder / paths[-1].name
            revsat.save(revsat.random_circuit(wires, gates), paths[-1])
    return paths


def main() -> int:
    parser = experiment.parser(__doc__, quick="one small circuit", resumes=False)
    parser.add_argument("circuits", nargs="*", type=Path, metavar="CIRCUIT")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    options = parser.parse_args()
    tools = [*METHODS, *filter(peers.available, peers.PROGRAMS)]
    if not options.quick:
        fresh(warm_up)
    with TemporaryDirectory() as folder:
        paths = options.circuits or default_circuits(Path(folder), options.quick)
        rows = [
            [path.stem, tool, *fresh(measure, path, tool, options.time_limit, options.seed)]
            for path, tool in experiment.progress([(p, t) for p in paths for t in tools], "tools")
        ]
    print(experiment.table(HEADINGS, rows))
    return 0


if __name__ == "__main__":
    experiment.run(main)
