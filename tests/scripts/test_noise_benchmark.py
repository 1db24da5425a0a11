"""The benchmark of noise passes an honest P, and notices one that is too low."""

import pytest

pytest.importorskip("qiskit_aer")
from scripts.benchmarks.noise import measure, misread


def test_a_device_that_is_noisier_than_stated_fails():
    case = misread("full-adder.real", "missing-gate", 0.2)
    assert measure(case, 200, 0)[1] > 0.96
    assert measure(case._replace(noise=0.02), 200, 0)[1] < 0.9
