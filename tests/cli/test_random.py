import subprocess
import sys

from revsat.circuit import random_circuit
from revsat.formats import load, loads


def random(*arguments):
    command = [sys.executable, "-m", "revsat", "random", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_it_prints_the_circuit_of_the_seed_as_real():
    printed = loads(random("--wires", "5", "--gates", "20", "--seed", "7").stdout, "real")
    assert printed == random_circuit(5, 20, 7) != random_circuit(5, 20, 0)


def test_it_writes_the_format_of_the_extension(tmp_path):
    assert random("--wires", "3", "--gates", "4", "-o", tmp_path / "r.tfc").stdout == ""
    assert load(tmp_path / "r.tfc") == random_circuit(3, 4)


def test_a_size_past_the_limits_is_refused():
    done = random("--wires", "0", "--gates", "4")
    assert (done.returncode, done.stdout) == (2, "")
    assert "1 to 100,000 wires" in done.stderr
