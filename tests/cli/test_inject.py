import json
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

ADDER = str(Path(__file__).parents[2] / "specs/circuits/full-adder.real")


@pytest.fixture
def inject(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tests.txt").write_text("1100\n0000\n")
    return lambda *more: run(["inject", ADDER, "tests.txt", "--fault", "gate 1 missing", *more])


def test_the_faulty_responses_are_printed_as_a_test_file(inject, capsys):
    assert inject("--fault", "output cin stuck-at-1") == 0
    assert capsys.readouterr().out.splitlines()[-2:] == ["1100 1010", "0000 0010"]


@pytest.mark.parametrize("name", ["seen.txt", "seen.csv", "seen.json"])
def test_each_kind_of_output_is_read_back(inject, capsys, name):
    assert inject("-o", name, "--ignore-garbage") == 0
    assert capsys.readouterr().out == ""
    assert revsat.read_tests(name, revsat.load(ADDER)).responses == ("XX00", "XX00")


def test_json_is_all_that_is_printed(inject, capsys):
    assert inject("--json") == 0
    fields = json.loads(capsys.readouterr().out)
    assert (fields["version"], fields["responses"]) == (1, ["1000", "0000"])


@pytest.mark.parametrize("more", [["--fault", "gate 9 missing"], ["-o", "tests.txt"]])
def test_bad_input_gets_one_message(inject, capsys, more):
    assert inject(*more) == 2
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert Path("tests.txt").read_text() == "1100\n0000\n"


@pytest.mark.parametrize("name", ["seen.txt", "seen.json"])
def test_it_takes_and_records_the_options_of_the_other_commands(name, tmp_path, capsys):
    adder = str(Path(__file__).parents[2] / "specs/circuits/full-adder.real")
    tests, seen = str(tmp_path / "tests.txt"), str(tmp_path / name)
    options = ["-m", "missing-gate", "--hold-constants", "--constant", "cin=1", "--locate"]
    assert run(["minimize", adder, *options, "-o", tests]) == 0
    fault = ["--fault", "gate 2 missing"]
    assert run(["inject", adder, tests, *fault, *options, "-o", seen]) == 0
    made, recorded = (revsat.read_tests(each, adder).assumptions for each in (tests, seen))
    assert recorded == made and recorded.constants == {"cin": 1}
    assert run(["inject", adder, tests, *fault, "--constant", "cin=0"]) == 2
    assert "it is held at 0" in capsys.readouterr().err
