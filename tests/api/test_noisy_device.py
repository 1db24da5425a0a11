"""`noise`, from the option through the files to the verdict on a device."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run
from revsat.faults.models.by_name import QUANTUM

ADDER, CLASSICAL = "specs/circuits/adder.qasm", "specs/circuits/full-adder.real"


@pytest.fixture(scope="module")
def result():
    return revsat.minimize(ADDER, QUANTUM, noise=0.02, jobs=1)


def at_most(most, trials, chance):
    terms = (
        math.comb(trials, i) * chance**i * (1 - chance) ** (trials - i) for i in range(most + 1)
    )
    return sum(terms)


def counts(result, wrong):
    right = [response[::-1] for response in result.responses]
    return [
        {bits: shots - bad, f"{int(bits, 2) ^ 1:04b}": bad}
        for bits, shots, bad in zip(right, result.shots, wrong, strict=True)
    ]


@pytest.mark.parametrize("rate", [0.02, 0.2])
def test_the_promise_holds_for_the_chances_of_qiskit(rate):
    pytest.importorskip("qiskit")
    from qiskit.quantum_info import Statevector

    from tests.quantum_oracle import without

    found = revsat.minimize(ADDER, QUANTUM, noise=rate, jobs=1)
    runs = [run for run, _ in revsat.device_circuits(found)]
    for each in runs:
        del each.data[-4:]  # the measurements
    rows = list(
        zip(runs, found.vectors, found.responses, found.shots, found.allowed_wrong, strict=True)
    )
    assert math.prod(at_most(k, n, rate) for *_, n, k in rows) >= found.confidence >= 0.99
    lost = set()
    for gate in range(found.faults):
        escape, best = 1, 0
        for circuit, vector, response, shots, allowed in rows:
            state = Statevector(without(circuit, vector.count("1") + 1 + gate))
            chance = 1 - state.probabilities()[int(response[::-1], 2)]
            escape, best = escape * at_most(allowed, shots, chance * (1 - rate)), max(best, chance)
        if best * (1 - rate) > rate:
            assert 1 - escape >= found.confidence
        elif best > 1e-9:
            lost.add(gate + 1)
    assert {int(name.split()[2]) for name in found.lost_in_noise} == lost
    assert found.curve[-1] == 21 - len(lost) == round(found.fault_coverage * found.faults)
    assert bool(lost) == (rate == 0.2) == ("lost in noise" in found.verdict)


@pytest.mark.parametrize("name", ["t.txt", "t.csv", "t.json"])
def test_a_saved_set_judges_as_the_result_does(result, tmp_path, name):
    result.save(path := tmp_path / name)
    allowed = result.allowed_wrong
    for wrong, failed in (allowed, ()), ((allowed[0], allowed[1] + 1), (1,)):
        judgement = revsat.judge_counts(path, counts(result, wrong), circuit=ADDER)
        assert judgement == revsat.judge_counts(result, counts(result, wrong))
        assert (judgement.failed, judgement.allowed_wrong) == (failed, allowed)
    assert f"vector 2 had {wrong[1]} of {result.shots[1]} wrong and allows {allowed[1]}" in repr(
        judgement
    )
    again = revsat.check(ADDER, revsat.read_tests(path, ADDER), QUANTUM, noise=0.02)
    assert (again.shots, again.allowed_wrong) == (result.shots, allowed)
    assert again.given_confidence == result.confidence


def test_counts_and_files_that_prove_nothing_are_refused(result, tmp_path):
    for change, message in (-1, "a pass needs"), (1, "allowance of wrong ones is for"):
        other = replace(result, shots=tuple(shots + change for shots in result.shots))
        with pytest.raises(revsat.InputError, match=message):
            revsat.judge_counts(result, counts(other, [0, 0]))
    result.save(path := tmp_path / "t.json")
    good, fields = counts(result, [0, 0]), result.to_json()
    with pytest.raises(revsat.InputError, match="circuit="):
        revsat.judge_counts(path, good)
    for change, message in [
        ({"allowed_wrong": None}, "allows no wrong shots"),
        ({"allowed_wrong": None, "noise": None, "shots": None}, "gives no shots"),
        ({"responses": ["0000", "0000"]}, "is not that of"),
    ]:
        path.write_text(json.dumps(fields | change))
        with pytest.raises(revsat.InputError, match=message):
            revsat.judge_counts(path, good, ADDER)


@pytest.mark.parametrize(
    ("remark", "copies", "options", "status", "words"),
    [
        ("", 1, ["--noise", "0.1"], 0, "a good device passes"),
        ("# 7 shots", 1, ["--noise", "0.1"], 0, "With 21 shots"),
        ("# 2 shots", 1, ["--noise", "0.1"], 1, "Too few shots"),
        ("# 7 shots, at most 0 wrong", 1, ["--noise", "0.1"], 1, "Too few wrong shots"),
        ("# 7 shots, at most 6 wrong", 1, ["--noise", "0.1"], 1, "Too few shots"),
        ("# 7 shots, at most 7 wrong", 1, [], 1, "Too few shots"),
        ("# 1 shot", 1, ["--noise", "0.0015", "--confidence", "0.99"], 0, "With 3 shots"),
        ("# 4 shots, at most 3 wrong", 1, ["--noise", "0.1"], 1, "Too few shots"),
        ("# 4 shots, at most 3 wrong", 5, ["--noise", "0.1"], 0, "With 60 shots"),
        ("# 9999999999 shots", 1, ["--noise", "0.1"], 2, "at most 1,000,000,000"),
    ],
)
def test_check_judges_given_shots(tmp_path, capsys, remark, copies, options, status, words):
    rows = [f"{vector} {remark}" for vector in ("0101", "0010", "1010")] * copies
    (path := tmp_path / "t.txt").write_text("\n".join(rows))
    assert run(["check", CLASSICAL, str(path), *options]) == status
    assert words in "".join(capsys.readouterr())


def test_what_is_printed_carries_the_thresholds(tmp_path, capsys):
    assert run(["minimize", CLASSICAL, "--noise", "0.1", "-j", "1"]) == 0
    (path := tmp_path / "t.txt").write_text(capsys.readouterr().out)
    tests = revsat.read_tests(path, CLASSICAL)
    assert (tests.shots, tests.allowed_wrong, tests.assumptions.noise) == ((7,) * 3, (3,) * 3, 0.1)


@pytest.mark.parametrize(
    "options",
    [
        *(["--noise", rate] for rate in ("-0.1", "0.5", "nan", "2")),
        ["--noise", "0.1", "--locate"],
        *(["--noise", "0.1", "-o", name] for name in ("t.v", "t.cases")),
        ["--noise", "0.1", "--certificate", "c.json"],
    ],
)
def test_refusals(tmp_path, monkeypatch, capsys, options):
    circuit = str(Path(CLASSICAL).resolve())
    monkeypatch.chdir(tmp_path)
    assert run(["minimize", circuit, *options]) == 2
    assert "noise" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def line():
    """A device of 127 qubits in a row, with round error rates."""
    qiskit = pytest.importorskip("qiskit")
    from qiskit.circuit import Measure
    from qiskit.circuit.library import CXGate, XGate
    from qiskit.transpiler import InstructionProperties, Target

    pairs = [(a, b) for a in range(127) for b in (a - 1, a + 1) if 0 <= b < 127]
    target, single = Target(num_qubits=127), [(qubit,) for qubit in range(127)]
    for gate, places, error in (
        (CXGate, pairs, 0.008),
        (XGate, single, 0.002),
        (Measure, single, 0.02),
    ):
        target.add_instruction(gate(), {at: InstructionProperties(error=error) for at in places})
    plain = qiskit.QuantumCircuit(qiskit.QuantumRegister(1), qiskit.AncillaRegister(1))
    plain.cx(0, 1)
    return qiskit.transpile(plain, target=target, initial_layout=[91, 90]), target


def test_only_the_qubits_in_use_are_driven_and_measured(line):
    circuit, target = line
    found = revsat.minimize(circuit, "missing-gate", hold_constants=True, jobs=1)
    [(job, _)] = revsat.device_circuits(found)
    steps = [(s.name, *(job.find_bit(q).index for q in s.qubits)) for s in job.data]
    steps = [step for step in steps if step[0] != "barrier"]
    assert steps == [("x", 91), ("cx", 91, 90), ("measure", 90), ("measure", 91)]
    assert revsat.judge_counts(found, [{"11": 1}]) and not revsat.judge_counts(found, [{"10": 1}])
    assert revsat.judge_counts(found, [{"1" * 127: 1}])
    exact = 1 - (1 - 0.008 * 5 / 4) * (1 - 0.002 * 3 / 2) ** 2 * (1 - 0.02) ** 2
    assert exact <= revsat.device_noise(circuit, target) <= exact + 1e-4


def test_noise_is_only_for_a_circuit_that_the_backend_can_run(line):
    with pytest.raises(revsat.InputError, match="has no h on qubits"):
        revsat.device_noise(ADDER, line[1])
    with pytest.raises(revsat.InputError, match="expected a Qiskit backend"):
        revsat.device_noise(line[0], "ibm")


def test_the_noise_of_a_backend_covers_what_aer_makes_of_it():
    aer, qiskit = pytest.importorskip("qiskit_aer"), pytest.importorskip("qiskit")
    from qiskit.providers.fake_provider import GenericBackendV2

    backend, plain = GenericBackendV2(2, seed=3), qiskit.QuantumCircuit(2)
    for _ in range(6):
        plain.cx(0, 1)
    circuit = qiskit.transpile(plain, backend, optimization_level=0)
    [(job, _)] = revsat.device_circuits(revsat.check(circuit, ["11"]))
    seen = aer.AerSimulator.from_backend(backend).run(job, shots=20_000, seed_simulator=1)
    wrong = 1 - seen.result().get_counts()["11"] / 20_000
    assert wrong < (noise := revsat.device_noise(circuit, backend)) < 3 * wrong
    circuit.delay(20, 0, "us")
    assert revsat.device_noise(circuit, backend) > noise + 0.05
