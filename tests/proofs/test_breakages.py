"""With the product or the encoding broken on purpose, `prove` must fail, and `specs/` too.

Run as a script, this file applies the breakage of that name and then runs pytest.
"""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import z3

import revsat
from revsat.api.check import Coverage
from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli, circuit, gates
from revsat.engines.paper import constructions
from revsat.faults import effects
from revsat.faults.models import local
from revsat.logic.cubes import Cubes
from revsat.paper import bounds
from revsat.proofs import prove, prover, results
from revsat.proofs.propositions import any_size
from revsat.proofs.statements import named
from revsat.proofs.symbolic import terms
from revsat.proofs.symbolic.claims import Claim, Size

ROOT = Path(__file__).parents[2]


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
    assert {proof.status for proof in prove(names.split(), wires=2, gates=2)} == {"refuted"}


def test_prove_refutes_an_encoding_that_leaves_gates_out(monkeypatch):
    monkeypatch.setitem(terms.LIBRARY_PINS, "NCT", (1, 3))
    assert prove("gates", wires=2)[0].status == "refuted"


def test_prove_refutes_an_encoding_whose_gates_do_nothing(monkeypatch):
    monkeypatch.setattr(terms.UnknownGate, "apply", lambda gate, state: None)
    gates, concatenation = prove(["gates", "concatenation"])
    assert (gates.status, concatenation.status) == ("refuted", "refuted")


def refuted(name, wires=2, gates=2):
    """What `prove` does, but only as far as the first claim that falls."""
    [statement] = named(name)
    for claim in prover.claims_of(statement, Size(wires, gates)):
        if isinstance(claim, Claim):
            part = prover._Prover(name, 3600, None).extend(results.Part("", "proved"), claim)
            if part.status != "proved":
                return part.status == "refuted"
    return False


def nothing(*_):
    pass


def identity_images(name, pins):
    return [z3.BitVecVal(pattern, pins) for pattern in range(1 << pins)]


def all_on_level_1(circuit):
    return [[z3.BoolVal(level == 0) for level in range(4)] for _ in circuit.gates]


def without_last(cubes):
    return Cubes.of(list(cubes)[:-1])


def reversed_cubes(cubes):
    return Cubes.of(list(cubes)[::-1])


def with_vectors(change):
    def broken(real):
        def minimize(circuit, *arguments, **options):
            found = real(circuit, *arguments, **options)
            return SimpleNamespace(complete=found.complete, vectors=change(circuit, found.vectors))

        return minimize

    return broken


def renaming_backwards(real):
    """Right for a circuit and its mirror, since that order is its own inverse."""

    def add(a, b):
        if {*a.wires} != {*b.wires}:
            return real(a, b)
        moved = [b.wires.index(name) for name in a.wires]
        return Circuit(a.wires, [*a.gates, *(gate.on(moved) for gate in b.gates)])

    return add


# Each is the statement that must fall, what is replaced, and the wrong code given the right code.
BREAKAGES = {
    "table gates do nothing": ("gates", TableGate, "apply", lambda _: nothing),
    "table gates of 3 pins do nothing": (
        "gates",
        TableGate,
        "apply",
        lambda real: lambda g, s: len(g.wires) < 3 and real(g, s),
    ),
    "a table is its own inverse": ("gates", TableGate, "inverse", lambda _: lambda g: g),
    "a table's cascade runs backwards": (
        "gates",
        TableGate,
        "toffolis",
        lambda real: lambda g: real(g)[::-1],
    ),
    "unknown tables do nothing": ("gates", terms.Table, "apply", lambda _: nothing),
    "unknown tables are the identity": (
        "gates",
        terms,
        "unknown_images",
        lambda _: identity_images,
    ),
    "unknown circuits hold only one gate": (
        "gates",
        terms.UnknownCircuit,
        "run",
        lambda real: lambda c, s: c.trace(s)[1],
    ),
    "Fredkin gates do nothing": ("gates", Fredkin, "apply", lambda _: nothing),
    "Peres gates do nothing": ("gates", Peres, "apply", lambda _: nothing),
    "Peres gates are never inverted": (
        "gates",
        Peres,
        "apply",
        lambda real: lambda g, s: real(Peres(*g.wires), s),
    ),
    "negative controls are ignored": (
        "gates",
        gates,
        "_active",
        lambda real: lambda s, controls, _: real(s, controls, ()),
    ),
    "a third control is ignored": (
        "gates",
        Toffoli,
        "apply",
        lambda real: (
            lambda g, s: real(
                replace(g, controls=g.controls[:2], negative=()) if len(g.controls) > 2 else g, s
            )
        ),
    ),
    "a Fredkin gate's cascade is cut short": (
        "gates",
        Fredkin,
        "toffolis",
        lambda real: lambda g: real(g)[:2],
    ),
    "a moved gate loses its signs": (
        "gates",
        Toffoli,
        "on",
        lambda real: lambda g, w: replace(real(g, w), negative=()),
    ),
    "every gate is on level 1": (
        "levels",
        circuit,
        "gate_levels",
        lambda _: lambda gates, _: (1,) * len(gates),
    ),
    "every gate has its own level": (
        "levels",
        circuit,
        "gate_levels",
        lambda _: lambda g, _: tuple(range(1, len(g) + 1)),
    ),
    "levels never fall": (
        "levels",
        circuit,
        "gate_levels",
        lambda real: lambda *a: tuple(sorted(real(*a))),
    ),
    "every unknown gate is on level 1": (
        "levels",
        terms.UnknownCircuit,
        "above",
        lambda _: property(all_on_level_1),
    ),
    "sub-circuits are empty": (
        "levels",
        Circuit,
        "subcircuit",
        lambda _: lambda c, *_: Circuit(c.wires),
    ),
    "sub-circuits start at the inputs": (
        "levels",
        Circuit,
        "subcircuit",
        lambda real: lambda c, _, stop: real(c, 0, stop),
    ),
    "unknown sub-circuits are empty": (
        "levels",
        terms.UnknownCircuit,
        "subcircuit",
        lambda real: lambda c, *_: real(c, 0, 0),
    ),
    "circuits never run backwards": (
        "controllability",
        Circuit,
        "run",
        lambda real: lambda c, v, **_: real(c, v),
    ),
    "a sum joins wires by position": (
        "concatenation",
        Circuit,
        "__add__",
        lambda _: lambda a, b: Circuit(dict.fromkeys(a.wires + b.wires), a.gates + b.gates),
    ),
    "the checker leaves out a stuck-at fault": (
        "proposition-1",
        local.StuckAt,
        "conditions",
        lambda real: lambda s: without_last(real(s)),
    ),
    "the checker mixes up cell faults": (
        "proposition-6",
        local.Cell,
        "conditions",
        lambda real: lambda s: reversed_cubes(real(s)),
    ),
    "injection leaves the faults out": (
        "proposition-1",
        revsat,
        "inject",
        lambda real: lambda c, _, v, **flags: real(c, [], v, **flags),
    ),
    "a fault's name is read with the other value": (
        "proposition-1",
        revsat,
        "inject",
        lambda real: lambda c, f, v: real(c, f.replace("at-1", "at-0"), v),
    ),
    "check drops the last vector": (
        "proposition-1",
        revsat,
        "check",
        lambda real: lambda c, v, m: real(c, v[:-1], m),
    ),
    "check ignores the model": (
        "proposition-6",
        revsat,
        "check",
        lambda real: lambda c, v, _: real(c, v),
    ),
    "check forgives one missed fault": (
        "proposition-1",
        Coverage,
        "complete",
        lambda _: property(lambda found: len(found.undetected) <= 1),
    ),
    "check counts every fault as detected": (
        "proposition-6",
        Coverage,
        "detected",
        lambda _: property(lambda found: found.faults),
    ),
    "the method levels loses a vector": (
        "proposition-3b",
        revsat,
        "minimize",
        with_vectors(lambda _, v: v[1:]),
    ),
    "the method levels builds the other model's set": (
        "proposition-7b",
        revsat,
        "minimize",
        lambda real: lambda c, _, **options: real(c, "stuck-at", **options),
    ),
    "the greedy set lacks a vector": (
        "proposition-3c",
        revsat,
        "minimize",
        with_vectors(lambda _, v: v[1:]),
    ),
    "the greedy set is long on many wires": (
        "proposition-3c",
        revsat,
        "minimize",
        with_vectors(lambda c, v: v * (1 + c.width // 4)),
    ),
    "the bound of the greedy set forgets the wires": (
        "proposition-3c",
        bounds,
        "stuck_at_bounds",
        lambda real: lambda n, d, sizes: real(n, d, sizes) | {"c": real(1, d, sizes)["c"]},
    ),
    "a sum reverses the second part": (
        "concatenation",
        Circuit,
        "__add__",
        lambda real: lambda a, b: real(a, replace(b, gates=b.gates[::-1])),
    ),
    "a sum drops a part that has new wires": (
        "concatenation",
        Circuit,
        "__add__",
        lambda real: lambda a, b: real(a, b if {*b.wires} <= {*a.wires} else Circuit(b.wires)),
    ),
    "a sum renames wires the wrong way round": (
        "concatenation",
        Circuit,
        "__add__",
        renaming_backwards,
    ),
    "half of the vectors are a majority": (
        "proposition-3a",
        constructions,
        "any_majority",
        lambda real: lambda c: real(c)[:-1],
    ),
    "the last level has no vector": (
        "proposition-3b",
        constructions,
        "by_levels",
        lambda real: lambda c: real(c)[:-1],
    ),
    "a set for a library lacks a vector": (
        "proposition-5c",
        revsat,
        "complete_set",
        lambda real: lambda *a: real(*a)[:-1],
    ),
    "no circuit defeats a set": (
        "proposition-5b",
        revsat,
        "defeating_circuit",
        lambda _: nothing,
    ),
    "a share is left out": (
        "proposition-7a",
        constructions,
        "any_beyond_share",
        lambda real: lambda c: real(c)[:-1],
    ),
    "the last cell fault has no vector": (
        "proposition-7b",
        constructions,
        "by_gates",
        lambda real: lambda c: real(c)[:-1],
    ),
    "outputs are no fault sites": (
        "lemma-1",
        bounds,
        "fault_sites",
        lambda real: lambda _, sizes: real(0, sizes),
    ),
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_each_breakage_refutes_a_statement(monkeypatch, breakage):
    name, owner, attribute, broken = BREAKAGES[breakage]
    monkeypatch.setattr(owner, attribute, broken(getattr(owner, attribute)))
    assert refuted(name, wires=3 if "way round" in breakage else 2)


def test_nothing_is_refuted_without_a_breakage():
    assert not refuted("levels")


@pytest.mark.parametrize("error", [-1, 1])
@pytest.mark.parametrize(
    ("function", "part", "name"),
    [
        ("stuck_at_bounds", "a", "proposition-3a"),
        ("stuck_at_bounds", "b", "proposition-3b"),
        ("stuck_at_bounds", "c", "proposition-3c"),
        ("cell_bounds", "a", "proposition-7a"),
        ("cell_bounds", "b", "proposition-7b"),
        ("cell_bounds", "c", "proposition-7c"),
        ("cell_bounds", "iterated", "iterated-bound"),
    ],
)
def test_prove_refutes_a_bound_that_is_off_by_one(monkeypatch, function, part, name, error):
    real = getattr(bounds, function)
    monkeypatch.setattr(bounds, function, lambda *a: real(*a) | {part: real(*a)[part] + error})
    assert prove(name, wires=2, gates=1)[0].status == "refuted"


def test_a_claim_for_any_size_that_holds_for_no_reason_is_unknown(monkeypatch):
    """With a sub-circuit that changes nothing, reversibility is no longer needed."""
    monkeypatch.setattr(any_size._after, "forth", lambda state: state)
    [proof] = prove("proposition-1", wires=1, gates=1)
    assert (proof.status, proof.parts[-1].status) == ("unknown", "unknown")
    assert proof.reason == "a false twin has no counterexample"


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
