"""What came with version 2, from a result to a verdict, and when version 1 is written instead."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import revsat
from revsat.certificates.making import refuting
from revsat.certificates.verifier.document import dumps
from revsat.circuit import declared
from revsat.cli.main import run
from revsat.engines.findings import Bound
from tests.certificates.certificate_tools import MIXED, RING, with_bound
from tests.oracle import MODELS, Oracle

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
ADDER, QUANTUM_ADDER = str(CIRCUITS / "full-adder.real"), str(CIRCUITS / "adder.qasm")
BOTH = {"hold_constants": True, "ignore_garbage": True}


def version(certificate):
    return json.loads(dumps(certificate))["version"]


def with_conflicts(model, **flags):
    """A result whose bound is a clique that brute force found."""
    tests, members = list(Oracle(MIXED, model, **flags).tests.values()), []
    for index in sorted(range(len(tests)), key=lambda index: len(tests[index])):
        if tests[index] and all(tests[index].isdisjoint(tests[other]) for other in members):
            members.append(index)
    result = revsat.minimize(MIXED, model, method="greedy", jobs=1, **flags)
    return with_bound(result, Bound(len(members), "conflicts", "", np.array(members)))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("ignore_garbage", [False, True])
def test_a_clique_of_conflicts_is_certified(model, ignore_garbage):
    result = with_conflicts(model, hold_constants=True, ignore_garbage=ignore_garbage)
    assert revsat.verify(MIXED, revsat.certify(result)).lower_bound == result.lower_bound > 1


def test_version_1_is_written_when_it_suffices():
    assert version(revsat.certify(revsat.minimize(MIXED, jobs=1, **BOTH))) == 1


def test_many_untestable_faults_behind_garbage_share_one_faulty_circuit(monkeypatch):
    monkeypatch.setattr(refuting, "_COPIED_GATES", 0)
    circuit = MIXED + revsat.Circuit([f"w{wire}" for wire in range(21)])
    certificate = revsat.certify(revsat.minimize(circuit, method="greedy", jobs=1, **BOTH))
    assert [proof.choice for proof in certificate.untestable_proofs] == [True]
    assert version(certificate) == 2 and revsat.verify(circuit, certificate).valid


def test_a_bound_may_be_shown_with_the_garbage_observed():
    seen = revsat.certify(revsat.minimize(RING, jobs=1))
    circuit = replace(RING, garbage=(True, False, False, False, False))
    hidden = revsat.certify(revsat.minimize(circuit, jobs=1, ignore_garbage=True))
    both = replace(hidden, proof=seen.proof, lower_bound=3, bound_sees_garbage=True)
    found = revsat.verify(circuit, both)
    assert found.lower_bound == 3 and found.reason.endswith("even with the garbage observed")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("flags", [{}, BOTH], ids=["free", "both"])
def test_a_locating_set_is_certified_with_its_classes_and_its_bound(model, flags):
    result = revsat.minimize(ADDER, model, locate=True, jobs=1, **flags)
    found = revsat.verify(ADDER, revsat.certify(result))
    assert (found.minimal, found.locate, found.classes) == (True, True, result.classes)


def test_classes_are_proved_by_drat_where_vectors_are_too_many():
    repeated = revsat.Circuit("ab", [revsat.Toffoli([0], 1)] * 2)
    circuit = repeated + revsat.Circuit([f"w{wire}" for wire in range(21)])
    certificate = revsat.certify(revsat.minimize(circuit, "missing-gate", locate=True, jobs=1))
    assert certificate.alike and revsat.verify(circuit, certificate).valid
    found = revsat.verify(circuit, replace(certificate, untestable_proofs=()))
    assert found.reason.startswith("nothing proves") and found.reason.endswith("alike")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda alike: alike[1:], "no vector tells"),
        (lambda alike: (alike[0] + alike[1], *alike[2:]), "alike, but a vector tells them apart"),
        (lambda alike: (*alike, alike[0]), "in two classes"),
        (lambda alike: (*alike, ()), "fewer than two"),
        (lambda alike: (*alike, (998, 999)), "no fault number 999"),
    ],
)
def test_a_false_class_is_found(change, cause):
    certificate = revsat.certify(revsat.minimize(ADDER, "cell", locate=True, jobs=1, **BOTH))
    found = revsat.verify(ADDER, replace(certificate, alike=change(certificate.alike)))
    assert (found.complete, found.classes) == (False, None) and cause in found.reason


def test_the_bound_of_a_locating_set_does_not_pass_for_detection():
    certificate = revsat.certify(revsat.minimize(ADDER, locate=True, jobs=1))
    found = revsat.verify(ADDER, replace(certificate, alike=None))
    assert (found.valid, found.locate) == (False, None) and "no fault number" in found.reason


@pytest.mark.parametrize(
    ("circuit", "options", "line"),
    [
        (ADDER, ["--locate"], "Locating: the responses tell apart all"),
        (QUANTUM_ADDER, ["-m", "missing-quantum-gate", "-m", "stuck-at"], "Confidence 0.99"),
        (QUANTUM_ADDER, ["-m", "missing-quantum-gate", "--constant", "carry=0"], "carry[0]=0"),
    ],
)
def test_the_commands_go_together(tmp_path, capsys, circuit, options, line):
    path = str(tmp_path / "c.json")
    assert run(["minimize", circuit, "-j", "1", "--certificate", path, *options]) == 0
    capsys.readouterr()
    assert run(["verify", circuit, path]) == 0
    out = capsys.readouterr().out
    assert line in out and "complete and minimal" in out


@pytest.fixture
def declaring():
    circuit = declared(RING, {"a": 1, "e": 0}, ["b"])
    return revsat.certify(revsat.minimize(circuit, jobs=1, **BOTH))


def test_a_declaration_is_carried_and_stated(declaring, tmp_path, capsys):
    circuit, path = str(tmp_path / "ring.real"), str(tmp_path / "c.json")
    revsat.save(RING, circuit), declaring.save(path)
    assert run(["verify", circuit, path]) == 0
    first = capsys.readouterr().out.splitlines()[0]
    assert first.startswith("Assumed") and "--constant a=1 --constant e=0 --garbage b." in first
    fields = revsat.verify(RING, path).to_json()
    assert (fields["constant"], fields["garbage"]) == (["a=1", "e=0"], ["b"])
    assert revsat.verify(declared(RING, {"a": 1}, []), path).constant == ("e=0",)


@pytest.mark.parametrize("change", [{"ones": ()}, {"zeros": (3,)}, {"garbage": (1, 5)}])
def test_a_changed_declaration_is_found(declaring, change):
    forged = replace(declaring, declared=replace(declaring.declared, **change))
    assert "another circuit" in revsat.verify(RING, forged).reason


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 1}, "version 1 lacks"),
        ({"declared": None}, "must be an object"),
        ({"alike": [3]}, "must be a list"),
        ({"sampling": {"shots": [], "confidence": 0.5}}, "goes with the model"),
        ({"models": ["missing-quantum-gate"]}, "goes with the model"),
        ({"sampling": {"shots": [], "confidence": float("nan")}}, "a number from 0 to 1"),
    ],
)
def test_a_misshapen_field_is_refused(declaring, tmp_path, change, cause):
    (tmp_path / "c.json").write_text(json.dumps(json.loads(dumps(declaring)) | change))
    with pytest.raises(revsat.InputError, match=cause):
        revsat.verify(RING, tmp_path / "c.json")


def test_a_result_with_outputs_hidden_by_its_own_rows_is_refused():
    result = revsat.minimize(RING, jobs=1)
    hidden = replace(result, responses=tuple("X" + each[1:] for each in result.responses))
    with pytest.raises(revsat.InputError, match="X on an observed output"):
        revsat.certify(hidden)


def test_one_output_has_too_few_responses_to_name_many_faults():
    gates = [revsat.Toffoli([wire], 3) for wire in range(3)]
    circuit = revsat.Circuit("abcd", gates, garbage=[True, True, True, False])
    result = revsat.minimize(circuit, locate=True, ignore_garbage=True, method="greedy", jobs=1)
    size = result.classes.bit_length()
    certificate = revsat.certify(with_bound(result, Bound(size, "responses", "")))
    assert (certificate.proof.kind, revsat.verify(circuit, certificate).lower_bound) == (
        "responses",
        size,
    )
