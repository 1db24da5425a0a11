"""Live progress, on a terminal only. It is plain text, without colour."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_BAR = 24  # cells
_COLUMNS = 80  # of a terminal that does not tell its width


def _columns() -> int:
    """The width of the terminal on standard error, since standard output may be redirected."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or _COLUMNS
    except OSError:
        return _COLUMNS


class _Line:
    """A line of standard error that is written over."""

    def __init__(self) -> None:
        self.shown = ""

    def write(self, text: str) -> None:
        if not sys.stderr.isatty():
            return
        # A line that wraps cannot be written over, and a terminal echoes Ctrl-C as two more cells.
        text = text[: _columns() - 3]
        if text != self.shown:
            padded = text.ljust(len(self.shown)) if text else " " * (len(self.shown) + 2) + "\r"
            print("\r" + padded, end="", file=sys.stderr, flush=True)
            self.shown = text


@contextmanager
def status_line() -> Iterator[Callable[[int, int, float], None] | None]:
    """Gives a function that shows size, bound and time on one line, which is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    line = _Line()
    try:
        yield lambda size, bound, seconds: line.write(
            f"size {size:,}, lower bound {bound:,}, {seconds:.1f} s (Ctrl-C keeps this set)"
        )
    finally:
        line.write("")


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Gives a context for each result, in which the bar makes way for other output."""
    line, done, show_warning = _Line(), 0, warnings.showwarning

    def draw() -> None:
        filled = "#" * (_BAR * done // max(total, 1))
        line.write(f"[{filled:.<{_BAR}}] {done:,} of {total:,} results")

    @contextmanager
    def step() -> Iterator[None]:
        nonlocal done
        line.write("")
        yield
        done += 1
        draw()

    def show_above(*arguments: Any, **named: Any) -> None:
        line.write("")
        show_warning(*arguments, **named)
        draw()

    warnings.showwarning = show_above
    try:
        draw()
        yield step
    finally:
        warnings.showwarning = show_warning
        line.write("")
