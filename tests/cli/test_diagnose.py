import json
from pathlib import Path

import pytest

from revsat.cli.main import run

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
ADDER = str(CIRCUITS / "full-adder.real")


@pytest.fixture
def diagnose(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def diagnose(text, *options):
        Path("seen.txt").write_text(text)
        return run(["diagnose", ADDER, "seen.txt", *options]), *capsys.readouterr()

    return diagnose


def test_inject_and_diagnose_close_the_loop(tmp_path, capsys):
    circuit, fault = str(CIRCUITS / "adder4.real"), "gate 6 (line 17) wire b1 stuck-at-1"
    tests, seen, vectors = tmp_path / "tests.txt", str(tmp_path / "seen.txt"), ["0" * 10]
    while vectors[-1]:
        tests.write_text("\n".join(vectors))
        assert run(["inject", circuit, str(tests), "--fault", fault, "-o", seen]) == 0
        assert run(["diagnose", circuit, seen, "--json", "--hold-constants"]) == 0
        found = json.loads(capsys.readouterr().out)
        assert found["faulty"] and fault in found["candidates"]
        vectors.append(found["next_vector"])
    assert len(vectors) > 2 and found["groups"] == [found["candidates"]]


@pytest.mark.parametrize(
    ("text", "options", "status", "phrases"),
    [
        ("0000 0001", [], 0, ["is faulty", "output z stuck-at-1", "Next vector: "]),
        ("0000 0000", [], 0, ["No response differs", "miss 14 stuck-at faults", "Next vector"]),
        ("0000 0000", ["--hold-constants"], 0, ["Untestable faults (1)"]),
        ("0000 1100", ["--ignore-garbage"], 0, ["No response differs"]),
        ("0000 0001", ["--garbage", "z"], 0, ["No response differs"]),
        ("0000 0000", ["--constant", "a=0"], 0, ["Untestable faults", "Next vector: 0"]),
        ("1100 1001\n0110 0101", ["-m", "smgf"], 0, ["any single missing-gate fault would have"]),
        ("0000 0001\n0000 0010", [], 1, ["no single stuck-at fault explains"]),
        ("1100 1000", ["-m", "smgf", "-m", "mmgf"], 0, ["no vector tells apart", "No further"]),
    ],
)
def test_the_report_says_what_was_found(diagnose, text, options, status, phrases):
    code, out, _ = diagnose(text, *options)
    assert code == status
    assert [phrase for phrase in phrases if phrase not in out] == []


def test_a_time_out_is_reported(diagnose, monkeypatch):
    monkeypatch.setattr("revsat.threads.GRACE", -1)
    _, out, _ = diagnose("1100 1000", "-m", "smgf", "-m", "mmgf", "-t", "0")
    assert "Time ran out" in out and "No further" not in out and "tells apart" not in out


@pytest.mark.parametrize(
    ("line", "cause"), [("1100", "no response"), ("1100 101", "3 bits"), ("0001 0001", "wire z")]
)
def test_a_bad_line_is_named(diagnose, line, cause):
    status, out, err = diagnose(f"# seen\n0000 0000\n{line}\n", "--hold-constants")
    assert (status, out) == (2, "")
    assert err.startswith("error: seen.txt, line 3: ") and cause in err


def test_a_missing_quantum_gate_is_refused_by_name(diagnose):
    status, out, err = diagnose("0000 0000", "-m", "missing-quantum-gate")
    assert (status, out) == (2, "") and "missing-quantum-gate" in err


def test_other_flags_than_the_file_records_are_reported_but_other_models_are_not(diagnose):
    text = "# options: -m cell --ignore-garbage --locate\n0000 XX01"
    assert "was made with" in diagnose(text)[2]
    assert "was made with" not in diagnose(text, "--ignore-garbage")[2]
