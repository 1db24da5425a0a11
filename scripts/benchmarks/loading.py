"""Time and peak memory of loading random circuits, in each format, at two sizes.

    python -m scripts.benchmarks.loading [--gates 1000000]

The targets: a million gates from .real or .tfc in 10 seconds and 500 MiB, and ten times the gates
at no more than twelve times the cost in every format. The status is 1 if one is missed. Times are
processor time, so that other jobs on the machine count for little.
"""

import argparse
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from revsat.circuit import random_circuit
from revsat.formats import load, save

FORMATS = ("real", "tfc", "qc", "qasm2", "qasm3")
WIRES = 1600  # so wide that lines hardly ever repeat, which is the worst case for the readers
SECONDS, MEBIBYTES, GROWTH = 10, 500, 12


def write(folder: Path, sizes: tuple[int, int]) -> None:
    for gates in sizes:
        circuit = random_circuit(WIRES, gates)
        for format in FORMATS:
            save(circuit, folder / f"{gates}.{format}")


def measure(path: Path) -> tuple[float, float]:
    start = time.process_time()
    circuit = load(path)
    seconds = time.process_time() - start
    assert len(circuit.gates) == int(path.stem)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--gates", type=int, default=1_000_000, help="the larger size")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the best of")
    options = parser.parse_args()
    sizes = options.gates // 10, options.gates
    missed = False
    # Each job gets a fresh process, so that each peak is its own.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        pool.submit(write, Path(folder), sizes).result()
        print(f"{'format':<8}{sizes[0]:>12,} gates{sizes[1]:>14,} gates{'growth':>10}")
        for format in FORMATS:
            paths = [Path(folder, f"{gates}.{format}") for gates in sizes]
            runs = [list(pool.map(measure, paths)) for _ in range(options.repeats)]
            small, large = map(min, zip(*runs, strict=True))
            growth = max(large[0] / small[0], large[1] / small[1])
            too_dear = format in ("real", "tfc") and (large[0] > SECONDS or large[1] > MEBIBYTES)
            verdict = "  MISSED" if growth > GROWTH or too_dear else ""
            costs = "".join(f"{seconds:9.2f} s{peak:5.0f} MiB" for seconds, peak in (small, large))
            print(f"{format:<6}{costs}{growth:10.1f}{verdict}", flush=True)
            missed |= bool(verdict)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
