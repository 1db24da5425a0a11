"""Time and peak memory of loading random circuits, in each format, at two sizes.

    python -m scripts.benchmarks.loading [--gates 1000000]
    python -m scripts.benchmarks.loading --against hwb9_119.qasm.gz

The targets: a million gates from .real or .tfc in 10 seconds and 500 MiB, and ten times the gates
at no more than twelve times the cost in every format. `clifford` is OpenQASM with each Toffoli
gate in 15 Clifford+T gates. A file given with --against, in such gates, should take at most twice
the time of its classical twin, which has an x for each gate on one wire. The status is 1 if a
target is missed. Times are processor time, so that other jobs on the machine count for little.
"""

import argparse
import re
import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path

from revsat.circuit import random_circuit
from revsat.errors import Note
from revsat.formats import as_circuit, read_text, save, write_text

FORMATS = ("real", "tfc", "qc", "qasm2", "qasm3", "clifford")
WIRES = 1600  # so wide that lines hardly ever repeat, which is the worst case for the readers
SECONDS, MEBIBYTES, GROWTH = 10, 500, 12
SLOWDOWN = 2
TOFFOLI = (
    "h c; cx b,c; tdg c; cx a,c; t c; cx b,c; tdg c; cx a,c; t b; t c; h c; "
    "cx a,b; t a; tdg b; cx a,b"
)


def clifford(gates: int) -> Iterator[str]:
    """So many statements: those of a random circuit, and then NOT gates to make up the number."""
    for gate in random_circuit(WIRES, gates // 15).gates:
        names = dict(zip("abc", (f"q[{wire}]" for wire in gate.wires), strict=False))
        for statement in {1: "x a", 2: "cx a,b", 3: TOFFOLI}[len(names)].split("; "):
            name, operands = statement.split()
            yield f"{name} {','.join(names[pin] for pin in operands.split(','))};"
    while True:
        yield "x q[0];"


def write(folder: Path, sizes: tuple[int, int]) -> None:
    for gates in sizes:
        circuit = random_circuit(WIRES, gates)
        for format in FORMATS[:-1]:
            save(circuit, folder / f"{gates}.{format}")
        lines = [f"qreg q[{WIRES}];", *islice(clifford(gates), gates)]
        (folder / f"{gates}.clifford").write_text("\n".join(lines))


def measure(path: Path) -> tuple[float, float]:
    warnings.simplefilter("ignore", Note)
    start = time.process_time()
    circuit = as_circuit(path)
    seconds = time.process_time() - start
    assert not path.stem.isdigit() or len((circuit.written or circuit).gates) == int(path.stem)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def against_twin(pool: ProcessPoolExecutor, path: Path, folder: Path, repeats: int) -> int:
    twin = folder / f"twin{''.join(path.suffixes)}"
    write_text(twin, re.sub(r"(?m)^(h|[st](dg)?) ", "x ", read_text(path)))
    runs = [list(pool.map(measure, [path, twin])) for _ in range(repeats)]
    quantum, classical = map(min, zip(*runs, strict=True))
    for name, (seconds, peak) in ((path.name, quantum), ("its classical twin", classical)):
        print(f"{name:<24}{seconds:6.2f} s{peak:5.0f} MiB")
    ratio = quantum[0] / classical[0]
    print(f"{ratio:.2f} times the time{'  MISSED' if ratio > SLOWDOWN else ''}")
    return int(ratio > SLOWDOWN)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--gates", type=int, default=1_000_000, help="the larger size")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the best of")
    parser.add_argument("--against", type=Path, help="OpenQASM in Clifford+T, a gate a line")
    options = parser.parse_args()
    sizes = options.gates // 10, options.gates
    missed = False
    # Each job gets a fresh process, so that each peak is its own.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        if options.against:
            return against_twin(pool, options.against, Path(folder), options.repeats)
        pool.submit(write, Path(folder), sizes).result()
        print(f"{'format':<10}{sizes[0]:>12,} gates{sizes[1]:>14,} gates{'growth':>10}")
        for format in FORMATS:
            paths = [Path(folder, f"{gates}.{format}") for gates in sizes]
            runs = [list(pool.map(measure, paths)) for _ in range(options.repeats)]
            small, large = map(min, zip(*runs, strict=True))
            growth = max(large[0] / small[0], large[1] / small[1])
            too_dear = format in ("real", "tfc") and (large[0] > SECONDS or large[1] > MEBIBYTES)
            verdict = "  MISSED" if growth > GROWTH or too_dear else ""
            costs = "".join(f"{seconds:9.2f} s{peak:5.0f} MiB" for seconds, peak in (small, large))
            print(f"{format:<8}{costs}{growth:10.1f}{verdict}", flush=True)
            missed |= bool(verdict)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
