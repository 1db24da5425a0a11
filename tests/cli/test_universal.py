import json
import subprocess
import sys

import pytest

from revsat.formats import load


def universal(library, wires, *rest, tests=None):
    command = [sys.executable, "-m", "revsat", "universal", "--library", library, "--wires", wires]
    return subprocess.run([*command, *rest], input=tests, capture_output=True, text=True)


def test_the_set_for_c_passes_for_c_and_fails_for_nct():
    given = universal("C", "4").stdout
    assert given.splitlines()[1:] == ["0000", "1000", "0100", "0010", "0001"]
    passed = universal("C", "4", "-", tests=given)
    assert passed.returncode == 0
    assert "(C,4)-complete" in passed.stdout
    failed = universal("NCT", "4", "-", tests=given)
    assert failed.returncode == 1
    assert "complete" not in failed.stdout


def test_the_defeating_circuit_is_written(tmp_path):
    vectors = ["0000", "1000", "0100", "0010", "0001", "1111"]
    output = tmp_path / "defeating.real"
    done = universal("NCT", "4", "-", "-o", output, "--json", tests="\n".join(vectors))
    fields = json.loads(done.stdout)
    assert (done.returncode, fields["complete"]) == (1, False)
    circuit = load(output)
    _, wire, fault = fields["missed"].split()
    assert {response[circuit.wires.index(wire)] for response in circuit.run(vectors)} == {fault[-1]}


def test_a_set_that_passes_writes_nothing(tmp_path):
    given = universal("U", "3", "--json").stdout
    assert universal("U", "3", "-", "-o", tmp_path / "none.real", tests=given).returncode == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["MCT", "3"], "choose C, NCT or U"),
        (["U", "64"], "past the limit"),
        (["C", "3", "-o", "set.real"], "defeats TESTS"),
        (["C", "3", "-"], "line 1"),
    ],
)
def test_bad_input_gets_one_message(arguments, cause):
    done = universal(*arguments, tests="01\n")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
