"""`check` and `compact` claim no more than a file shows, and a result says what it assumed."""

import json
import shutil
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

ADDER = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"
PASSES = Path(__file__).parent / "passes"
QASM = """OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; qreg anc[2];
ccx q[0],q[1],anc[0]; cx anc[0],anc[1]; cx q[0],q[1];"""
DECLARED = ["--constant", "anc=0", "--garbage", "q[0]"]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ADDER, "c.real")
    Path("c.qasm").write_text(QASM)
    return lambda *arguments: (run(list(map(str, arguments))), *capsys.readouterr())


@pytest.mark.parametrize(
    ("name", "statuses", "words"),
    [
        ("misnamed-column.csv", (2, 2), ["line 1", "`cout`", "wire z"]),
        ("header-only.csv", (2, 2), ["no vectors"]),
        ("true-false.csv", (0, 0), ["3 vectors", "omplete"]),
        ("unseen-outputs.txt", (1, 0), ["ncomplete", "(28)"]),
        ("wrong-response.txt", (1, 1), ["line 1: the response 0110 differs from the fault-free"]),
    ],
)
def test_files_that_once_passed(cli, name, statuses, words):
    for command, expected in zip(("check", "compact"), statuses, strict=True):
        status, out, err = cli(command, "c.real", PASSES / name)
        assert status == expected
        assert [word for word in words if word not in out + err] == []


@pytest.mark.parametrize("name", ["shots-heading.csv", "shots-remark.txt"])
def test_too_few_shots_fail_under_any_heading(cli, name):
    arguments = ["check", PASSES / "coin.qasm", PASSES / name, "-m", "missing-quantum-gate"]
    status, out, _ = cli(*arguments, "--json")
    assert (status, json.loads(out)["given_confidence"]) == (1, 0.75)


@pytest.mark.parametrize("command", ["diagnose", "check"])
def test_a_floating_output_is_not_a_hidden_one(cli, command):
    status, out, err = cli(command, "c.real", PASSES / "floating.txt")
    assert (status, out) == (2, "") and "line 1: output z has no value for the vector 0101" in err


def test_compact_does_not_rewrite_a_wrong_response(cli):
    arguments = ["compact", "c.real", PASSES / "wrong-response.txt", "-o", "few.txt"]
    assert "0101" not in cli(*arguments)[1].replace(" ", "")
    status, out, _ = cli(*arguments, "--json")
    assert (status, json.loads(out)["mismatches"]) == (1, [0])
    assert not Path("few.txt").exists()


def test_our_own_file_of_no_vectors_passes_only_if_nothing_is_testable(cli):
    Path("none.txt").write_text('# revsat tests, version 1\n# wires: ["a","b","cin","z"]\n')
    assert cli("check", "c.real", "none.txt")[0] == 1
    status, _, err = cli("compact", "c.real", "none.txt")
    assert status == 2 and "no vectors" in err


def test_compact_keeps_missed_faults_apart_from_undecided_ones(cli, monkeypatch):
    from revsat.api.results import grading

    monkeypatch.setattr(grading, "_classified", lambda _, faults, __: (faults[:0], faults[:2]))
    Path("t.txt").write_text("0000\n")
    out = cli("compact", "c.real", "t.txt", "--hold-constants")[1]
    assert "other vectors detect (12)" in out and "nor proved untestable (2)" in out
    assert "1 vector, incomplete: 12 testable faults missed and 2 faults undecided" in out


def test_quiet_prints_the_verdict_alone(cli):
    assert cli("minimize", "c.real", "-q", "-o", "t.txt") == (
        0,
        "3 vectors, complete and minimal. Fault coverage 100%, test coverage 100%.\n",
        "",
    )
    assert (
        cli("compact", "c.real", "t.txt", "--quiet")[1]
        == "3 vectors, complete and minimal. Fault coverage 100%, test coverage 100%.\n"
    )


@pytest.mark.parametrize("name", ["t.txt", "t.json", "printed"])
def test_a_file_says_what_it_was_made_under(cli, name):
    printed = cli("minimize", "c.qasm", *DECLARED, "-j", 1, "-o", name)[1]
    assert "with --hold-constants, --ignore-garbage and 4 untestable faults." in printed
    Path("printed").write_text(printed)
    assert cli("check", "c.qasm", name, *DECLARED)[::2] == (0, "")
    by_wire = ["--constant", "anc[0]=0", "--constant", "anc[1]=0", *DECLARED[2:]]
    assert cli("check", "c.qasm", name, *by_wire)[::2] == (0, "")
    for other in [], DECLARED[:2], [*DECLARED, "-m", "cell"], [*DECLARED, "--garbage", "q[1]"]:
        err = cli("check", "c.qasm", name, *other)[2]
        assert "was made with `-m stuck-at" in err and "--constant anc=0" in err


def test_a_released_file_still_names_its_models(cli):
    lines = ["# revsat tests, version 1", "# c.real, cell faults: 8 vectors, complete and minimal"]
    Path("t.txt").write_text("\n".join([*lines, "0000"]))
    assert "was made with `-m cell`" in cli("check", "c.real", "t.txt")[2]
    assert "was made" not in cli("check", "c.real", "t.txt", "-m", "cell", "--hold-constants")[2]


def test_a_declaration_is_the_same_as_one_in_the_file(cli):
    loaded = revsat.load("c.qasm")
    marks = {"constants": (None, None, 0, 0), "garbage": (True, False, False, False)}
    revsat.save(revsat.Circuit(loaded.wires, loaded.gates, **marks), "same.real")
    flags = ["--hold-constants", "--ignore-garbage"]
    ours, theirs = (
        json.loads(cli("minimize", *arguments, "-j", 1, "--json")[1])
        for arguments in (["c.qasm", *DECLARED], ["same.real", *flags])
    )
    assert (ours["constants"], ours["garbage"]) == ({"anc": 0}, ["q[0]"])
    for field in "vectors", "responses", "hold_constants", "ignore_garbage", "lower_bound":
        assert ours[field] == theirs[field]
    formulas = [
        cli("cnf", *given, "--size", 2)[1].partition("p cnf")[2]
        for given in (["c.qasm", *DECLARED], ["same.real", *flags])
    ]
    assert formulas[0] == formulas[1] != ""


def test_a_dont_care_takes_the_declared_constant(cli):
    Path("t.txt").write_text("00XX\n")
    out = cli("inject", "c.qasm", "t.txt", "--fault", "gate 1 missing", *DECLARED[2:])[1]
    assert "0000 X000" in out
    out = cli("compact", "c.qasm", "t.txt", "--constant", "anc=1", "--json")[1]
    assert json.loads(out)["vectors"] == ["0011"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--constant", "anc"], "NAME=0 or NAME=1"),
        (["--constant", "anc=2"], "NAME=0 or NAME=1"),
        (["--constant", "anc=0", "--constant", "anc=1"], "both 0 and 1"),
        (["--garbage", "nobody"], "no wire or register"),
        (["--max-wires", "0"], "--max-wires"),
        (["-o", "t.xlsx"], "does not write a test set as .xlsx"),
        (["--certificate", "proof.pdf"], "does not write a certificate as .pdf"),
    ],
)
def test_bad_options_are_refused_before_the_search(cli, options, message):
    status, out, err = cli("minimize", "c.qasm", *options)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("name", "opening"),
    [("t.tsv", '"in a"\t"in b"\t'), ("t.jsonl", '{"version": 1'), ("t.pat", "# revsat tests")],
)
def test_a_file_is_what_its_name_says(cli, name, opening):
    cli("minimize", "c.real", "-o", name)
    assert Path(name).read_text().startswith(opening)
    assert cli("check", "c.real", name)[0] == 0


def test_universal_says_that_it_observes_every_output(cli):
    err = cli("universal", "--library", "C", "--wires", 4, PASSES / "unseen-outputs.txt")[2]
    assert "the verdict is for observing every output" in err


def test_a_testbench_is_not_taken_for_a_test_file(cli):
    cli("minimize", "c.real", "-o", "tb.v")
    status, _, err = cli("check", "c.real", "tb.v")
    assert status == 2 and "give the log of its simulation" in err
