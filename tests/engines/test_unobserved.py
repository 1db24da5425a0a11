"""The engines that propagate fault effects, against brute force with real injection."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat import Circuit, Toffoli
from revsat.engines.bounds import necessary_inputs
from revsat.engines.bounds.essential_faults import essential_cliques
from revsat.engines.bounds.ilp import ilp
from revsat.engines.findings import Board, Bound
from revsat.engines.sets.garbage_search import garbage_search
from revsat.engines.testability import classifier, families
from revsat.engines.testability.decider import Decider
from revsat.faults import simulators
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, bits_of, strings_of
from revsat.portfolio import run, streams
from revsat.portfolio.workers import Workers
from revsat.strategies import circuits
from tests.oracle import MODELS, Oracle


@st.composite
def cases(draw, models=MODELS):
    circuit = draw(circuits(3, 4, 6, annotated=True, min_gates=2))
    circuit = replace(circuit, garbage=(True, False, *circuit.garbage[2:]))
    given = circuit, draw(st.sampled_from(models)), draw(st.booleans()), True
    return Problem(*given), Oracle(*given)


def stated(problem, oracle):
    """The task of the testable faults, and the vectors that detect each."""
    tests = [oracle.tests[name] for name in problem.names(np.arange(problem.count))]
    assume(any(tests))
    return problem.exact_task(np.flatnonzero([bool(each) for each in tests])), [
        *filter(None, tests)
    ]


def finished(work):
    while True:
        try:
            next(work)
        except StopIteration as done:
            return done.value


def rng():
    return np.random.default_rng(0)


@given(cases(), st.data())
def test_two_faulty_copies_say_whether_one_vector_detects_two_faults(case, data):
    task, tests = stated(*case)
    decider = Decider(task.netlist, task.held, rng())
    ones, others = decider.conditions(task), decider.conditions(task)
    places = st.integers(0, len(tests) - 1)
    for a, b in data.draw(st.lists(st.tuples(places, places), min_size=10, max_size=20)):
        answer = finished(decider.decide(ones[a] + others[b], 10_000))
        assert answer == bool(tests[a] & tests[b])
        assert not answer or strings_of(decider.vector()[None])[0] in tests[a] & tests[b]


@given(cases())
def test_sat_alone_classifies_every_fault(case):
    problem, oracle = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(classifier, "_FEW_INPUTS", -1)
        patch.setattr(families, "_LARGE", 1)
        found = classifier.Classifier(problem, np.arange(problem.count))
        list(found.by_proof(rng()))
    assert set(problem.names(found.untestable)) == oracle.untestable
    assert not len(found.open) and not oracle.undetected(found.vectors)


def test_a_family_shares_one_proof_just_where_its_gates_are_blocked():
    """Wire 2 is a copy of wire 0, so it blocks the gates where that is 0. One gate lacks it."""
    gates = [Toffoli((0,), 2), *[Toffoli((0, 2), 3), Toffoli((0, 1, 2), 3)] * 10]
    gates.insert(11, Toffoli((0, 1), 3))
    circuit = Circuit("abcd", gates, constants=(None, None, 0, 0), garbage=(1, 1, 1, 0))
    problem, oracle = Problem(circuit, "stuck-at", True, True), Oracle(circuit, "stuck-at", 1, 1)
    task = problem.exact_task(faults := np.arange(problem.count))
    leaders = finished(families.representatives(task, Decider(task.netlist, task.held, rng())))
    names = problem.names(faults)
    assert [oracle.tests[names[each]] for each in leaders] == [oracle.tests[n] for n in names]
    family = [each for each, name in enumerate(names) if "wire a stuck-at-1" in name]
    assert (len(family), len(set(leaders[family]))) == (22, 3)


@given(cases())
def test_a_wrong_guess_of_necessary_inputs_is_cut_down_to_the_true_ones(case):
    task, tests = stated(*case)
    places = np.arange(0, len(tests), len(tests) // 8 + 1)
    detecting = [
        bits_of(sorted(tests[place]), len(task.held))[:, task.free, None] == [0, 1]
        for place in places
    ]
    guesses = np.array([each[0] for each in detecting], np.uint8)
    needed = finished(necessary_inputs.proved(task.only(places), guesses, rng()))
    assert needed.tolist() == [each.all(axis=0).tolist() for each in detecting]


@pytest.mark.parametrize(
    ("engine", "slices", "finds", "proves"),
    [
        (garbage_search, 1, False, False),
        (essential_cliques, 40, False, False),
        (ilp, None, True, True),
    ],
)
@given(case=cases())
def test_an_engine_agrees_with_brute_force(engine, slices, finds, proves, case):
    (problem, oracle), (task, _) = case, stated(*case)
    minimum = oracle.minimum()
    board = Board(bits_of(oracle.allowed, problem.circuit.width), 1, NONE)
    if engine is garbage_search:  # so that it does not look for what cannot be
        board.bound = minimum
    for finding in islice(engine(task, board, rng()), slices) if board.size > board.bound else ():
        if isinstance(finding, Bound):
            assert finding.size <= minimum
            clique = problem.names(finding.faults) if finding.argument == "conflicts" else ()
            assert not any(oracle.tests[a] & oracle.tests[b] for a, b in combinations(clique, 2))
        elif finding is not None:
            assert set(strings_of(finding)) <= set(oracle.allowed)
            assert not oracle.undetected(strings_of(finding))
        board.take(finding)
        if board.bound >= board.size:
            break
    assert board.size <= minimum + 1 or engine is essential_cliques
    assert not finds or board.size == minimum
    assert not proves or board.bound == minimum


@given(cases())
def test_a_whole_run_in_the_kernels_finds_the_minimum(case):
    problem, oracle = case
    with pytest.MonkeyPatch.context() as patch:
        for module in simulators, run, streams:
            patch.setattr(module, "COMPILED", 0)
        flags = {"hold_constants": problem.hold_constants, "ignore_garbage": True}
        result = revsat.minimize(problem.circuit, problem.models, time_limit=60, **flags)
    assert set(result.untestable) == oracle.untestable
    assert not oracle.undetected(result.vectors)
    assert len(result.vectors) == result.lower_bound == oracle.minimum()


def wide_decoder():
    """Each of 32 ancillas is 1 under one value of five inputs. Twelve more rule a table out."""
    decoder = [
        Toffoli(range(5), 17 + value, [bit for bit in range(5) if not value >> bit & 1])
        for value in range(32)
    ]
    mixing = [Toffoli((17 + value, 5 + value % 12), 49) for value in range(32)]
    constants, garbage = [None] * 17 + [0] * 33, [True] * 49 + [False]
    return Circuit(map(str, range(50)), decoder + mixing, constants=constants, garbage=garbage)


def test_a_worker_finds_the_same_conflicts_behind_garbage():
    problem = Problem(wide_decoder(), "stuck-at", True, True)
    first = revsat.minimize(problem.circuit, hold_constants=True, ignore_garbage=True, time_limit=0)
    task, vectors = problem.exact_task(np.arange(problem.count)), bits_of(first.vectors, 50)
    task, bounds = task.only(np.flatnonzero(task.met(vectors).any(axis=1))), []
    with closing(Workers()) as workers:
        for engine in essential_cliques, partial(workers.run, essential_cliques):
            with closing(engine(task, Board(vectors, 2, NONE), np.random.default_rng(0))) as run:
                bounds.append(next(filter(None, run)).faults.tolist())
    assert bounds[0] == bounds[1] != []


@pytest.mark.parametrize("hidden", [False, True])
def test_conflicts_that_no_cube_shows_prove_the_minimum_of_a_wide_decoder(hidden):
    circuit = wide_decoder()
    result = revsat.minimize(circuit, hold_constants=True, ignore_garbage=hidden, time_limit=120)
    assert result.minimal and "rare faults" in result.reason
    assert len(result.vectors) == 32 or hidden
