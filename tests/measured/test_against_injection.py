"""Small random circuits, with each fault really put in and run on every input and outcome."""

import os
from itertools import combinations
from math import comb

import numpy as np
import pytest

import revsat
from revsat.logic.bits import strings_of, unpacked
from revsat.logic.inputs import every_vector
from revsat.logic.netlist import Probes
from revsat.measured import mixed
from revsat.measured.faults import MODELS
from revsat.measured.run import classified, smallest_set
from revsat.measured.shots import enough_shots, escapes
from revsat.threads import now
from tests.measured.measured_tools import problem_of, random_circuit, true_chances

SEEDS = range(120 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 8)


def case(seed, model):
    """The problem, the allowed vectors, and the true chances of each fault on those."""
    circuit = random_circuit(seed, steps=16, measurements=3, plain=seed % 4 == 0)
    problem = problem_of(circuit, model, ["w0 + w1 + w2 != 2"] * (seed % 3 == 0))
    vectors = every_vector(problem.inputs.held)
    allowed = (vectors.sum(axis=1) != 2) | bool(seed % 3)
    return problem, strings_of(vectors[allowed]), true_chances(circuit, model)[:, allowed]


def fewest(table):
    rows = table[table.any(axis=1)] > 0
    sizes = (combinations(range(table.shape[1]), size) for size in range(table.shape[1] + 1))
    return next(len(s) for subsets in sizes for s in subsets if rows[:, s].any(axis=1).all())


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", SEEDS)
def test_detections_chances_and_conditions_are_the_true_ones(seed, model):
    problem, vectors, truth = case(seed, model)
    faults = np.arange(problem.count)
    assert (
        unpacked(problem.detections(faults, problem.trace(vectors)), len(vectors)) == (truth > 0)
    ).all()
    for index, vector in enumerate(vectors):
        claimed = 1 - escapes(problem, [vector], [1])
        assert (claimed <= truth[:, index]).all()
        assert (2 * claimed >= truth[:, index]).all()
    task = problem.exact_task(faults, Probes(problem.netlist))
    met = task.met(np.array([[*map(int, vector)] for vector in vectors], np.uint8))
    assert (unpacked(met, len(vectors)) == (truth > 0)).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_set_is_complete_and_minimal_and_its_shots_suffice(seed, model):
    problem, vectors, truth = case(seed, model)
    best, bound, _ = smallest_set(problem, limit=60, begun=now(), method="auto", seed=0)
    assert best.untestable.tolist() == np.flatnonzero(~truth.any(axis=1)).tolist()
    assert (len(best.unresolved), len(best.vectors), bound.size) == (0, *[fewest(truth)] * 2)
    shots = enough_shots(problem, best.vectors, 0.95, now() + 60)
    own = truth[truth.any(axis=1)][:, [vectors.index(vector) for vector in best.vectors]]
    assert 0.95 <= shots.confidence <= 1 - ((1 - own) ** shots.counts).prod(axis=1).max(initial=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_sampled_outcomes_claim_no_more_than_is_true(seed, monkeypatch):
    monkeypatch.setattr(mixed, "_EXACT", 0)
    problem, vectors, truth = case(seed, "stuck-at")
    assert (1 - escapes(problem, vectors[:1], [1]) <= truth[:, 0]).all()
    missed = problem.missed(vectors[:1])
    untestable, undecided = classified(problem, vectors[:1], missed, now() + 60)
    assert untestable.tolist() == np.flatnonzero(~truth.any(axis=1)).tolist()
    assert not truth[np.setdiff1d(missed, undecided), 0].any()


def test_outcomes_that_no_fault_reads_together_share_their_draws():
    step = "HMR q2 b0\nPUSH_CONDITION if b0\nCX q0 q1\nCZ q1 q0\nCX q0 q1\nPOP_CONDITION\n"
    circuit = revsat.loads(
        "APPEND_TO_REGISTER q0 r0\nAPPEND_TO_REGISTER q1 r0\n" + step * 12, "kmx"
    )
    problem = problem_of(circuit, "stuck-at")
    faults = np.flatnonzero(problem.excitations.mixed)
    chances = problem.mixed.chances(faults, every_vector(problem.inputs.held))
    assert (len(faults), problem.mixed.sampled) == (48, False)
    assert np.sort(chances).tolist() == [[0, 0.5, 0.5, 1]] * 48


def test_a_lower_limit_is_seldom_above_the_true_chance():
    limits = mixed.lower_limits(np.arange(201) / 200, 200, 0.99)
    for chance in 0.01, 0.1, 0.5, 0.97:
        hits = [hit for hit in range(201) if limits[hit] > chance]
        assert sum(comb(200, k) * chance**k * (1 - chance) ** (200 - k) for k in hits) <= 0.01
    assert 0.38 < limits[100] < 0.5
