"""Verifies certificates of a tiny circuit with each field padded to its limit, under 2 GiB.

python -m scripts.benchmarks.padded_certificates
"""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import revsat
from revsat import limits
from revsat.certificates.verifier.document import GROUPS, LENGTH, VALUES, dumps
from revsat.certificates.verifier.drat import STEPS

WIRES, MEMORY, SECONDS = 21, 2 << 30, 120
CIRCUIT = revsat.Circuit([f"w{wire}" for wire in range(WIRES)], [revsat.Toffoli([0, 1], 2)])


def paddings() -> Iterator[tuple[str, dict[str, Any]]]:
    values, groups, length = VALUES - 1000, GROUPS - 100, LENGTH - 10_000
    refutation = {"kind": "refutation", "faults": [0], "leading": 0, "start": 0}
    table = {"kind": "branching", "faults": [0], "wires": list(range(20)), "cuts": []}
    table |= {"stand_ins": list(range(1 << 20)), "tree": []}
    nothing = {"rows": [], "weights": [], "scale": 1}
    yield "models", {"models": ["ab"] * values}
    yield "untestable", {"untestable": list(range(values))}
    yield "untestable_proofs", {"untestable_proofs": [{"faults": [0], "drat": ""}] * (groups // 2)}
    yield "alike", {"alike": [[0, 1]] * groups}
    yield "declared", {"declared": {"zeros": list(range(values)), "ones": [], "garbage": []}}
    vectors = [f"{number:0{WIRES}b}" for number in range(limits.VECTORS)]
    yield "vectors", {"vectors": vectors, "responses": CIRCUIT.run(vectors)}
    yield "responses", {"responses": ["01"] * values}
    yield "proof.faults", {"proof": refutation | {"faults": [0] * values, "drat": ""}}
    yield "proof.drat, steps", {"proof": refutation | {"drat": "1 -1 0 " * STEPS}}
    yield "proof.drat, one step", {"proof": refutation | {"drat": "1 " * (length // 2)}}
    yield "proof.stand_ins", {"proof": table | {"stand_ins": [0] * values}}
    yield "proof.cuts", {"proof": table | {"cuts": [nothing] * (groups // 3)}}
    yield "proof.tree", {"proof": table | {"tree": list(range(1 << 20))}}
    yield (
        "proof.tree[].rows",
        {"proof": table | {"tree": [nothing | {"rows": [0] * (values // 2)}]}},
    )


def capped() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def main() -> None:
    honest = json.loads(dumps(revsat.certify(revsat.minimize(CIRCUIT, jobs=1)))) | {"version": 2}
    with TemporaryDirectory() as folder:
        circuit, path, said = (Path(folder, name) for name in ("c.real", "c.json", "said"))
        revsat.save(CIRCUIT, circuit)
        print("field\tstatus\tseconds\tlast line")
        for name, fields in paddings():
            path.write_text(json.dumps(honest | fields))
            command = [sys.executable, "-m", "revsat", "verify", str(circuit), str(path)]
            with said.open("w") as out:
                child = subprocess.Popen(command, stdout=out, stderr=out, preexec_fn=capped)
                _, status, usage = os.wait4(child.pid, 0)
            last = "".join(said.read_text().replace(folder, "").splitlines()[-1:])[:80]
            seconds = usage.ru_utime + usage.ru_stime
            print(
                name,
                os.waitstatus_to_exitcode(status),
                f"{seconds:.1f}",
                last,
                sep="\t",
                flush=True,
            )


if __name__ == "__main__":
    main()
