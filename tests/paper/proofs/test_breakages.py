"""With the gates, the faults or the bounds broken on purpose, `prove` and `specs/` must fail.

Run as a script, this file applies the breakage of that name and then runs pytest.
"""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from revsat.circuit import Toffoli
from revsat.faults import effects
from revsat.paper import bounds
from revsat.paper.proofs import prove
from revsat.paper.proofs.symbolic import terms

ROOT = Path(__file__).parents[3]


def irreversible_gate(patch):
    def apply(gate, state):
        flips = ~(state[gate.target] ^ state[gate.target])
        for wire in gate.controls:
            flips = flips & state[wire]
        state[gate.target] = state[gate.target] | flips

    patch.setattr(Toffoli, "apply", apply)


def ignored_control(patch):
    """The gate stays reversible, so the propositions still hold: only its definition fails."""
    apply = Toffoli.apply
    patch.setattr(
        Toffoli, "apply", lambda g, state: apply(Toffoli(g.controls[:1], g.target), state)
    )


def wrong_stuck_value(patch):
    real = effects.stuck_at

    def stuck_at(circuit, position, wire, value):
        fault = real(circuit, position, wire, value)
        return replace(fault, effect=real(circuit, position, wire, 1 - value).effect)

    patch.setattr(effects, "stuck_at", stuck_at)


def cell_wrong_on_pattern_0(patch):
    real = effects.cell

    def cell(circuit, index, pattern, flips=None):
        fault = real(circuit, index, pattern, flips)
        return replace(fault, effect=real(circuit, index, 0, flips).effect)

    patch.setattr(effects, "cell", cell)


@pytest.mark.parametrize(
    ("breakage", "names"),
    [
        (irreversible_gate, "gates controllability observability proposition-1 proposition-2"),
        (irreversible_gate, "lemma-1 proposition-3a proposition-5a lemma-2 proposition-7a"),
        (ignored_control, "gates"),
        (wrong_stuck_value, "faults proposition-1 proposition-2 lemma-1"),
        (cell_wrong_on_pattern_0, "faults proposition-6 lemma-2"),
    ],
)
def test_prove_refutes_a_broken_definition(monkeypatch, breakage, names):
    breakage(monkeypatch)
    assert {proof.status for proof in prove(names.split(), gates=2)} == {"refuted"}


def test_prove_refutes_an_encoding_that_leaves_gates_out(monkeypatch):
    monkeypatch.setitem(terms.LIBRARY_PINS, "NCT", (1, 3))
    assert prove("gates")[0].status == "refuted"


def test_prove_refutes_an_encoding_whose_gates_do_nothing(monkeypatch):
    monkeypatch.setattr(terms.UnknownGate, "apply", lambda gate, state: None)
    gates, concatenation = prove(["gates", "concatenation"])
    assert (gates.status, concatenation.status) == ("refuted", "unknown")


@pytest.mark.parametrize(
    ("function", "part", "name"),
    [
        ("stuck_at_bounds", "a", "proposition-3a"),
        ("stuck_at_bounds", "c", "proposition-3c"),
        ("cell_bounds", "a", "proposition-7a"),
        ("cell_bounds", "b", "proposition-7b"),
        ("cell_bounds", "c", "proposition-7c"),
        ("cell_bounds", "iterated", "iterated-bound"),
    ],
)
def test_prove_refutes_a_bound_that_is_one_too_low(monkeypatch, function, part, name):
    real = getattr(bounds, function)
    monkeypatch.setattr(bounds, function, lambda *a: real(*a) | {part: real(*a)[part] - 1})
    assert prove(name, wires=2, gates=2)[0].status == "refuted"


@pytest.mark.parametrize(
    ("breakage", "spec"),
    [
        (irreversible_gate, "test_definitions.py::test_controllability"),
        (ignored_control, "test_definitions.py"),
        (wrong_stuck_value, "test_definitions.py::test_a_stuck_at_fault_fixes_the_value_of_a_wire"),
        (cell_wrong_on_pattern_0, "test_cell_faults.py::test_lemma_2"),
    ],
)
def test_the_specs_fail_on_a_broken_definition(breakage, spec):
    command = [sys.executable, __file__, breakage.__name__, f"specs/{spec}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == pytest.ExitCode.TESTS_FAILED, done.stdout + done.stderr
    assert "AssertionError" in done.stdout


class Unshrunk:
    """A failure need only be found, and shrinking it takes far longer."""

    def pytest_sessionstart(self):
        from hypothesis import Phase, settings

        settings.register_profile("unshrunk", settings(), phases=[Phase.generate])
        settings.load_profile("unshrunk")


if __name__ == "__main__":
    globals()[sys.argv[1]](pytest.MonkeyPatch())
    options = ["-xq", "--tb=native", "-p", "no:cacheprovider"]
    sys.exit(pytest.main([*options, sys.argv[2]], plugins=[Unshrunk()]))
