"""Loads what `export` wrote, and compares its responses with Qiskit Aer's on a few inputs.

    python -m scripts.benchmarks.toolchains.judge FOLDER

Each file is loaded as it is and, if that fails, with its ancillas declared. The status is 1 if one
is misread.
"""

import re
import sys
import time
import warnings
from collections import Counter
from pathlib import Path
from random import Random

from qiskit import QuantumCircuit, qasm3, transpile
from qiskit_aer import AerSimulator

from revsat.circuit import AnyCircuit, declared
from revsat.circuit.declaring import Declared
from revsat.errors import InputError
from revsat.formats import loads
from scripts.benchmarks.toolchains.export import ANCILLAS

INPUTS = 4
COLUMNS = ("not exported", "load", "load with --constant", "refused", "MISREAD")


def responses(text: str, vectors: list[str]) -> list[str]:
    # Qiskit reads neither Cirq's and PennyLane's tests of one bit, nor gphase in OpenQASM 2.
    text = re.sub(r"(?m)^gphase.*", "", re.sub(r"(!=0|\[0\]==1)\)", "==1)", text))
    quantum = qasm3.loads(text) if "OPENQASM 3" in text else QuantumCircuit.from_qasm_str(text)
    quantum = transpile(quantum, basis_gates=["u", "cx", "if_else"], optimization_level=0)
    simulator, found = AerSimulator(method="matrix_product_state", max_parallel_threads=1), []
    for vector in vectors:
        run = quantum.copy_empty_like()
        for wire in (wire for wire, bit in enumerate(vector) if bit == "1"):
            run.x(wire)
        run.compose(quantum, inplace=True)
        run.measure_all()
        (bits,) = simulator.run(run, shots=1, seed_simulator=0).result().get_counts()
        found.append(bits.split()[0][::-1])
    return found


def verdict(path: Path) -> tuple[str, str]:
    """A column of the table, and the cause if the circuit does not load."""
    text = path.read_text()
    if path.suffix != ".qasm":
        return "not exported", text.strip()
    names = filter(None, text.partition("\n")[0].removeprefix(ANCILLAS).split(","))
    held = {int(name) if name.isdigit() else name: 0 for name in names}
    for column, constant in [("load", None), ("load with --constant", held)][: 1 + bool(held)]:
        try:
            circuit = loads(text, "qasm", held=constant)
        except InputError as error:
            cause = error.cause
        else:
            return column if agrees(circuit, text, held) else "MISREAD", ""
    return "refused", cause


def agrees(circuit: AnyCircuit, text: str, held: Declared) -> bool:
    named = {circuit.wires[key] if isinstance(key, int) else key: 0 for key in held}
    constants, draw = declared(circuit, named, ()).constants, Random(0).getrandbits
    vectors = ["".join(str(draw(1) if c is None else c) for c in constants) for _ in range(INPUTS)]
    return circuit.run(vectors) == responses(text, vectors)


def main(folder: Path) -> int:
    warnings.simplefilter("ignore")
    counts: dict[str, Counter[str]] = {}
    for path in sorted(folder.glob("*/*")):
        start = time.process_time()
        column, cause = verdict(path)
        counts.setdefault(path.parent.name, Counter())[column] += 1
        if column != "load":
            seconds = time.process_time() - start
            print(
                f"{path.parent.name}, {path.stem}: {column}, {seconds:.0f} s. {cause}", flush=True
            )
    print(f"\n| Toolchain | circuits | {' | '.join(COLUMNS)} |\n|---{'|--:' * (len(COLUMNS) + 1)}|")
    for name, count in counts.items():
        print(f"| {name} | {count.total()} | {' | '.join(str(count[c]) for c in COLUMNS)} |")
    return int(any(count["MISREAD"] for count in counts.values()))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
