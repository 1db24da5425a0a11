"""Audits of public circuits, beside Z3, ABC's `cec` and MQT QCEC.

    REVSAT_CORPUS=... python -m scripts.benchmarks.audit [PART ...] [--qcec PYTHON]

functions  the function of the arithmetic in measured/kickmix, with its other claims
clean      the ancillas and the phase of those circuits, and of Qualtran's
against    pairs of circuits
deletions  circuits that have lost one live Toffoli gate, each of which the audit should refute

Each audit runs in a fresh process. Its seconds leave out starting up and reading the file. The
status is 1 if a verdict contradicts the known one.
"""

import json
import random
import re
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import z3

import revsat
from revsat.auditing.claims import Against
from revsat.auditing.stating import Request, stated
from revsat.circuit import MeasuredCircuit
from revsat.formats import as_circuit
from scripts.benchmarks.reference import path_of
from scripts.benchmarks.side_by_side import fresh, peak_memory
from scripts.common import checkers, experiment
from scripts.common.experiment import Record, rows_of

P = 2**256 - 2**32 - 977
MODULI = {"modadd256": P, "modmul16": 2**16 - 15, "modmul32": 2**32 - 5, "modmul64": 2**64 - 59}
WRONG = "modadd256-wrong-flag", "modadd256-approximate"
BESIDE_Z3 = "add256", "lookup8x16", "modadd256", "modmul16", *WRONG
MODULAR = {"modadd256": "b = (a + b) % p", "modmul32": "c = (c * 2**32 + a * b) % p"}
MODADD = Path(__file__).parents[2] / "specs" / "circuits" / "modadd.qasm"


def _bit(condition: Any) -> Any:
    return z3.If(condition, z3.BitVecVal(1, 1), z3.BitVecVal(0, 1))


def _sum_below(a: Any, b: Any, p: int) -> Any:
    """As a conditional subtraction, which is far kinder to Z3 than its remainder is."""
    total = z3.ZeroExt(1, a) + z3.ZeroExt(1, b)
    return z3.If(z3.ULT(total, p), total, total - p)


def _product(a: Any, b: Any, c: Any) -> Any:
    a, b, c = (z3.ZeroExt(17, each) for each in (a, b, c))
    return z3.URem((c << 16) + a * b, MODULI["modmul16"])


FUNCTIONS: dict[str, tuple[str, checkers.Function]] = {
    "add256": ("b = a + b", lambda a, b: {"b": a + b}),
    "add256-classical": ("b = b + a * c", lambda a, b, c: {"b": z3.If(c == 1, a + b, b)}),
    "increment256": ("a = a + 1", lambda a: {"a": a + 1}),
    "less-than-p256": (f"t = t ^ (a < {P})", lambda a, t: {"t": t ^ _bit(z3.ULT(a, P))}),
    "equal256": ("t = t ^ (a == b)", lambda a, b, t: {"t": t ^ _bit(a == b)}),
    "modadd256": ("b = (a + b) % p", lambda a, b: {"b": _sum_below(a, b, P)}),
    "modmul16": ("c = (c * 2**16 + a * b) % p", lambda a, b, c: {"c": _product(a, b, c)}),
}


def kickmix(name: str) -> tuple[MeasuredCircuit, dict[str, Any]]:
    """The circuit, and the options that keep its registers below its modulus."""
    (path,) = (_measured() / "kickmix").glob(f"{name}.kmx*")
    circuit = revsat.load(path)
    assert isinstance(circuit, MeasuredCircuit)
    if (p := MODULI.get(name.partition("-")[0])) is None:
        return circuit, {}
    return circuit, {"let": {"p": p}, "assume": [f"{each} < p" for each in circuit.registers]}


def _measured() -> Path:
    if not (corpus := experiment.corpus()):
        raise revsat.InputError("REVSAT_CORPUS must name the folder of public circuits")
    return corpus.resolve().parent / "measured"


def audited(circuit: Any, **options: Any) -> Record:
    with peak_memory() as peak, warnings.catch_warnings(action="ignore"):
        try:
            found = revsat.audit(circuit, **options)
        except revsat.InputError:
            return {"answer": ("refused", 0), "MiB": 0}
    return {"answer": (found.verdict, found.seconds), "MiB": peak[0]}


def arithmetic(name: str, function: bool, seconds: float) -> Record:
    if name.endswith(".qasm"):
        folder = _measured() / "qualtran"
        clean = json.loads((folder / "expected.json").read_text())[name]["ancillas"]
        return fresh(audited, folder / name, clean=clean, time_limit=seconds)
    (circuit, options), (expect, spec) = (
        kickmix(name),
        FUNCTIONS[name] if function else (None, None),
    )
    found = fresh(audited, circuit, expect=expect, time_limit=seconds, **options)
    if function or name in BESIDE_Z3:
        found["Z3"] = checkers.by_z3(circuit, options.get("let", {}).get("p"), spec, seconds)
    return found


def _transpiled(circuit: Any) -> str:
    from qiskit import qasm2, transpile

    options = {"basis_gates": ["cx", "rz", "sx", "x"], "seed_transpiler": 0}
    return str(qasm2.dumps(transpile(circuit, optimization_level=2, **options)))


def _modadd(bug: bool = False) -> Any:
    lines = MODADD.read_text().splitlines()
    return revsat.loads("\n".join(line for line in lines if bug or "or equal" not in line))


def _polynomial_product(size: int, karatsuba: bool) -> revsat.Circuit:
    """Without carries. Karatsuba's form takes a(i)b(j) + a(j)b(i) in one new product."""
    gate, gates = revsat.Toffoli, []
    for i in range(size):
        gates.append(gate((i, size + i), 2 * size + 2 * i))
        for j in range(i):
            target, sums = 2 * size + i + j, [gate((j,), i), gate((size + j,), size + i)]
            if karatsuba:
                gates += [gate((k, size + k), target) for k in (i, j)]
                gates += [*sums, gate((i, size + i), target), *sums]
            else:
                gates += [gate((i, size + j), target), gate((j, size + i), target)]
    return revsat.Circuit([f"w{wire}" for wire in range(4 * size - 1)], gates)


def _fourier_adders() -> tuple[str, str]:
    from qiskit import qasm2
    from qiskit.synthesis import adder_qft_d00

    adder = adder_qft_d00(12, kind="fixed")
    return qasm2.dumps(adder.decompose(reps=2)), _transpiled(adder)


def _public(*names: str) -> Callable[[], list[Any]]:
    return lambda: [revsat.load(path_of(f"{name}.real")) for name in names]


PAIRS: dict[str, Callable[[], Any]] = {
    "hwb9_119, hwb9_121": _public("hwb9_119", "hwb9_121"),
    "urf3_155, urf3_156": _public("urf3_155", "urf3_156"),
    "c2_181, c2_182": _public("c2_181", "c2_182"),
    "alu_318, alu_319": _public("alu_318", "alu_319"),
    "modadd, transpiled": lambda: (_modadd(), _transpiled(revsat.to_qiskit(_modadd()))),
    "modadd, with its bug": lambda: (_modadd(), _modadd(bug=True)),
    "32-bit carry-less product, Karatsuba's": lambda: [
        _polynomial_product(32, k) for k in (False, True)
    ],
    "12-bit Fourier adder, transpiled": _fourier_adders,
}


def compared(name: str, seconds: float, qcec: str | None) -> Record:
    """ABC gets the classical gates. QCEC compares unitaries, so gets no pair with garbage."""
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        pair, paths = PAIRS[name](), [Path(folder, f"{side}.qasm") for side in "ab"]
        for path, each in zip(paths, pair, strict=True):
            path.write_text(each if isinstance(each, str) else revsat.dumps(each, "qasm3"))
        first, second = (p if isinstance(c, str) else c for p, c in zip(paths, pair, strict=True))
        found = fresh(audited, first, against=second, time_limit=seconds)
        if qcec and not any(any(getattr(each, "garbage", ())) for each in pair):
            found["QCEC"] = checkers.by_qcec(qcec, paths[0], paths[1], seconds)
        if found["answer"][0] != "refused":
            first, second = as_circuit(first), as_circuit(second)
            subject, (*_, claim) = stated(first, Request((), (), second, (), {}, {}, True))[-1]
            assert subject.other and isinstance(claim, Against)
            shared = {a: b for b, a in subject.other.matched.items() if first.constants[a] is None}
            one, two = (path.with_suffix(".bench") for path in paths)
            one.write_text(checkers.bench(first, [*shared], [*claim.pairs]))
            two.write_text(checkers.bench(second, [*shared.values()], [*claim.pairs.values()]))
            found["ABC"] = checkers.by_abc(one, two, seconds)
    return found


def without_gate(name: str, position: int, seconds: float) -> Record:
    circuit, options = kickmix(name)
    arrays = {key: getattr(circuit, key) for key in ("order", "lines", "routine_of")}
    changes: dict[str, Any] = {key: np.delete(array, position) for key, array in arrays.items()}
    function = MODULAR[name]
    # A multiplier's function is never proved, so it would take all the time whenever it is right.
    for expect in [None, function] if "*" in function else [function]:
        begun = time.process_time()
        found = revsat.audit(
            replace(circuit, **changes), expect=expect, time_limit=seconds, **options
        )
        if found.verdict == "refuted":
            break
    seen = any(claim.failure_rate for claim in found.claims)
    return {"verdict": found.verdict, "random": seen, "seconds": time.process_time() - begun}


def deletions(results: Path, count: int, seed: int, seconds: float) -> Iterator[list[object]]:
    for name in MODULAR:
        circuit, options = kickmix(name)
        dead = revsat.check(circuit, [], "missing-gate", time_limit=600, **options).untestable
        lines = {int(line) for line in re.findall(r"line (\d+)", " ".join(dead))}
        toffolis = circuit.positions(lambda each: each.is_toffoli).tolist()
        live = [position for position in toffolis if circuit.lines[position] not in lines]
        sample = random.Random(seed).sample(live, count)
        jobs = [{"name": name, "position": position, "seconds": seconds} for position in sample]
        found = experiment.measured(results / "audit-deletions.jsonl", jobs, without_gate)
        verdicts, times = Counter(r["verdict"] for r in found), [r["seconds"] for r in found]
        counts = [verdicts[each] for each in ("refuted", "undecided", "proved")]
        seen = sum(record["random"] for record in found)
        yield [name, count, *counts, seen, f"{np.median(times):.1f}", f"{max(times):.1f}"]


def _report(records: list[Record], tools: list[str]) -> int:
    """Prints the table, and returns the contradictions."""

    def cell(answer: Any) -> str:
        decided = answer and answer[0] in ("proved", "refuted")
        return f"{answer[0]}, {answer[1]:.2f} s" if decided else answer[0] if answer else "-"

    rows, wrong = [], 0
    for record in records:
        false = "proved" if record["name"] in WRONG or "bug" in record["name"] else "refuted"
        answers = [record.get(tool) for tool in ["answer", *tools]]
        wrong += any(answer and answer[0] == false for answer in answers)
        rows.append([record["name"], cell(answers[0]), record["MiB"], *map(cell, answers[1:])])
    print(experiment.table(["circuit", "revsat", "MiB", *tools], rows), end="\n\n")
    return wrong


def main() -> int:
    parser = experiment.parser(__doc__)
    parts = "functions", "clean", "against", "deletions"
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--qcec", metavar="PYTHON", help="an interpreter that has mqt.qcec")
    parser.add_argument("--time-limit", type=float, default=10, help="of each tool (default 10)")
    parser.add_argument("--deletions", type=int, default=100, help="of each circuit (default 100)")
    options, wrong = parser.parse_args(), 0
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    chosen, seconds, path = (
        options.parts or parts,
        options.time_limit,
        options.results / "audit.jsonl",
    )
    clean = [row["circuit"].removesuffix(".kmx") for row in rows_of("measured")] + [*WRONG]
    clean += sorted(each.name for each in (_measured() / "qualtran").glob("*.qasm"))
    for part, names in ("functions", FUNCTIONS), ("clean", clean):
        if part in chosen:
            jobs = [{"name": n, "function": part == "functions", "seconds": seconds} for n in names]
            wrong += _report(experiment.measured(path, jobs, arithmetic), ["Z3"])
    if "against" in chosen:
        jobs = [{"name": name, "seconds": seconds, "qcec": options.qcec} for name in PAIRS]
        wrong += _report(experiment.measured(path, jobs, compared), ["ABC", "QCEC"])
    if "deletions" in chosen:
        rows = list(deletions(options.results, options.deletions, options.seed, seconds))
        verdicts = "refuted", "undecided", "proved"
        headings = ["circuit", "deleted", *verdicts, "by uniform shots", "median CPU s", "most"]
        print(experiment.table(headings, rows))
        wrong += any(row[headings.index("proved")] for row in rows)
    return int(bool(wrong))


if __name__ == "__main__":
    experiment.run(main)
