import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CIRCUITS = ROOT / "specs/circuits"


def draw(name, *options, tests=None, **settings):
    return subprocess.run(
        [sys.executable, "-m", "revsat", "draw", CIRCUITS / name, *options],
        input=tests,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"COLUMNS": "80", "PYTHONIOENCODING": "utf-8"} | settings,
    )


def test_the_manuals_picture_is_what_the_command_writes(tmp_path):
    output = tmp_path / "full-adder.svg"
    done = draw("full-adder.real", "--levels", "--sites", "--vector", "1010", "-o", output)
    assert (done.returncode, done.stdout) == (0, "")
    assert output.read_text() == (ROOT / "docs/full-adder.svg").read_text()


def test_a_name_in_tex_gets_quantikz(tmp_path):
    assert draw("full-adder.real", "-o", tmp_path / "adder.TEX").returncode == 0
    assert (tmp_path / "adder.TEX").read_text().count(r"\targ{}") == 4


def test_the_adder_fits_a_screen_and_wraps_on_a_narrower_one():
    assert ">" not in draw("adder4.real").stdout
    narrow = draw("adder4.real", COLUMNS="40").stdout
    assert max(map(len, narrow.splitlines())) <= 40
    assert narrow.count("⊕") == 22


def test_ascii_stands_in_for_signs_that_cannot_be_written():
    assert draw("ilp-example.real", "--window", "2:", PYTHONIOENCODING="ascii").stdout == (
        "     2\nx0 ----- x0\n\nx1 --*-- x1\n     |\nx2 --+-- x2\n\nShowing gates 2 to 2 of 2.\n"
    )


def test_missed_faults_are_marked_and_named():
    shown = draw("ilp-example.real", "--missed", "-", tests="000\n111\n").stdout
    assert shown.count("!") == 2
    assert "wire x1 stuck-at-0" in shown
    assert "output x1 stuck-at-0" in shown
    shown = draw("ilp-example.real", "--missed", "-", "-m", "missing-gate", tests="010\n").stdout
    assert shown.count("[") == 2
    assert shown.endswith("gate 1 (line 7) missing\n")


def test_declarations_label_the_wires_and_change_what_is_missed():
    options = ["--missed", "-", "--constant", "x0=0", "--garbage", "x1"]
    shown = draw("ilp-example.real", *options, tests="000\n").stdout
    assert "x0 = 0" in shown and "(garbage)" in shown
    assert "output x2 stuck-at-0" in shown and "output x1" not in shown


def test_a_set_that_misses_nothing_says_so():
    done = draw("ilp-example.real", "--missed", "-", tests="000\n010\n111\n")
    assert "!" not in done.stdout
    assert "miss no fault" in done.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--window", "2"], "as in 10:40"),
        (["--vector", "10"], "has 2 bits"),
        (["--model", "cell"], "need --missed"),
        (["-o", "picture.png"], "end in .svg"),
    ],
)
def test_bad_options_get_one_message(options, cause):
    done = draw("ilp-example.real", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_an_input_is_never_overwritten(tmp_path):
    tests = tmp_path / "tests.svg"
    tests.write_text("000\n")
    assert draw("ilp-example.real", "--missed", tests, "-o", tests).returncode == 2
    assert tests.read_text() == "000\n"
