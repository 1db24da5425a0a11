"""Version 3: formulas with equal signals merged."""

import json
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from random import Random

import pytest

import revsat
from revsat.certificates.verifier import formulas
from revsat.certificates.verifier.document import Untestability, dumps
from revsat.certificates.verifier.logic import FALSE, MergingLogic
from revsat.certificates.verifier.subject import MODELS, Subject
from tests.certificates.certificate_tools import MIXED, ROUNDS
from tests.certificates.test_certificates import evaluated


def uncomputed_in_another_order(terms, left_out=0):
    """The last wire gets a sum of products, and loses it again."""
    forth = [revsat.Toffoli([2 * term, 2 * term + 1], 2 * terms) for term in range(terms)]
    back = Random(0).sample(forth, terms - left_out)
    names = [f"w{wire}" for wire in range(2 * terms + 1)]
    return revsat.Circuit(names, forth + back, constants=[None] * (2 * terms) + [0])


@pytest.fixture(scope="module")
def clean():
    circuit = uncomputed_in_another_order(60)
    return circuit, revsat.certify(revsat.minimize(circuit, hold_constants=True, jobs=1))


def test_an_ancilla_that_is_uncomputed_in_another_order_is_certified(clean, tmp_path):
    circuit, certificate = clean
    entries = json.loads(dumps(certificate))
    assert (entries["version"], entries["merged"], len(certificate.untestable)) == (3, True, 2)
    assert revsat.verify(circuit, certificate).minimal
    assert not revsat.verify(circuit, replace(certificate, merged=False)).complete
    (tmp_path / "c.json").write_text(json.dumps(entries | {"version": 2}))
    with pytest.raises(revsat.InputError, match="version 2 lacks"):
        revsat.verify(circuit, tmp_path / "c.json")


def test_an_ancilla_that_keeps_one_term_is_not_called_constant():
    circuit = uncomputed_in_another_order(60, left_out=1)
    honest = revsat.certify(revsat.minimize(circuit, hold_constants=True, method="greedy", jobs=1))
    assert not honest.merged
    vectors = ("0" * 121,)
    missed = set(revsat.check(circuit, vectors, hold_constants=True).undetected)
    last = honest.faults - 2
    subject = Subject(circuit, ["stuck-at"], True, False).merging()
    assert subject.fault(last).name in missed
    assert formulas.conditions(subject, [last]).literals != [FALSE]
    untestable = tuple(i for i in range(subject.count) if subject.fault(i).name in missed)
    untestable += honest.untestable
    claims = {"vectors": vectors, "responses": vectors, "untestable": untestable, "merged": True}
    forged = replace(honest, untestable_proofs=(Untestability((last,), "0\n"),), **claims)
    assert "DRAT proof 'untestable-1' does not follow" in revsat.verify(circuit, forged).reason


@pytest.mark.parametrize("bits", [128, 2], ids=["signatures that differ", "that collide"])
def test_merging_never_changes_a_value(bits, monkeypatch):
    real = Random.getrandbits
    random, inputs = Random(bits), [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00]
    for _ in range(3 * ROUNDS):
        steps = [(random.choice("&&|^^^~"), *random.choices(range(1, 9), k=2)) for _ in range(40)]
        with monkeypatch.context() as patch:
            patch.setattr(Random, "getrandbits", lambda self, _: real(self, bits), raising=False)
            logic = MergingLogic(4)
        pairs = list(zip(logic.inputs, inputs, strict=True)) * 2
        for operator, i, j in steps:
            both = zip(pairs[-i], pairs[-j], strict=True)
            pairs.append([{"&": a & b, "|": a | b, "^": a ^ b, "~": ~a}[operator] for a, b in both])
        value = evaluated(logic, inputs)
        assert all((value(term.literal) ^ lanes) & 0xFFFF == 0 for term, lanes in pairs)


def test_two_ways_to_a_carry_are_one_signal():
    a, b, c = MergingLogic(3).inputs
    assert c ^ ((a ^ c) & (b ^ c)) == a ^ ((a ^ b) & (a ^ c))
    assert ((a & ~b) ^ (a & (a ^ b))).literal == FALSE


def test_the_merged_formulas_never_change():
    """Users' DRAT proofs name these very variables. A change needs a new version of the format."""
    subject = Subject(MIXED, list(MODELS), True, True).merging()
    clauses = formulas.suffices(formulas.conditions(subject, range(subject.count)), 2, 2)
    assert sha256(formulas.dimacs(clauses).encode()).hexdigest().startswith("7b7525b3cdb07583")


def test_the_stored_sample_verifies():
    sample = Path(__file__).parents[1] / "released/merged/uncomputed"
    assert revsat.verify(sample.with_suffix(".real"), sample.with_suffix(".json")).minimal
