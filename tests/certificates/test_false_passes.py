"""Files that are made to mislead the verifier or its reader, or to exhaust it."""

import json
import math
import pickle
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import revsat
from revsat.certificates.verifier import chances, completeness, document, drat
from revsat.certificates.verifier.document import Sampling, dumps, loads
from revsat.certificates.verifier.subject import QUANTUM
from revsat.circuit import declared
from revsat.cli.main import run
from tests.certificates.certificate_tools import MIXED, RING, SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::revsat.RevsatWarning")

PASSES = Path(__file__).parent / "passes"
COIN = str(PASSES / "coin.qasm")


def tossed(shots, confidence, circuit=COIN, **changes):
    certain = loads((PASSES / "certain.json").read_text())
    claims = replace(certain, sampling=Sampling((shots,), confidence), **changes)
    return revsat.verify(circuit, claims)


def one_qubit(gates):
    return revsat.loads(f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit q;\n{gates}', "qasm3")


def test_fifty_tosses_of_a_coin_are_not_certain(capsys):
    assert run(["verify", COIN, str(PASSES / "certain.json")]) == 1
    assert "Invalid certificate: its shots catch" in capsys.readouterr().out


@pytest.mark.parametrize("shots", [1, 7, 50, 53, 54, 400, 1100, 2**63 - 1])
def test_no_confidence_passes_that_is_above_the_true_one(shots):
    true = 1 - 2.0 ** -min(shots, 53)
    assert tossed(shots, true).confidence == true
    assert not tossed(shots, math.nextafter(true, 1)) and not tossed(shots, 1.0)


def test_a_confidence_that_was_rounded_to_the_nearest_double_is_reported_rounded_down():
    circuit, raised = one_qubit("rx(pi/3) q; rx(-pi/3) q;"), 0
    for shots in range(27, 40):
        true = 1 - Fraction(3, 4) ** shots
        raised += float(true) > true
        assert true - Fraction(1, 2**53) < tossed(shots, float(true), circuit).confidence <= true
    assert raised


def test_small_turns_that_add_up_are_refused_by_the_search_and_by_the_verifier(capsys):
    drift = str(PASSES / "drift.qasm")
    assert run(["minimize", drift, "-m", QUANTUM]) == 2
    assert "line 4: the small turns up to quantum gate 2 " in capsys.readouterr().err
    with pytest.raises(revsat.InputError, match="small turns up to quantum gate 2 "):
        tossed(1, 0.0, drift, faults=1002)


@pytest.mark.parametrize("turn", [4e-9, -4e-9])
def test_smaller_turns_lower_a_chance_by_at_least_what_they_can_change(turn):
    """The true chances are 1/2 give or take 2e-7, and 0 give or take 1e-13."""
    turns = "for int i in [1:100] {{ ry({}) q; }}"
    circuit = one_qubit(f"{turns.format(turn)} h q; h q; {turns.format(-turn)}")
    state = np.array([math.cos(50 * turn), math.sin(50 * turn)])
    true = 1 - (state @ np.array([[1, 1], [1, -1]]) @ state) ** 2 / 2
    assert true - 1e-6 < chances.losses(circuit)[100].chances[0] <= true != 0.5
    result = revsat.minimize(circuit, QUANTUM, confidence=0.75, jobs=1)
    assert result.shots == (3,) and revsat.verify(circuit, revsat.certify(result)).minimal


def test_a_field_cannot_start_a_line(capsys):
    assert run(["verify", COIN, str(PASSES / "new-line.json")]) == 2
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)


@pytest.mark.parametrize("end", ["\n", "\r", "\x0b", "\x1b[2K", "\x85", "\u2028"])
def test_no_text_of_a_circuit_or_certificate_is_returned_with_a_control_character(end, tmp_path):
    text = f"{end}Verified"
    circuit = replace(RING, wires=tuple(wire + text for wire in RING.wires))
    assumed = declared(circuit, {"a" + text: 1}, ["b" + text])
    result = revsat.minimize(assumed, method="greedy", hold_constants=True, ignore_garbage=True)
    honest = revsat.certify(result)
    found = revsat.verify(circuit, honest)
    said = [*found.constant, *found.garbage]
    for change in (
        {"vectors": (), "responses": ()},
        {"vectors": (text,), "responses": (text,)},
        {"vectors": ("00000",), "responses": (text,)},
        {"proof": document.Refutation((0,), 0, 0, text)},
    ):
        said.append(revsat.verify(circuit, replace(honest, **change)).reason)
    for change in {text: 1}, {"models": [text]}, {"faults": text}, {"proof": {"kind": text}}:
        (tmp_path / "c.json").write_text(json.dumps(json.loads(dumps(honest)) | change))
        with pytest.raises(revsat.InputError) as refusal:
            revsat.verify(circuit, tmp_path / "c.json")
        said.append(refusal.value.cause)
    assert all(each.isprintable() for each in said)


def lists_in(value):
    if isinstance(value, list) and value:
        yield value
    for inner in value.values() if isinstance(value, dict) else value[:1]:
        if isinstance(inner, dict | list):
            yield from lists_in(inner)


def test_any_list_that_repeats_an_entry_is_rejected_before_any_work(monkeypatch, tmp_path):
    both = {"hold_constants": True, "ignore_garbage": True}
    locating = revsat.minimize(declared(RING, {"a": 1, "e": 0}, ["b"]), locate=True, jobs=1, **both)
    samples = [
        (MIXED, (SAMPLES / "mixed-flags.json").read_text()),
        (MIXED, (SAMPLES / "mixed-enumeration.json").read_text()),
        (RING, dumps(revsat.certify(locating))),
        (COIN, (PASSES / "certain.json").read_text()),
    ]
    monkeypatch.setattr(completeness, "check_vectors", pytest.fail)
    rejected = 0
    for circuit, text in samples:
        entries = json.loads(text)
        for listed in lists_in({name: entries[name] for name in entries if name != "models"}):
            listed.append(listed[0])
            (tmp_path / "c.json").write_text(json.dumps(entries))
            rejected += not revsat.verify(circuit, tmp_path / "c.json").valid
            listed.pop()
    assert rejected >= 22


@pytest.mark.parametrize(
    ("module", "limit"),
    [(document, "LENGTH"), (document, "VALUES"), (document, "GROUPS"), (drat, "STEPS")],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(revsat.InputError, match="over the limit"):
        revsat.verify(MIXED, SAMPLES / "mixed-refutation.json")


def test_a_circuit_that_is_classical_only_under_a_constant_is_verified_only_under_it():
    path = PASSES / "needs-a-constant.qasm"
    result = revsat.minimize(path, constant={"anc": 0}, jobs=1)
    assert revsat.verify(path, revsat.certify(result)).constant == ("anc[0]=0",)
    bare = revsat.Circuit(result.circuit.wires, result.circuit.gates)
    for constant in None, {"anc[0]": 1}:
        other = revsat.certify(revsat.minimize(bare, constant=constant, jobs=1))
        assert "does not hold the constants" in revsat.verify(result.circuit, other).reason


ADDER = Path(__file__).parents[2] / "specs/circuits/full-adder.real"
INPUTS = [f"{number:04b}" for number in range(12)]


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda: revsat.minimize(ADDER, assume="a == 0", jobs=1), "--assume"),
        (lambda: revsat.compact(ADDER, INPUTS[:8], assume="a == 0"), "--assume"),
        (lambda: revsat.minimize(ADDER, noise=0.01, jobs=1), "--noise"),
        (lambda: revsat.compact(ADDER, INPUTS, noise=0.01), "--noise"),
        (lambda: revsat.minimize(ADDER, max_vectors=9, jobs=1), "--max-vectors"),
        (lambda: revsat.minimize(ADDER, extend=["0000", "0001"], jobs=1), "--extend"),
        (lambda: revsat.minimize(ADDER, extend=[], jobs=1), "--extend"),
        (lambda: revsat.minimize(revsat.loads("CX q0 q1\nHMR q2 b0\n", "kmx"), jobs=1), "measured"),
    ],
)
def test_a_result_that_claims_something_else_is_not_certified_as_a_plain_one(job, cause):
    result = job()
    for each in result, pickle.loads(pickle.dumps(result)), replace(result, seconds=0.0):
        with pytest.raises(revsat.InputError, match=cause):
            revsat.certify(each)
