"""Live progress, on a terminal only. It is plain text, without colour."""

import logging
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
    """A line of standard error that is written over. The log of --verbose takes its place."""

    def __init__(self) -> None:
        self.shown = ""
        self.visible = sys.stderr.isatty() and not logging.getLogger("revsat").level

    def write(self, text: str) -> None:
        # A line that wraps cannot be written over, and a terminal echoes Ctrl-C as two more cells.
        if self.visible and (text := text[: _columns() - 3]) != self.shown:
            padded = text.ljust(len(self.shown)) if text else " " * (len(self.shown) + 2) + "\r"
            print("\r" + padded, end="", file=sys.stderr, flush=True)
            self.shown = text


@contextmanager
def _line() -> Iterator[_Line]:
    """It makes way for each warning, and is wiped at the end."""
    line, show_warning = _Line(), warnings.showwarning

    def show_above(*arguments: Any, **named: Any) -> None:
        shown = line.shown
        line.write("")
        show_warning(*arguments, **named)
        line.write(shown)

    warnings.showwarning = show_above
    try:
        yield line
    finally:
        warnings.showwarning = show_warning
        line.write("")


@contextmanager
def status_line() -> Iterator[Callable[[int, int, float], None]]:
    """Gives a function that shows size, bound and time on one line."""
    with _line() as line:
        yield lambda size, bound, seconds: line.write(
            f"size {size:,}, lower bound {bound:,}, {seconds:.1f} s (Ctrl-C keeps this set)"
        )


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Gives a context for each result, in which the bar makes way for other output."""
    done = 0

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

    with _line() as line:
        draw()
        yield step
