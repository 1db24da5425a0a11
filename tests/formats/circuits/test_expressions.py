from math import e, pi

import pytest

from revsat.errors import InputError
from revsat.formats.circuits.common.expressions import angle, whole


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - 2 - 3", -4),
        ("8 / 2 / 2 * 3", 6),
        ("-2 ** 2 + 2 ** -1", -3.5),
        ("2 ^ 3 ^ 2", 512),
        ("2 * 3 ** 2 * 2", 36),
        ("pi*-1.0 + π / 2 + tau", 1.5 * pi),
        ("1 / 2 + .5e1 + 1. + 1_0", 16.5),
        ("arccos(cos(t)) + ln(euler) + exp(1) + sqrt(4)", 3.25 + e),
        ("mod(7, 4) + pow(2, 3) + floor(1.5) + ceiling(1.5) + (1 << 2 + 1)", 22),
    ],
)
def test_angles(text, value):
    assert angle(text, {"t": 0.25}) == pytest.approx(value)


def test_whole_numbers_divide_without_a_remainder():
    assert whole("n / 2 * 2 + n % 4", {"n": 7}) == 9


@pytest.mark.parametrize(
    "text",
    [
        *(
            "",
            "1 +",
            "(1",
            "1)",
            "1 2",
            "sin",
            "sin()",
            "sin(1, 2)",
            "ln(0)",
            "1e999",
            "(-1) ** 0.5",
        ),
        "1 << 999999999999",
        "1 << -1",
        "1.5 << 1",
        "1j",
        "²",
        "eval(1)",
        "pi.real",
        "9" * 5000,
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        angle(text, {})
