"""`revsat cnf`, with the CaDiCaL program as any other solver."""

import gzip
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

import revsat
from revsat import limits, strategies
from revsat.cli.main import run
from revsat.faults.fault import skip
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

ADDER = str(Path(__file__).parents[2] / "specs/circuits/full-adder.real")

needs_cadical = pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not on the PATH")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


def solved(text):
    """The vectors of a solution, found by the comments; None if there is no solution."""
    done = subprocess.run(["cadical", "-q", "--strict"], input=text, capture_output=True, text=True)
    assert done.returncode in (10, 20), done.stderr
    if done.returncode == 20:
        return None
    true = set(done.stdout.split())
    spans = re.findall(r"^c vector \d+: variables (\d+) to (\d+)", text, re.MULTILINE)
    return ["".join("01"[str(x) in true] for x in range(int(a), int(b) + 1)) for a, b in spans]


@needs_cadical
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@settings(max_examples=settings().max_examples // 6)
@given(circuit=strategies.circuits(max_wires=4, min_gates=1, max_gates=5, annotated=True))
def test_it_is_satisfiable_from_the_minimum_up_and_solutions_are_complete(circuit, model, flags):
    oracle = Oracle(circuit, model, **flags)
    least = oracle.minimum()
    for size in least, least + 1:
        vectors = solved(revsat.cnf(circuit, size, model, **flags))
        assert len(vectors) == size
        assert set(vectors) <= set(oracle.allowed)
        assert not oracle.undetected(vectors)
    if least:
        assert solved(revsat.cnf(circuit, least - 1, model, **flags)) is None


@needs_cadical
def test_the_command_prints_or_writes_the_formula(cli):
    assert solved(cli("cnf", ADDER, "--size", "2")[1]) is None
    options = "--size", "6", "-m", "cell", "-m", "smgf", "--hold-constants", "--ignore-garbage"
    assert cli("cnf", ADDER, *options, "-o", "f.cnf.gz") == (0, "", "")
    vectors = solved(gzip.decompress(Path("f.cnf.gz").read_bytes()).decode())
    flags = {"hold_constants": True, "ignore_garbage": True}
    assert revsat.check(ADDER, vectors, ["cell", "smgf"], **flags).complete


def test_no_name_can_end_a_comment():
    circuit = replace(revsat.load(ADDER), name="x\n1 0", wires=("a\r", "b\n2 0", "é", "d"))
    header = revsat.cnf(circuit, 3).partition("p cnf")[0]
    assert header.isascii()
    assert all(line.startswith("c ") for line in header.splitlines())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--size", "-1"], "the size must be"),
        (["--size", str(10**12)], "the size must be"),
        (["--size", "1000000"], "over the limit"),
        (["--size", "2", "-m", "nope"], "unknown fault model"),
        (["--size", "2", "-o", "absent/f.cnf"], "no folder"),
    ],
)
def test_bad_input_is_refused(cli, options, cause):
    status, out, err = cli("cnf", ADDER, *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_too_many_faults_and_a_users_model_are_refused(monkeypatch):
    own = revsat.Model("own", lambda circuit: [revsat.Fault("gone", 0, 1, skip)])
    with pytest.raises(revsat.InputError, match="only the built-in models"):
        revsat.cnf(ADDER, 1, own)
    monkeypatch.setattr(limits, "CNF_FAULTS", 27)
    with pytest.raises(revsat.InputError, match="more faults than the limit"):
        revsat.cnf(ADDER, 3)


def test_faults_that_stay_undecided_are_a_refusal_and_not_a_wrong_formula(monkeypatch):
    monkeypatch.setattr("revsat.api.dimacs.minimized", lambda c, *_: revsat.compact(c, []))
    with pytest.raises(revsat.InputError, match="could not be decided"):
        revsat.cnf(ADDER, 3)
