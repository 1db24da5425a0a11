"""Conventional test generators, run on revsat's `.bench` export in a temporary folder.

Their faults are those of the `.flt` export: both values on each input, and on each value that a
gate writes. To detect them all is to detect all the paper's stuck-at faults.
"""

import re
import resource
import shutil
import subprocess
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from revsat.circuit import Circuit
from revsat.errors import InputError, RevsatWarning
from revsat.formats import read_tests, save
from revsat.formats.netlists.primitives import Primitive, primitives

PROGRAMS = {"abc": "berkeley-abc", "atalanta": "atalanta"}


@dataclass(frozen=True)
class Answer:
    """A tool's own account. `missed` counts among the `faults` of the list, if the tool says."""

    vectors: tuple[str, ...]
    responses: tuple[str | None, ...]
    seconds: float
    cpu_seconds: float
    faults: int | None = None
    missed: int | None = None

    @property
    def coverage(self) -> float | None:
        return 1 - self.missed / self.faults if self.faults and self.missed is not None else None


def available(tool: str) -> bool:
    """Whether "abc" or "atalanta" is on the PATH."""
    return shutil.which(PROGRAMS[tool]) is not None


def atalanta(
    circuit: Circuit,
    seed: int = 0,
    fill: str = "R",
    timeout: float = 600,
    *,
    as_built: bool = False,
) -> Answer:
    """Atalanta's set, with don't-cares filled at random, or with `fill` "0" or "1".

    It gives up on hard faults, so the set may be incomplete. `as_built` ties the circuit's
    constants and drops its garbage.
    """
    seeding = ["-s", str(abs(seed) + 1)]  # 0 would seed it from the clock
    with _exported(circuit) as folder:
        inputs = _build_in(circuit, folder) if as_built else []
        options = [f"-{fill}", *seeding, "-f", "c.flt", "-t", "c.test", "c.bench"]
        done = _run("atalanta", options, folder, timeout)
        faults = int(done.after("Number of collapsed faults"))
        missed = round(faults * (1 - float(done.after("Fault coverage")) / 100))
        if as_built:
            rows = re.findall(r"(?m)^ *\d+: *([01]+)", (folder / "c.test").read_text())
            vectors = tuple(_whole(circuit, dict(zip(inputs, row, strict=True))) for row in rows)
            responses: tuple[str | None, ...] = (None,) * len(vectors)
        else:
            tests = read_tests(folder / "c.test", circuit)
            vectors, responses = tests.vectors, tests.responses
    return Answer(vectors, responses, done.seconds, done.cpu_seconds, faults, missed)


def _build_in(circuit: Circuit, folder: Path) -> list[str]:
    """Rewrites the exports, without the logic that no output reads. Returns the inputs left.

    The format has no constants, so they are made from one more input. Behind garbage a fault on
    one pin does not stand for the next, so each pin has a net and faults of its own.
    """
    ends = [[f"{side}{wire}" for wire in range(circuit.width)] for side in "io"]
    gates = [Primitive("not", "untie", ["tie"])]
    gates += [Primitive(kind, f"is{c}", ["tie", "untie"]) for c, kind in enumerate(["and", "or"])]
    tied = {f"i{wire}": c for wire, c in enumerate(circuit.constants) if c is not None}
    gates += [Primitive("buf", net, [f"is{c}"]) for net, c in tied.items()]
    gates += primitives(circuit, *ends, pins=any(circuit.garbage))
    outputs = [net for net, hidden in zip(ends[1], circuit.garbage, strict=True) if not hidden]
    read = set(outputs)
    for gate in reversed(gates):
        read.update(gate.inputs if gate.output in read else ())
    inputs = sorted(read - {gate.output for gate in gates})
    lines = ["# revsat", *(f"INPUT({net})" for net in inputs), *(f"OUTPUT({o})" for o in outputs)]
    for kind, net, operands in gates:
        name = "BUFF" if kind == "buf" else kind.upper()
        lines += [f"{net} = {name}({', '.join(operands)})"] * (net in read)
    sites = [net for net in sorted(read) if re.match(r"[igpo]\d", net)]
    for name, text in ("c.bench", lines), ("c.flt", [f"{n} /{v}" for n in sites for v in "01"]):
        (folder / name).write_text("\n".join(text) + "\n")
    return inputs


def _whole(circuit: Circuit, bits: dict[str, str]) -> str:
    return "".join(bits.get(f"i{w}", str(c or 0)) for w, c in enumerate(circuit.constants))


def abc(circuit: Circuit, timeout: float = 600) -> Answer:
    """ABC's set. It aims at each AND node of its own graph, so it may miss some of our faults."""
    with _exported(circuit) as folder:
        done = _abc(["read_bench c.bench; strash; print_stats"], folder, timeout)
        if done.after("and") == "0":  # it has no faults to aim at, and would never stop
            return Answer((), (), done.seconds, done.cpu_seconds)
        done = _abc(["read_bench c.bench; strash; &get; &fftest -A 2 -b -d"], folder, timeout)
        if not (written := folder / "c_tests.txt").exists():
            raise done.failure()
        vectors = tuple(written.read_text().split())
        (responses,) = _simulated(["c.bench"], vectors, folder, timeout)
    return Answer(vectors, responses, done.seconds, done.cpu_seconds)


def abc_missed(circuit: Circuit, vectors: Sequence[str], timeout: float = 600) -> int:
    """How many faults of the list change no output when ABC simulates a netlist that has each."""
    with _exported(circuit) as folder:
        netlist, names = (folder / "c.bench").read_text(), ["c.bench"]
        for net, value in re.findall(r"(\S+) /([01])", (folder / "c.flt").read_text()):
            faulty = re.sub(rf"(?m)^(\w+ = .*)\b{net}\b", r"\1stuck", netlist)
            names.append(f"{net}-{value}.bench")
            (folder / names[-1]).write_text(f"{faulty}stuck = {'vdd' if value == '1' else 'gnd'}\n")
        good, *others = _simulated(names, vectors, folder, timeout)
    return others.count(good)


class _Done(NamedTuple):
    tool: str
    output: str
    seconds: float
    cpu_seconds: float

    def after(self, label: str) -> str:
        if found := re.search(rf"{label}\s*[:=]\s*([\d.]+)", self.output):
            return found[1]
        raise self.failure()

    def failure(self) -> InputError:
        return InputError(f"{self.tool} gave no answer: {' '.join(self.output.split())[-200:]}")


@contextmanager
def _exported(circuit: Circuit) -> Iterator[Path]:
    with TemporaryDirectory() as name:
        with warnings.catch_warnings(action="ignore", category=RevsatWarning):
            # The exports warn that they drop constants and garbage, which is just what is wanted.
            save(circuit, Path(name, "c.bench"))
            save(circuit, Path(name, "c.flt"))
        yield Path(name)


def _simulated(
    netlists: Sequence[str], vectors: Sequence[str], folder: Path, timeout: float
) -> list[tuple[str, ...]]:
    """ABC's responses from each netlist."""
    if not vectors:
        return [()] * len(netlists)
    (folder / "vectors.txt").write_text("\n".join(vectors) + "\n")
    commands = [f"read_bench {name}; strash; sim -v -A vectors.txt" for name in netlists]
    done = _abc(commands, folder, timeout)
    rows = re.findall(r"(?m)^[01]+$", done.output)
    if len(rows) != len(netlists) * len(vectors):
        raise done.failure()
    return [
        tuple(rows[first : first + len(vectors)]) for first in range(0, len(rows), len(vectors))
    ]


def _abc(commands: Sequence[str], folder: Path, timeout: float) -> _Done:
    (folder / "commands").write_text("\n".join(commands) + "\n")
    return _run("abc", ["-s", "-f", "commands"], folder, timeout)


def _run(tool: str, options: Sequence[str], folder: Path, timeout: float) -> _Done:
    program = shutil.which(PROGRAMS[tool])
    if program is None:
        raise InputError(f"{PROGRAMS[tool]} is not on the PATH; install it, or leave {tool} out")
    started, spent = time.perf_counter(), _children_cpu_seconds()
    try:
        process = subprocess.run(
            [Path(program).absolute(), *options],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=timeout,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{tool} did not finish within {timeout:g} seconds") from None
    output = process.stdout + process.stderr
    done = _Done(tool, output, time.perf_counter() - started, _children_cpu_seconds() - spent)
    if process.returncode:
        raise done.failure()
    return done


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
