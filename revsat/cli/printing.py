"""How a command writes: results on standard output, and all else on standard error."""

import json
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from revsat.errors import printable


def say(*lines: str) -> None:
    """Results. No text within a line can start another."""
    print("\n".join(map(printable, lines)))


def note(text: str) -> None:
    """A remark or an error, on one line."""
    print(printable(text), file=sys.stderr)


def say_json(fields: Mapping[str, object]) -> None:
    print(json.dumps({"version": 1, **fields}), flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        first, *traceback = self.format(record).split("\n")
        note(first)
        for line in traceback:
            note(f"    {line}")


@contextmanager
def showing_the_log() -> Iterator[None]:
    logger, handler = logging.getLogger("revsat"), _Notes()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
