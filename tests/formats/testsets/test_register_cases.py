import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat import Circuit, InputError, RevsatWarning, load, read_tests
from revsat.circuit.measured import Builder
from revsat.formats import write_tests
from revsat.formats.testsets.printed import in_numbers
from revsat.formats.testsets.saving import admit, rows_of

WIRES = ["a[0]", "a[1]", "a[2]", "b[0]", "b[1]"]
PLAIN = Circuit(WIRES)
MEASURED = Builder().build(
    (*WIRES, "q5"), constants=(*[None] * 5, 0), ancillas=(5,), registers=PLAIN.registers
)


@pytest.fixture
def read(tmp_path):
    def reader(text, circuit=PLAIN, name="t.txt"):
        (tmp_path / name).write_text(text)
        return read_tests(tmp_path / name, circuit)

    return reader


def test_a_line_for_each_shot_and_nothing_else(tmp_path):
    path = tmp_path / "t.cases"
    write_tests(path, MEASURED, ["110010", "000000"], ["011110", "100000"], ["note"], [2, 1])
    assert path.read_text() == "3 2 -> 6 3\n3 2 -> 6 3\n0 0 -> 1 0\n"


@pytest.mark.parametrize("name", ["t.cases", "t.cases.gz", "t.txt", "t.csv", "t.tsv", "printed"])
@given(st.dictionaries(st.text("01", min_size=5, max_size=5), st.integers(1, 3), min_size=1))
def test_every_format_serves_a_measured_circuit(tmp_path, name, given):
    vectors, shots = tuple(bits + "0" for bits in given), tuple(given.values())
    responses = tuple(bits[::-1] + "0" for bits in given)
    if name == "printed":
        lines = in_numbers(MEASURED, rows_of(vectors, responses, shots))
        (tmp_path / name).write_text("\n".join(lines))
    else:
        write_tests(tmp_path / name, MEASURED, vectors, responses, (), shots)
    tests = read_tests(tmp_path / name, MEASURED)
    assert (tests.vectors, tests.responses, tests.counted_shots()) == (vectors, responses, shots)


@pytest.mark.parametrize("name", ["t.cases", "t.txt"])
def test_equal_lines_are_shots_and_another_answer_is_kept(read, name):
    tests = read("1 0 -> 1 1\r\n\n# mine\n4 0 -> 4 X\n1  0 => 1 1\n1 0 -> 1 2", name=name)
    assert tests.vectors == ("10000", "00100", "10000")
    assert tests.responses == ("10010", "001XX", "10001")
    assert (tests.shots, tests.lines) == ((2, 1, 1), (1, 4, 6))


@pytest.mark.parametrize(
    ("text", "wires", "vector", "shots"),
    [
        ("101 -> 110", WIRES[:3], "101", None),
        ("1 0 1 -> 1 1 0", WIRES[:3], "101", None),
        ("1 -> 0", WIRES[:3], "100", 1),
        ("10 -> 11", [f"q[{i}]" for i in range(4)], "0101", 1),
        ("1 0 -> 1 1\n1 0 -> 1 1", "ab", "10", 2),
        ("# b a\n1 0 -> 1 1", "ab", "01", None),
    ],
)
def test_bits_and_numbers_are_told_apart(read, text, wires, vector, shots):
    tests = read(text, Circuit(wires))
    assert (tests.vectors, tests.shots) == ((vector,), (shots,))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("8 0 -> 0 0", "register a has 3 bits, so cannot hold 8"),
        ("0 0 -> 0 " + "9" * 100_000, "register b has 2 bits"),
        ("1 -> 1", "found 1 number on one side of ->, but the circuit has 2 registers: a b"),
        ("1 2 -> 1 2 3", "found 3 numbers"),
        ("1 2 ->", "found 0 numbers"),
        *[(f"{word} 0 -> 0 0", "in decimal") for word in ("-1", "0x1", "1.0", "X", "²", "1,")],
        ("1 2 -> 1 2 -> 1 2", "in decimal"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(read, line, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        read(f"2 0 -> 2 0\n{line}")
    assert caught.value.line == 2


def test_numbers_of_any_size(tmp_path):
    wide = Circuit([f"q[{i}]" for i in range(20_000)])
    with pytest.warns(RevsatWarning, match="reads 256"):
        write_tests(tmp_path / "t.cases", wide, ["1" * 20_000], ["01" * 10_000])
    assert read_tests(tmp_path / "t.cases", wide).responses == ("01" * 10_000,)


def test_what_a_format_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot serve a measured circuit"):
        write_tests(tmp_path / "t.v", MEASURED, ["000000"], ["000000"])
    with pytest.raises(InputError, match="--noise"):
        write_tests(tmp_path / "t.cases", PLAIN, ["00000"], ["00000"], (), [9], [1])
    with pytest.raises(InputError, match="some bits of register b"):
        write_tests(tmp_path / "t.cases", PLAIN, ["00000"], ["0000X"])
    with pytest.raises(InputError, match="some bits of register a"):
        admit("t.cases", replace(PLAIN, garbage=(True, *[False] * 4)), hidden=True)
    assert not list(tmp_path.iterdir())


def test_the_example_of_the_fuzzer_has_the_responses_of_its_circuit(corpus):
    folder = corpus.parent / "measured" / "zkp_ecc"
    if not folder.is_dir():
        pytest.skip("there are no measured circuits beside REVSAT_CORPUS")
    tests = read_tests(folder / "inc3_test_cases.txt", folder / "inc3.kmx")
    assert len(tests.vectors) == 8
    assert list(tests.responses) == load(folder / "inc3.kmx").run(tests.vectors)
