import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat import Circuit, InputError, read_tests
from revsat.formats.testsets.printed import laid_out
from revsat.formats.testsets.rows import Row


def wide(width):
    return Circuit([f"w{wire}" for wire in range(width)])


def read(folder, lines, circuit):
    (folder / "t.txt").write_text("\n".join(lines))
    return read_tests(folder / "t.txt", circuit)


@pytest.mark.parametrize("width", [1, 2, 12, 30, 46, 47, 64, 65, 200])
@given(data=st.data())
def test_rows_fit_a_screen_and_read_back_under_their_numbers(tmp_path, width, data):
    vector, response = (st.text(signs, min_size=width, max_size=width) for signs in ("01", "01X"))
    one = st.builds(
        Row, vector, response, shots=st.none() | st.integers(1, 99), allowed_wrong=st.none()
    )
    rows = data.draw(st.lists(one, min_size=1, max_size=3))
    lines = list(laid_out(wide(width).wires, rows))
    tests = read(tmp_path, lines, wide(width))
    found = zip(tests.vectors, tests.responses, tests.shots, strict=True)
    assert list(found) == [(row.vector, row.response, row.shots) for row in rows]
    numbers = [int(lines[line - 1].split(":")[0]) for line in tests.lines]
    assert numbers == list(range(1, len(rows) + 1))
    assert max(len(re.sub(r"# \d+ shots?;?", "", line).rstrip()) for line in lines) <= 100


@pytest.mark.parametrize(
    ("names", "heading", "bits"),
    [
        (
            [f"{name}[{index}]" for name in ("a", "b", "carry") for index in range(3)],
            "a[0..2] b[0..2] carry[0..2]",
            "100 100 100",
        ),
        (["go", *(f"x{i}" for i in range(19, 0, -1))], "go x19..12 x11..4 x3..1", "1 00100100 "),
        ([*"abcdefghijklmnopqrstuvwxyz"], "abcdefghijklmnopqrstuvwxyz", "100100100100"),
    ],
)
def test_wires_that_count_share_a_heading(tmp_path, names, heading, bits):
    vector = ("100" * 9)[: len(names)]
    lines = list(laid_out(names, [Row(vector, vector)]))
    assert " ".join(lines[1].split()) == f"# {heading} {heading}"
    assert " ".join(lines[2].split()).startswith(f"1: {bits}")
    assert read(tmp_path, lines, Circuit(names)).responses == (vector,)


@pytest.mark.parametrize("lost", [0, 1, 2, 3])
def test_a_folded_row_that_lost_a_line_is_refused(tmp_path, lost):
    lines = list(laid_out(wide(128).wires, [Row("01" * 64, "10" * 64)]))
    del lines[2 + lost]
    with pytest.raises(InputError):
        read(tmp_path, lines, wide(128))


@pytest.mark.parametrize("prefix", ["", "# "])
def test_a_log_gives_the_seen_rows_alone(tmp_path, prefix):
    log = [
        "VCD info: dumpfile 101.vcd",
        "FAIL: 001 gives 011, not 001",
        "SEEN: # revsat tests, version 1",
        "SEEN: 1: 001 x11",
        "101",
        "FATAL: tb.v:40: 1 of 1 vectors failed",
    ]
    tests = read(tmp_path, [prefix + line for line in log], wide(3))
    assert (tests.vectors, tests.responses, tests.lines) == (("001",), ("X11",), (4,))
