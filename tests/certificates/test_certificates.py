"""Certificates and each part of their verifier, against brute force with real fault injection."""

import warnings
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.solvers import Solver

import revsat
from revsat import strategies
from revsat.certificates.making import certifier, refuting
from revsat.certificates.verifier import bounds, drat, formulas, simulation, tables
from revsat.certificates.verifier.cliques import rivals
from revsat.certificates.verifier.document import Clique, Sum
from revsat.certificates.verifier.logic import AND, XOR, Logic
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit.vectors import sliced
from revsat.faults.fault import skip
from tests.certificates.certificate_tools import (
    MIXED,
    RING,
    UNFINISHED,
    WAYS,
    finished,
    proved,
    with_bound,
)
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

CIRCUITS = partial(strategies.circuits, max_wires=4, max_gates=5, annotated=True)
EVERY_MODEL = pytest.mark.parametrize("model", MODELS)
EVERY_FLAG = pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
FEWER = settings(max_examples=settings().max_examples // 4)


def solution(clauses):
    with Solver(name="glucose4") as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return set(solver.get_model()) if solver.solve() else None


@EVERY_MODEL
@EVERY_FLAG
@FEWER
@given(circuit=CIRCUITS(min_gates=1))
def test_the_true_minimum_verifies_and_one_more_never_does(circuit, model, flags):
    oracle, subject = Oracle(circuit, model, **flags), Subject(circuit, [model], **flags)
    result = revsat.minimize(circuit, model, jobs=1, **flags)
    certificate = revsat.certify(result)
    found = revsat.verify(circuit, certificate)
    least = oracle.minimum()
    assert (found.valid, found.complete, found.minimal, found.size) == (True, True, True, least)
    assert {subject.fault(index).name for index in certificate.untestable} == oracle.untestable

    # With a spare vector, only the proof stands against the raised bound.
    spare = (*result.vectors, oracle.allowed[0])
    raised = replace(certificate, vectors=spare, lower_bound=least + 1)
    faults = [index for index in range(subject.count) if index not in certificate.untestable]
    proofs = [certificate.proof, Clique((*certificate.proof.faults, 0))]
    leading = certifier._clique(subject, faults).faults
    for way in WAYS if least else ():
        assert proved(way, subject, faults, least + 1, leading) in (None, UNFINISHED)
        if (proof := proved(way, subject, faults, least, leading)) != UNFINISHED:
            assert revsat.verify(circuit, replace(certificate, proof=proof)).minimal
            proofs.append(proof)
    for proof in proofs:
        with pytest.raises(Refuted):
            bounds.check_bound(subject, replace(raised, proof=proof), drat.check)


@EVERY_MODEL
@EVERY_FLAG
@FEWER
@given(circuit=CIRCUITS(min_gates=1))
def test_injection_formulas_and_conflicts_agree_with_brute_force(circuit, model, flags):
    oracle, subject = Oracle(circuit, model, **flags), Subject(circuit, [model], **flags)
    every, vectors = range(subject.count), oracle.allowed
    assert [subject.fault(index).name for index in every] == list(oracle.tests)
    tests = list(oracle.tests.values())

    rows = simulation.detections(subject, every, sliced(vectors, circuit.width), len(vectors))
    assert [{v for j, v in enumerate(vectors) if row >> j & 1} for row in rows] == tests

    stated = formulas.conditions(subject, every)
    values = evaluated(stated.logic, sliced(vectors, circuit.width))
    rows = [values(literal) for literal in stated.literals]
    assert [{v for j, v in enumerate(vectors) if row >> j & 1} for row in rows] == tests

    for own, opposed in zip(tests, rivals(subject, every), strict=True):
        assert all(own.isdisjoint(other) for j, other in enumerate(tests) if opposed >> j & 1)


def evaluated(logic, inputs):
    values = [0, *inputs]

    def value(literal):
        return values[literal >> 1] ^ -(literal & 1)

    for kind, operands in logic.nodes[len(values) :]:
        values.append({AND: -1, XOR: 0}[kind])
        for x in operands:
            values[-1] = values[-1] & value(x) if kind == AND else values[-1] ^ value(x)
    return value


@settings(max_examples=10 * settings().max_examples)
@given(st.lists(st.tuples(st.sampled_from("&|^^~"), *[st.integers(1, 6)] * 2), max_size=40))
def test_simplifying_a_term_never_changes_its_value(steps):
    logic, inputs = Logic(3), [0xAA, 0xCC, 0xF0]
    pairs = list(zip(logic.inputs, inputs, strict=True)) * 2
    for operator, i, j in steps:
        both = zip(pairs[-i], pairs[-j], strict=True)
        pairs.append([{"&": a & b, "|": a | b, "^": a ^ b, "~": ~a}[operator] for a, b in both])
    value = evaluated(logic, inputs)
    assert all((value(term.literal) ^ lanes) & 0xFF == 0 for term, lanes in pairs)


@given(CIRCUITS(), st.sampled_from(MODELS), st.sampled_from(FLAGS), st.data())
def test_no_staircase_or_sub_circuit_rules_out_the_true_minimum(circuit, model, flags, data):
    """The formula is satisfiable, so no DRAT proof at all could raise the bound."""
    oracle, subject = Oracle(circuit, model, **flags), Subject(circuit, [model], **flags)
    start = data.draw(st.integers(0, len(circuit.gates)))
    faults = [(index, subject.fault(index)) for index in range(subject.count)]
    inside = [i for i, fault in faults if fault.start >= start and oracle.tests[fault.name]]
    assume(inside)
    leading = data.draw(st.lists(st.sampled_from(inside), max_size=6))
    stated = formulas.conditions(subject, leading + inside, start)
    assert solution(formulas.suffices(stated, oracle.minimum(), len(leading)))


@settings(max_examples=5 * settings().max_examples)
@given(st.lists(st.integers(1, 63), min_size=1, max_size=8), st.data())
def test_search_is_exact_and_no_weights_or_cuts_overstate(masks, data):
    matrix = (np.array(masks)[:, None] >> np.arange(6) & 1).astype(np.uint8)
    subsets = (set(each) for size in range(7) for each in combinations(range(6), size))
    covers = [each for each in subsets if matrix[:, list(each)].any(axis=1).all()]
    assert [any(tables.search(matrix, k)) for k in range(7)] == [
        k >= len(covers[0]) for k in range(7)
    ]
    system = tables.Inequalities(matrix)
    for _ in range(3):
        rows = tuple(range(len(system.rows)))
        weights = tuple(data.draw(st.integers(0, 3)) for _ in rows)
        terms = Sum(rows, weights, data.draw(st.integers(1, 6)))
        for cover in covers:
            barred = [column for column in (4, 5) if column not in cover]
            assert system.least(terms, sorted(cover & {0, 1}), barred) <= len(cover)
        system.cut(terms)


@EVERY_MODEL
def test_untestable_faults_are_proved_by_drat_where_vectors_are_too_many(model):
    idle = revsat.Circuit(tuple(f"w{i}" for i in range(21)))
    circuit = MIXED + idle + MIXED.inverse() if model == "missing-run" else MIXED + idle
    circuit = replace(circuit, gates=circuit.gates[:10])
    flags = {"hold_constants": True, "ignore_garbage": model != "bridging"}
    if model in ("missing-gate", "missing-control", "bridging"):
        circuit = replace(circuit, constants=(0, 0, *circuit.constants[2:]))
    result = revsat.minimize(circuit, model, method="greedy", jobs=1, **flags)
    certificate = revsat.certify(result)
    assert certificate.untestable_proofs
    assert revsat.verify(circuit, certificate).valid
    found = revsat.verify(circuit, replace(certificate, untestable_proofs=()))
    assert not found.complete
    assert found.reason.startswith("nothing proves")


def test_a_testable_fault_gets_no_proof_of_untestability():
    with pytest.raises(RuntimeError, match="can be detected"):
        finished(refuting.untestability(Subject(MIXED, ["stuck-at"], True, True), [0, 1, 2]))


def test_masked_faults_are_followed_in_batches(monkeypatch):
    subject = Subject(MIXED, MODELS, True, True)
    rows = partial(simulation.under_every_vector, subject, range(subject.count), subject.free)
    whole = list(rows())
    monkeypatch.setattr(simulation, "_LANES", 16 * 7)
    assert list(rows()) == whole


def test_a_bound_that_cannot_be_certified_is_lowered_with_a_warning():
    result = revsat.minimize(MIXED, jobs=1)
    boastful = with_bound(result, size=result.lower_bound + 1)
    with pytest.warns(revsat.RevsatWarning, match=f"lower bound of {result.lower_bound} only"):
        certificate = revsat.certify(boastful)
    assert revsat.verify(MIXED, certificate).lower_bound == result.lower_bound


@pytest.mark.parametrize("model", ["cell", "extra-control"])
def test_a_certificate_never_claims_more_than_its_result(model):
    result = revsat.minimize(MIXED, model, jobs=1)
    modest = replace(result._record.bound, size=result.lower_bound - 1, argument="lp")
    found = revsat.verify(MIXED, revsat.certify(with_bound(result, modest)))
    assert (found.valid, found.lower_bound) == (True, modest.size)


def test_the_time_limit_leaves_the_best_bound_so_far(monkeypatch):
    def endless(*arguments):
        while True:
            yield 1.0

    result = revsat.minimize(MIXED, jobs=1)
    monkeypatch.setattr(certifier.BoundProver, "_climb", endless)
    with pytest.warns(revsat.RevsatWarning, match="no checkable proof of 3"):
        found = revsat.verify(MIXED, revsat.certify(result, time_limit=0))
    assert (found.valid, found.complete, found.minimal) == (True, True, False)

    monkeypatch.setattr(certifier, "exhaustible", lambda *_: False)
    monkeypatch.setattr(refuting, "untestability", endless)
    with pytest.raises(revsat.InputError, match="completeness cannot be certified"):
        revsat.certify(result, time_limit=0)


@pytest.mark.parametrize("argument", ["counting", "sat", "enumeration", "ilp", "an unknown one"])
def test_the_engines_argument_is_only_a_hint(argument):
    result = revsat.minimize(RING, "extra-control", jobs=1)
    result = with_bound(result, argument=argument)
    assert revsat.verify(RING, revsat.certify(result)).minimal


def test_the_same_result_gets_the_same_certificate():
    result = revsat.minimize(RING, "missing-control", jobs=1)
    assert revsat.certify(result) == revsat.certify(result)


def test_a_compacted_set_is_certified_with_the_bound_that_it_has():
    result = revsat.compact(MIXED, [f"{number:06b}" for number in range(64)])
    found = revsat.verify(MIXED, revsat.certify(result))
    assert (found.valid, found.lower_bound) == (True, result.lower_bound)


def test_what_cannot_be_certified_is_refused():
    with pytest.raises(revsat.InputError, match="only a complete set"):
        revsat.certify(revsat.compact(MIXED, ["000000"]))
    own = revsat.Model("own", lambda circuit: [revsat.Fault("gone", 0, 1, skip)])
    with pytest.raises(revsat.InputError, match="only the built-in models, not 'own'"):
        revsat.certify(revsat.minimize(MIXED, own, jobs=1))
    with pytest.raises(revsat.InputError, match="takes a result"):
        revsat.certify(MIXED)
    with pytest.raises(revsat.InputError, match="time limit"):
        revsat.certify(revsat.minimize(MIXED, jobs=1), time_limit=-1)


@pytest.mark.parametrize(
    ("name", "model"),
    [("hwb4_52", "cell"), ("ham15_107", "stuck-at"), ("hwb7_61", "missing-gate")],
)
def test_public_circuits_verify(corpus, name, model):
    path = corpus / "revlib" / f"{name}.real"
    result = revsat.minimize(path, model, jobs=1)
    with warnings.catch_warnings(action="error"):
        found = revsat.verify(path, revsat.certify(result))
    assert (found.valid, found.lower_bound) == (True, result.lower_bound)
