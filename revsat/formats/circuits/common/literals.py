"""Numbers that are read otherwise than they are spelt, and the word that a user gets of that."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, log2, log10, pi

from revsat.errors import Note, RevsatWarning, warn

_DIGITS = 6  # that C and C++ print by default
_SHOWN = 4  # of which at least so many are left once the last zeros are dropped, as in 1.5708
_APART = 1000  # units of the last digit between two multiples, so that few angles match by chance
_MOST = 1 << 12  # times pi/2^k
_SAME = 1e-13

_remarks: ContextVar[dict[type[RevsatWarning], str] | None] = ContextVar("remarks", default=None)


@contextmanager
def announced(file: str) -> Iterator[None]:
    """Once the file is read, gives the first remark of each kind."""
    remarks: dict[type[RevsatWarning], str] = {}
    token = _remarks.set(remarks)
    try:
        yield
    finally:
        _remarks.reset(token)
    for kind, text in remarks.items():
        warn(f"{file}: {text}", kind)


def remark(text: str, kind: type[RevsatWarning] = RevsatWarning) -> None:
    if (remarks := _remarks.get()) is not None:
        remarks.setdefault(kind, text)


def radians(literal: str) -> float:
    """The multiple of pi/2^k that has all these digits, to six or more. Or else their own value."""
    if (multiple := _multiple(literal)) is None:
        return float(literal)
    times = "" if multiple.numerator == 1 else f"{multiple.numerator}*"
    over = "" if multiple.denominator == 1 else f"/{multiple.denominator}"
    remark(
        f"the angle {literal:.40} is read as {times}pi{over}, as is any other that equals a "
        "multiple of pi/2^k to six digits or more",
        Note,
    )
    return pi * multiple.numerator / multiple.denominator


@lru_cache(maxsize=1024)
def _multiple(literal: str) -> Fraction | None:
    value = float(literal)
    digits = len(literal.lower().partition("e")[0].replace(".", "").lstrip("0"))
    if digits < _SHOWN or not 1e-9 < value < 1e3:
        return None
    unit = 10.0 ** (floor(log10(value)) + 1 - max(digits, _DIGITS))
    step = Fraction(2) ** ceil(log2(max(_APART * unit, value / _MOST) / pi))
    multiple = round(value / pi / step) * step
    return multiple if _SAME * value < abs(value - pi * multiple) <= unit / 2 else None
