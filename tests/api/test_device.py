"""The loop from a result to a device and back, on Qiskit's simulator."""

import math

import numpy as np
import pytest

import revsat
from revsat.faults.models.by_name import QUANTUM

qiskit = pytest.importorskip("qiskit")
from qiskit.primitives import StatevectorSampler  # noqa: E402

from tests import quantum_oracle as oracle  # noqa: E402

ADDER = "specs/circuits/adder.qasm"


@pytest.fixture(scope="module")
def result():
    return revsat.minimize(ADDER, QUANTUM, confidence=0.8, jobs=1)


def sampled(jobs, repeats=1):
    """For each repeat, the counts of each circuit."""
    sampler = StatevectorSampler(seed=np.random.default_rng(0))
    done = sampler.run([(circuit, None, shots * repeats) for circuit, shots in jobs]).result()
    return [
        [
            run.data.meas.slice_shots(range(i * shots, (i + 1) * shots)).get_counts()
            for run, (_, shots) in zip(done, jobs, strict=True)
        ]
        for i in range(repeats)
    ]


def test_the_circuits_hold_the_gates_as_written_and_a_sound_device_passes(result):
    jobs, written = revsat.device_circuits(result), qiskit.qasm2.load(ADDER)
    assert tuple(shots for _, shots in jobs) == result.shots
    for (circuit, _), vector in zip(jobs, result.vectors, strict=True):
        names = [step.name for step in circuit.data if step.name not in ("barrier", "measure")]
        assert names == ["x"] * vector.count("1") + [step.name for step in written.data]
    judgement = revsat.judge_counts(result, *sampled(jobs))
    assert (bool(judgement), judgement.shots) == (True, result.shots)


def test_each_removed_gate_is_caught_as_often_as_promised(result):
    """The allowance is four standard deviations of the sampling."""
    jobs, repeats, rates = revsat.device_circuits(result), 200, []
    for gate in range(result.faults):
        faulty = [
            (oracle.without(circuit, vector.count("1") + 1 + gate), shots)
            for (circuit, shots), vector in zip(jobs, result.vectors, strict=True)
        ]
        caught = [not revsat.judge_counts(result, counts) for counts in sampled(faulty, repeats)]
        rates.append(np.mean(caught))
    unseen = {int(name.split()[2]) - 1 for name in result.untestable}
    assert {gate for gate, rate in enumerate(rates) if not rate} == unseen
    testable = [rate for rate in rates if rate]
    assert min(testable) >= 0.8 - 4 * math.sqrt(0.8 * 0.2 / repeats)
    assert np.mean([rate for rate in testable if rate < 0.9]) >= 0.8 - 0.02


def test_any_model_runs_once_and_garbage_is_not_judged():
    found = revsat.minimize("specs/circuits/full-adder.real", ignore_garbage=True, jobs=1)
    jobs = revsat.device_circuits(found)
    assert {shots for _, shots in jobs} == {1}
    assert revsat.judge_counts(found, *sampled(jobs))
    assert revsat.judge_counts(found, [{r.replace("X", "1")[::-1]: 1} for r in found.responses])


def test_one_wrong_shot_fails_however_few_were_run(result):
    counts = [{response[::-1]: 1} for response in result.responses]
    counts[-1] |= {f"{int(result.responses[-1][::-1], 2) ^ 1:04b}": 1}
    judgement = revsat.judge_counts(result, counts)
    assert (judgement.passed, judgement.wrong[-1], sum(judgement.wrong)) == (False, 1, 1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda runs: [dict.fromkeys(run, 1) for run in runs], "but a pass needs"),
        (lambda runs: [{} for _ in runs], "was run for 0 shots"),
        (lambda runs: runs * 2, "expected the counts of"),
        (lambda runs: None, "expected the counts of"),
        (lambda runs: [list(run) for run in runs], "expected the counts of"),
        (lambda runs: [{"0x3": 99} for _ in runs], "a string of 4 bits"),
        (lambda runs: [{3: 99} for _ in runs], "a string of 4 bits"),
        (lambda runs: [{"00000": 99} for _ in runs], "a string of 4 bits"),
        (lambda runs: [dict.fromkeys(run, 1.0) for run in runs], "whole number of shots"),
        (lambda runs: [run | {"1010": -1} for run in runs], "whole number of shots"),
    ],
)
def test_counts_that_prove_nothing_are_refused(result, spoil, message):
    runs = [{r[::-1]: n} for r, n in zip(result.responses, result.shots, strict=True)]
    assert revsat.judge_counts(result, runs)
    with pytest.raises(revsat.InputError, match=message):
        revsat.judge_counts(result, spoil(runs))
