from collections import Counter

import pytest

from revsat.circuit import random_circuit
from revsat.errors import InputError


def test_every_distinct_gate_is_equally_likely():
    counts = Counter(random_circuit(5, 55 * 200, seed=1).gates)
    assert Counter(len(gate.controls) for gate in counts) == {0: 5, 1: 20, 2: 30}
    chi_squared = sum((count - 200) ** 2 / 200 for count in counts.values())
    assert chi_squared < 91.9  # the 0.999 quantile at 54 degrees of freedom


def test_the_seed_decides_the_circuit():
    assert random_circuit(8, 50, seed=3) == random_circuit(8, 50, seed=3)
    assert random_circuit(8, 50, seed=3) != random_circuit(8, 50, seed=4)


@pytest.mark.parametrize(("wires", "distinct"), [(1, 1), (2, 4), (3, 12)])
def test_narrow_circuits_use_the_gates_that_fit(wires, distinct):
    assert len(set(random_circuit(wires, 300).gates)) == distinct


@pytest.mark.parametrize(("wires", "gates"), [(0, 1), (10**6, 1), (3, -1), (3, 10**9)])
def test_sizes_out_of_range_are_refused(wires, gates):
    with pytest.raises(InputError, match="a circuit has"):
        random_circuit(wires, gates)
