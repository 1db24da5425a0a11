"""The coverage curve as SVG, beside that of random vectors."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from itertools import count

from revsat.api.results.percent import per_cent
from revsat.errors import counted, printable

_INK, _GREY, _GRID, _BLUE, _ORANGE = "#1f2328", "#6e7781", "#e6e9ed", "#0969da", "#bc4c00"

# Lengths in pixels.
_WIDTH, _HEIGHT = 720, 460
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 690, 72, 400
_DOTTED = 40  # vectors, up to which each has a dot
_TITLE = 72  # characters


def plotted(
    title: str, faults: int, untestable: int, curve: Sequence[int], random: Sequence[int]
) -> str:
    """Each curve has the number of faults that the first 1, 2, ... vectors detect."""
    vectors, title = max(len(curve), len(random), 1), printable(title)

    def x(number: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * number / vectors, 1)

    def y(detected: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * detected / max(faults, 1), 1)

    shapes = [
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" rx="8" fill="#ffffff"/>',
        _text(_LEFT, 30, title if len(title) <= _TITLE else f"...{title[3 - _TITLE :]}", size=15),
        _text(_LEFT, 50, f"{counted(faults, 'fault')}, {untestable:,} proved untestable", _GREY),
        _text((_LEFT + _RIGHT) / 2, _BOTTOM + 44, "Vectors applied", anchor="middle"),
        f'<g transform="translate(22 {(_TOP + _BOTTOM) / 2}) rotate(-90)">'
        f"{_text(0, 0, 'Fault coverage', anchor='middle')}</g>",
    ]
    for share in range(0, 101, 20):
        level = y(max(faults, 1) * share / 100)
        shapes.append(_line([(_LEFT, level), (_RIGHT, level)], _GRID if share else _GREY, 1))
        shapes.append(_text(_LEFT - 8, level + 4, f"{share}%", _GREY, "end"))
    for number in range(0, vectors + 1, next(s for s in _steps() if vectors <= 10 * s)):
        shapes.append(_line([(x(number), _BOTTOM), (x(number), _BOTTOM + 5)], _GREY, 1))
        shapes.append(_text(x(number), _BOTTOM + 20, f"{number:,}", _GREY, "middle"))
    entries = [
        ("These vectors", curve, _BLUE, ""),
        ("As many random vectors", random, _ORANGE, "6 4"),
    ]
    if untestable:
        level = y(faults - untestable)
        shapes.append(_line([(_LEFT, level), (_RIGHT, level)], _GREY, 1.5, "2 4"))
    for _, counts, colour, dashes in reversed(entries):
        # Of the points in one column of pixels, the last is drawn.
        by_pixel = {round(x(n)): (x(n), y(found)) for n, found in enumerate(counts, 1)}
        points = list(by_pixel.values())
        shapes.append(_line([(_LEFT, _BOTTOM), *points], colour, 2, dashes))
        if vectors <= _DOTTED:
            shapes += [f'<circle cx="{a}" cy="{b}" r="3" fill="{colour}"/>' for a, b in points]
    entries += [("All but the untestable", [faults - untestable], _GREY, "2 4")] * bool(untestable)
    is_low = min([*curve[len(curve) // 2 :], *random[len(random) // 2 :], faults]) < faults / 4
    is_high = max([*curve[: len(curve) // 2 + 1], 0]) > 0.7 * faults
    left, top = (_LEFT + 16, _TOP + 20) if is_low and not is_high else (_RIGHT - 270, _BOTTOM - 60)
    for row, (label, counts, colour, dashes) in enumerate(entries):
        level, reached = (
            top + 20 * row,
            per_cent(Fraction(counts[-1] if counts else 0, max(faults, 1))),
        )
        shapes.append(_line([(left, level), (left + 28, level)], colour, 2, dashes))
        shapes.append(_text(left + 36, level + 4, f"{label}: {reached}"))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" font-family="Helvetica, Arial, sans-serif" '
        'role="img" aria-label="Fault coverage against the number of vectors">'
    )
    return "\n".join([opening, *shapes, "</svg>\n"])


def _steps() -> Iterator[int]:
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def _line(
    points: Sequence[tuple[float, float]], colour: str, width: float, dashes: str = ""
) -> str:
    listed = " ".join(f"{x},{y}" for x, y in points)
    style = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes or "none"}"'
    return f'<polyline points="{listed}" fill="none" {style}/>'


def _text(
    x: float, y: float, text: str, colour: str = _INK, anchor: str = "start", size: int = 13
) -> str:
    style = f'fill="{colour}" font-size="{size}" text-anchor="{anchor}"'
    return f'<text x="{x}" y="{y}" {style}>{escape(text)}</text>'
