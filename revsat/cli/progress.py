"""Live progress, on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def status_line() -> Iterator[Callable[[int, int, float], None] | None]:
    """Gives a function that shows size, bound and time on one line, which is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    shown = ""

    def write(text: str) -> None:
        nonlocal shown
        if text != shown:
            print(
                "\r" + text.ljust(len(shown)), end="" if text else "\r", file=sys.stderr, flush=True
            )
            shown = text

    try:
        yield lambda size, bound, seconds: write(
            f"size {size:,}, lower bound {bound:,}, {seconds:.1f} s (Ctrl-C keeps this set)"
        )
    finally:
        write("")
