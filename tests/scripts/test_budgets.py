from scripts.benchmarks.budgets import measure, totals


def test_only_a_count_that_meets_its_bound_is_proved_best():
    found = [
        {"model": "cell", "size": size, "detected": 5, "most": most, "seconds": 2}
        for size, most in [(1, 5), (2, 5), (3, 6)]
    ]
    assert totals(found).splitlines()[-1].replace("|", " ").split() == ["all", *"11100"]


def test_a_result_is_graded_again(corpus):
    found = measure("hwb7_59.real", "missing-gate", 2, time_limit=60, seed=0)
    assert (found["detected"], found["most"], found["false"]) == (175, 175, False)
