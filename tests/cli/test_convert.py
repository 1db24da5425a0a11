import subprocess
import sys
from pathlib import Path

import pytest

from revsat.formats import load, loads

ADDER = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"


def convert(*arguments, **options):
    command = [sys.executable, "-m", "revsat", "convert", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def test_it_converts_by_extension_and_warns_of_losses(tmp_path):
    done = convert(ADDER, tmp_path / "adder.qasm")
    assert (done.returncode, done.stdout) == (0, "")
    assert "cannot hold the circuit's constants" in done.stderr
    assert load(tmp_path / "adder.qasm").gates == load(ADDER).gates


def test_it_works_in_a_pipe():
    done = convert("-", "-", "--to", "tfc", input=ADDER.read_text())
    assert loads(done.stdout, "tfc") == load(ADDER)


@pytest.mark.parametrize(
    ("output", "cause"),
    [("in.real", "would be lost"), ("out.pdf", "which format"), ("out.tfc", "in.real, line 3")],
)
def test_bad_input_gives_one_message_and_no_file(tmp_path, output, cause):
    text = ".variables a\n.begin\nt2 a b\n.end\n"
    (tmp_path / "in.real").write_text(text)
    done = convert(tmp_path / "in.real", tmp_path / output)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]
