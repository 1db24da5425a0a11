"""However a file gives shots, they are read or the file is refused."""

import json

import pytest

from revsat import Circuit, InputError, read_tests
from revsat.formats import write_tests

AB = Circuit("ab")
RESULT = {"vectors": ["01"], "responses": ["01"]}


@pytest.fixture
def read(tmp_path):
    def reader(text, circuit=AB):
        (tmp_path / "tests").write_text(text)
        return read_tests(tmp_path / "tests", circuit)

    return reader


@pytest.mark.parametrize(
    "heading",
    [
        *["Shots", "Number of shots", "n_shots", "nShots", "num shots", "No. of shots", "#shots"],
        *["shot count", "shots (N)", "Shots per vector", "repetitions", "runs", "n_samples"],
    ],
)
@pytest.mark.parametrize("table", ["a;b;a;b;{}\n0;1;0;1;1,024", 'vector,"{}"\n01,1024'])
def test_headings(read, table, heading):
    assert read(table.format(heading)).counted_shots() == (1024,)


def test_a_column_of_shots_is_not_taken_for_an_output(read):
    tests = read("q,n_shots\n0,1", Circuit("q"))
    assert (tests.responses, tests.counted_shots()) == ((None,), (1,))


@pytest.mark.parametrize(
    "remark",
    [
        *["1024 shots", "1024 Shots", "1,024 shots", "1 024 shots", "1_024 shots", "1024shots"],
        *["shots: 1024", "SHOTS=1024", "n_shots = 1024", "shots 1024", "(1024 shots)"],
        *["vector 3, 1024 shots", "run 1024 times", "1024 repetitions", "1024 shots. Gate 7"],
    ],
)
@pytest.mark.parametrize("row", ["01 01 # {}", "01 01 // {}", "a;b;note\n0;1;{}"])
def test_remarks(read, row, remark):
    assert read(row.format(remark)).counted_shots() == (1024,)


@pytest.mark.parametrize(
    "line", ["# shots: 7", "Shots: 7", "// 7 shots each", "7 shots per vector"]
)
def test_a_line_that_gives_the_shots_of_all(read, line):
    assert read(f"{line}\n01\n10 # 2 shots\n11").counted_shots() == (7, 2, 7)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        *[(f"11\n01 # {remark}", 2) for remark in ("1k shots", "1.024 shots", "10^3 shots")],
        *[(f"01 # {remark}", 1) for remark in ("two shots", "x30", "30", "2 shots or 3 shots")],
        ("01 # shots: 1e3", 1),
        ("01 # shots: 10-20", 1),
        ("01 # -3 shots", 1),
        ("01 # repeat 5", 1),
        ("# 44 shots in all\n01\n10", 1),
        ("01\n10\n# 5 shots each", 3),
        ("01 # 3 shots\n10", 2),
        ("a,b,Anzahl\n0,1,30", 1),
        ("a,b,N\n0,1,30", 1),
        ("a,b,note\n0,1,30", 1),
        ("a,b,a,b,wrong shots\n0,1,0,1,30", 1),
        ("a,b,shots,n_shots\n0,1,30,2", 1),
        (json.dumps(RESULT | {"n_shots": [2]}), 1),
    ],
)
def test_what_may_be_shots_is_refused_only_where_shots_matter(read, text, line):
    tests = read(text)
    assert "01" in tests.vectors
    with pytest.raises(InputError, match="shots") as caught:
        tests.counted_shots()
    assert caught.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        "01 # finds gate 3",
        "01 # snapshot 2",
        "# Run 3\n01",
        "id,a,b\n70,0,1",
        "n,a,b\n1,0,1\n2,1,1",
    ],
)
def test_other_numbers_are_no_shots(read, text):
    assert read(text).counted_shots() is None


@pytest.mark.parametrize("file", ["t.txt", "t.csv", "t.tsv"])
def test_allowances_read_back(tmp_path, file):
    write_tests(tmp_path / file, AB, ["01", "10"], ["01", "10"], (), [1, 3000], [0, 41])
    tests = read_tests(tmp_path / file, AB)
    assert (tests.counted_shots(), tests.allowed_wrong) == ((1, 3000), (0, 41))


@pytest.mark.parametrize(
    "text",
    [
        "01 # 9 shots, at most 1 wrong\n10 # 9 shots",
        "a,b,shots,allowed wrong\n0,1,9,-1",
        json.dumps(RESULT | {"allowed_wrong": [1]}),
        json.dumps(RESULT | {"shots": [5], "allowed_wrong": [1, 2]}),
    ],
)
def test_damaged_allowances(read, text):
    with pytest.raises(InputError, match="allowed"):
        read(text)
