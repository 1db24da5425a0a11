import json
import subprocess
import sys
from pathlib import Path

import pytest

ADDER = Path(__file__).parents[2] / "specs/circuits/full-adder.real"


def info(*arguments):
    command = [sys.executable, "-m", "revsat", "info", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def lines(done):
    assert done.returncode == 0, done.stderr
    return {" ".join(line.split()) for line in done.stdout.splitlines()}


def test_a_circuit_is_described():
    assert lines(info(ADDER)) >= {
        "wires 4 (a b cin z)",
        "gates 4 (2 Toffoli, 2 CNOT)",
        "library NCT",
        "constants 1 (z=0)",
        "garbage 2 (a b)",
        "stuck-at 28",
        "stuck-at Proposition 3b 6",
    }


def test_json_has_the_promised_fields():
    fields = json.loads(info(ADDER, "--json").stdout)
    assert (fields["version"], fields["wires"]) == (1, ["a", "b", "cin", "z"])
    assert (fields["gates"], fields["depth"], fields["faults"]["cell"]) == (4, 4, 24)
    assert list(fields["bounds"]["cell"]) == ["a", "b", "c", "iterated"]


def test_counts_alone_give_the_papers_figures():
    assert lines(info("--wires", "64", "--gates", "1000000")) >= {
        "stuck-at Proposition 3c 23",
        "cell Proposition 7a 16,140,901,064,495,857,665",
        "cell iterated 108",
        "cell closed form (an estimate) 109.65",
    }


def test_huge_bounds_are_rounded_for_people():
    shown = lines(info("--wires", "100000", "--gates", "1", "--gate-size", "100000"))
    assert "cell iterated about 9.990e+30102" in shown


@pytest.mark.parametrize("arguments", [[], [ADDER, "--wires", "3"], [ADDER, "--gate-size", "2"]])
def test_a_circuit_or_counts_must_be_given_but_not_both(arguments):
    done = info(*arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
