from collections import Counter

import pytest

import revsat
from scripts.experiments import table1, three_wires

# By length, for sizes 2, 3 and 4.
PAPER = [
    (1, 0, 0),
    (6, 6, 0),
    (24, 78, 0),
    (67, 558, 0),
    (134, 2641, 5),
    (155, 8727, 39),
    (105, 16854, 90),
    (21, 10185, 47),
    (0, 577, 0),
]
RANGES = {
    3: [(67, 70), (555, 558), (0, 0)],
    4: [(114, 153), (2621, 2666), (0, 6)],
    5: [(78, 237), (8570, 8837), (6, 114)],
    6: [(24, 216), (16239, 17019), (6, 594)],
    7: [(6, 87), (9142, 10247), (0, 1024)],
    8: [(0, 30), (388, 577), (0, 171)],
}
INPUTS = [f"{number:03b}" for number in range(8)]


@pytest.fixture(scope="module")
def cascades():
    return three_wires.optimal_cascades(seed=0)


def test_each_function_has_one_circuit_of_its_optimal_length(cascades):
    lengths = Counter(map(len, cascades))
    assert [lengths[n] for n in range(9)] == [1, 12, 102, 625, 2780, 8921, 17049, 10253, 577]
    assert len({tuple(three_wires.circuit_of(c).run(INPUTS)) for c in cascades}) == 40_320


def test_the_papers_table_lies_inside_the_ranges_over_all_optimal_circuits():
    ranges = table1.ranges()
    assert {size for _, size in ranges} == {2, 3, 4}
    for length, counts in enumerate(PAPER):
        found = [ranges.get((length, size), (0, 0)) for size in (2, 3, 4)]
        assert found == RANGES.get(length, [(count, count) for count in counts])
        assert all(low <= n <= high for n, (low, high) in zip(counts, found, strict=True))


def test_sat_and_ilp_find_a_minimum_that_brute_force_allows(cascades):
    sample = list(zip(cascades, three_wires.possible_minima(), strict=True))[::1000]
    for cascade, (_, sizes) in sample:
        found = table1.minima(cascade)
        assert found["sat"] == found["ilp"] in sizes


def test_the_papers_ilp_example(pytestconfig):
    circuit = revsat.load(pytestconfig.rootpath / "specs/circuits/ilp-example.real")
    result = revsat.minimize(circuit, method="ilp", jobs=1)
    assert (len(result.vectors), result.minimal) == (3, True)
    assert revsat.check(circuit, ["000", "010", "111"]).complete


def test_a_quick_run_gives_the_first_columns_and_a_circuit_that_needs_five(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(table1, "QUICK_LENGTH", 2)
    assert table1.main(["--quick", "--results", str(tmp_path)]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "| 0 | 1 | 1 | 0 | 0 | | 1 | 12 | 6 | 6 | 0 | | 2 | 102 | 24 | 78 | 0 |" in shown
    assert "needs 5 vectors" in shown
    assert revsat.minimize(revsat.load(tmp_path / "needs-five.real"), jobs=1).lower_bound == 5


def test_a_disagreement_fails_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(table1, "minima", lambda cascade: {"sat": 3, "ilp": 3 + (not cascade)})
    assert table1.main(["--quick", "--results", str(tmp_path)]) == 1
