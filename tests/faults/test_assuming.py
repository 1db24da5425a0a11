"""`--assume` on ordinary circuits, against brute force with real fault injection."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run
from tests.expression_oracle import numbers_on, python_value
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

SPECS = Path(__file__).parents[2] / "specs" / "circuits"
REGISTERS = {"a": (0, 1, 2), "b": (4, 3)}
OPTIONS = {"register": {"a": "x0,x1,x2", "b": "x4,x3"}, "let": {"p": 3}}
TEXTS = ["a < p and b < p", "a + b == 5", "a % p != b", "a == 5", "a * b > 4", "a & 1", "a >= 0"]


def allowed(text, vectors):
    return [v for v in vectors if python_value(text, numbers_on(v, REGISTERS) | {"p": 3})]


def restricted(circuit, model, flags, text):
    oracle = Oracle(circuit, model, **flags)
    oracle.allowed = allowed(text, oracle.allowed)
    oracle.tests = {name: tests & {*oracle.allowed} for name, tests in oracle.tests.items()}
    oracle.untestable = {name for name, tests in oracle.tests.items() if not tests}
    return oracle


def cases(model, flags, count):
    rng = random.Random(f"{model} {flags}")
    for text in rng.sample(TEXTS, count):
        circuit = replace(
            revsat.random_circuit(6, 5, rng.randrange(1000)),
            constants=[None] * 5 + [rng.randrange(2)],
            garbage=[wire in rng.sample(range(6), 2) for wire in range(6)],
        )
        yield circuit, {**flags, **OPTIONS, "assume": text}, restricted(circuit, model, flags, text)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("model", MODELS)
def test_sets_bounds_and_untestable_faults_speak_of_allowed_vectors(model, flags, monkeypatch):
    if model == "missing-quantum-gate":
        pytest.skip("its faults cannot be injected")
    for turn, (circuit, options, oracle) in enumerate(cases(model, flags, 2)):
        if turn:  # or SAT would never be asked about so few inputs
            monkeypatch.setattr("revsat.engines.testability.classifier._FEW_INPUTS", -1)
        result = revsat.minimize(circuit, model, jobs=1, **options)
        assert set(result.vectors) <= set(oracle.allowed)
        assert set(result.untestable) == oracle.untestable
        assert not oracle.undetected(result.vectors)
        assert result.minimal and len(result.vectors) == oracle.minimum()
        assert not result.covers_multiple_faults

        some = oracle.allowed[::3][:6]
        coverage = revsat.check(circuit, some, model, **options)
        assert set(coverage.undetected) == oracle.undetected(some)
        assert set(coverage.untestable) == oracle.untestable
        fewer = revsat.compact(circuit, some, model, **options)
        assert len(fewer.vectors) == oracle.smallest_subset(some)


def test_budgets_and_topping_up_use_only_allowed_vectors():
    for circuit, options, oracle in cases("stuck-at", FLAGS[3], 3):
        best = revsat.minimize(circuit, max_vectors=1, jobs=1, **options)
        assert set(best.vectors) <= set(oracle.allowed)
        fewest = min(len(oracle.undetected([vector])) for vector in oracle.allowed)
        assert len(oracle.undetected(best.vectors)) == fewest
        more = revsat.minimize(circuit, extend=oracle.allowed[:1], jobs=1, **options)
        assert set(more.vectors) <= set(oracle.allowed) and not oracle.undetected(more.vectors)
        seen = restricted(circuit, "stuck-at", FLAGS[2], options["assume"])
        assert more.to_json()["untestable_causes"]["unexcitable"] == len(seen.untestable)


def test_missing_quantum_gates_get_only_allowed_vectors():
    options = {"model": "missing-quantum-gate", "assume": "a != b"}
    result = revsat.minimize(SPECS / "adder.qasm", jobs=1, **options)
    assert result.complete and all(vector[0] != vector[1] for vector in result.vectors)
    every = [f"{a}{1 - a}{c:02b}" for a in (0, 1) for c in range(4)]
    assert list(result.untestable) == [
        *revsat.check(SPECS / "adder.qasm", every, **options).untestable
    ]


@pytest.mark.parametrize("text", ["a < 10 and b == 2**64 - 60", "a == b + 1 < 2**50 and k == 0"])
def test_rare_vectors_of_wide_registers_make_a_complete_set(text):
    circuit = revsat.load(SPECS / "modadd.qasm")
    circuit = replace(circuit, gates=circuit.gates[:385], lines=())
    result = revsat.minimize(circuit, "missing-gate", assume=text, method="greedy", jobs=1)
    assert result.complete and result.untestable
    assert all(python_value(text, numbers_on(v, circuit.registers)) for v in result.vectors)


def test_the_command_records_assumptions_and_refuses_what_breaks_them(tmp_path, capsys):
    adder, tests = str(SPECS / "full-adder.real"), tmp_path / "tests.txt"
    assert run(["minimize", adder, "--assume", "a <= b", "-o", str(tests), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["assume"] == ["a <= b"]
    assert "with --assume" in str(revsat.minimize(adder, assume="a <= b", jobs=1))
    assert run(["check", adder, str(tests), "--assume", "a <= b"]) == 0
    for command in "check", "compact":
        assert run([command, adder, str(tests), "--assume", "a > b"]) == 2
        assert "vector 1 breaks --assume 'a > b'" in capsys.readouterr().err
    for other in "--locate", "--method=levels", f"--certificate={tmp_path / 'c.json'}":
        assert run(["minimize", adder, "--assume", "a <= b", other]) == 2
    assert run(["minimize", adder, "--assume", "a > 1"]) == 2
    assert "no input satisfies" in capsys.readouterr().err
