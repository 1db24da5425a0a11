import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.strategies import circuits
from tests.oracle import FLAGS, MODELS, Oracle, flag_id


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@given(circuits(3, 4, 6, annotated=True), st.sampled_from(MODELS), st.data())
def test_it_keeps_the_smallest_subset_with_the_same_coverage(flags, circuit, model, data):
    oracle = Oracle(circuit, model, **flags)
    vectors = data.draw(st.lists(st.sampled_from(oracle.allowed), max_size=9))
    result = revsat.compact(circuit, vectors, model, **flags)
    assert set(result.vectors) <= set(vectors)
    assert set(result.undetected) == oracle.undetected(result.vectors) == oracle.undetected(vectors)
    assert len(result.vectors) == oracle.smallest_subset(vectors)
    assert result.smallest_subset
    assert result.lower_bound <= oracle.minimum()
    assert not result.minimal or len(result.vectors) == oracle.minimum()


def test_the_smallest_subset_is_not_called_minimal_when_other_vectors_do_better():
    circuit = revsat.Circuit(("a", "b", "c"))
    result = revsat.compact(circuit, ["100", "010", "001"])
    assert (len(result.vectors), result.complete, result.smallest_subset) == (3, True, True)
    assert (result.lower_bound, result.minimal) == (2, False)


def test_a_large_table_is_solved_in_a_worker():
    circuit = revsat.random_circuit(12, 300, seed=1)
    best = revsat.minimize(circuit, "missing-gate", method="greedy").vectors
    given_vectors = [f"{number * 37 % 4096:012b}" for number in range(200)] + list(best)
    result = revsat.compact(circuit, given_vectors, "missing-gate", time_limit=2)
    assert result.complete
    assert len(result.vectors) < 20
