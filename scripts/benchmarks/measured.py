"""Missing gates in kickmix arithmetic: our vectors and shots beside 9,024 random shots.

    python -m scripts.benchmarks.measured [--quick] [--deletions N] [--confidence P] [NAME...]

Each row of reference/measured.tsv must get a complete set, with the table's dead gates, or the
status is 1. modmul256 runs only if it is named: it is built first, and takes two minutes.
The multipliers of 64 and 256 bits get 120 seconds, and the others the default limit.

"Misses" counts the Toffoli gates that no vector can fire, though they are not proved dead. Seconds
and memory are those of the whole command, and memory is that of its largest process.
"""

import json
import os
import random
import subprocess
import sys
import time
from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import revsat
from revsat.circuit import MeasuredCircuit
from revsat.formats import read_text
from scripts.common.experiment import Record, corpus, parser, progress, rows_of, run, table

SHOTS = 9024
LARGE = {"circuit": "modmul256.kmx", "below": "2**256-2**32-977", "dead": None}
LONG = {"modmul64.kmx": 120, "modmul256.kmx": 120}
HEADINGS = ["circuit", "Toffolis", "dead", "vectors", "bound", "shots", "misses", "s", "MiB"]
HEADINGS += ["random misses", "s", "MiB"]


def command(*arguments: object) -> Record:
    """What `revsat` prints, with what it cost."""
    words, begun = (
        [sys.executable, "-m", "revsat", *map(str, arguments), "--json"],
        time.monotonic(),
    )
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        assert process.stdout
        printed, usage = process.stdout.read(), os.wait4(process.pid, 0)[2]
    if not printed:
        raise revsat.InputError(f"revsat {arguments[0]} failed")
    megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    found: Record = json.loads(printed)
    return found | {"cost": [f"{time.monotonic() - begun:.1f}", f"{megabytes:,}"]}


def unnoticed(path: Path, circuit: MeasuredCircuit, result: Record, lines: list[int]) -> str:
    from scripts.common.mutants import cases_of, survivors

    cases = cases_of(circuit, result["vectors"], result["shots"])
    return f"{len(survivors(read_text(path), cases, lines)):,} of {len(lines):,}"


def compared(path: Path, row: Record, given: Namespace) -> tuple[list[object], bool]:
    """The line of the table, and whether it is as the reference has it."""
    circuit = revsat.load(path)
    assert isinstance(circuit, MeasuredCircuit)
    options: list[object] = [path, "-m", "missing-gate", "--seed", given.seed]
    options += ["--confidence", given.confidence]
    for name in circuit.registers if row["below"] != "-" else ():
        options += ["--assume", f"{name} < {row['below']}"]
    ours = command("minimize", *options, "-t", LONG.get(row["circuit"], 10))
    drawn = command("check", *options, "--random", SHOTS)
    toffolis = circuit.lines[circuit.positions(lambda gate: gate.is_toffoli)].tolist()
    dead = {gate["line"] for each in (ours, drawn) for gate in each["dead_gates"]}
    live = [line for line in toffolis if line not in dead]
    misses = [
        each["undetected_toffolis"] + each["dead_toffolis"] - len(toffolis) + len(live)
        for each in (ours, drawn)
    ]
    sizes = len(ours["vectors"]), ours["lower_bound"], sum(ours["shots"])
    figures = len(toffolis), len(toffolis) - len(live), *sizes, misses[0]
    line: list[object] = [Path(row["circuit"]).stem, *(f"{figure:,}" for figure in figures)]
    line += [*ours["cost"], f"{misses[1]:,}", *drawn["cost"]]
    if given.deletions:
        lines = random.Random(given.seed).sample(live, min(given.deletions, len(live)))
        line += [unnoticed(path, circuit, each, lines) for each in (ours, drawn)]
    if not ours["complete"]:
        print(f"{path.name}: {len(ours['undetected']):,} of {ours['faults']:,} faults undecided")
    if row["dead"] is None:
        return line, ours["fault_coverage"] >= 0.99 and not ours["unclean"]
    as_listed = len(ours["untestable"]) == int(row["dead"])
    return line, ours["complete"] and as_listed and not ours["unclean"]


def main() -> int:
    arguments = parser(__doc__, "only the first three circuits", resumes=False)
    arguments.add_argument("names", nargs="*", metavar="NAME", help="such as modadd256")
    arguments.add_argument(
        "--deletions",
        type=int,
        default=0,
        metavar="N",
        help="also delete up to N live Toffoli gates in turn, in the kickmix simulator",
    )
    arguments.add_argument("--confidence", default="0.99", metavar="P", help="default 0.99")
    options = arguments.parse_args()
    if not (folder := corpus()):
        raise revsat.InputError("REVSAT_CORPUS must name the folder of public circuits")
    rows = {Path(row["circuit"]).stem: row for row in [*rows_of("measured"), LARGE]}
    for name in set(options.names) - set(rows):
        raise revsat.InputError(f"unknown circuit {name}; choose from {', '.join(rows)}")
    folder, lines, status = folder.parent / "measured", [], 0
    for name in progress(options.names or [*rows][: 3 if options.quick else -1], "circuits"):
        with TemporaryDirectory() as scratch:
            if not (path := next((folder / "kickmix").glob(f"{name}.kmx*"), None)):
                subprocess.run(
                    [sys.executable, folder / "arithmetic.py", scratch, name], check=True
                )
                path = Path(scratch, f"{name}.kmx")
            line, right = compared(path, rows[name], options)
        lines.append(line)
        if not right:
            print(f"{name}: MISSED")
            status = 1
    print(table(HEADINGS + ["unnoticed", "random unnoticed"] * bool(options.deletions), lines))
    return status


if __name__ == "__main__":
    run(main)
