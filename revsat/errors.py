"""The error and the warnings that revsat raises on purpose, and the wording of messages."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_kept: ContextVar["list[RevsatWarning] | None"] = ContextVar("kept", default=None)


class InputError(ValueError):
    """Input that revsat cannot use. The message gives the cause and the way out."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line:
            place.append(f"line {self.line}")
        return printable(f"{', '.join(place)}: {self.cause}" if place else self.cause)


class RevsatWarning(UserWarning):
    """Something that a user should know, though the job goes on."""


class Note(RevsatWarning):
    """How an input was understood, when nothing is amiss."""


def warn(message: str, kind: type[RevsatWarning] = RevsatWarning) -> None:
    message = printable(message)
    if (kept := _kept.get()) is None:
        warnings.warn(message, kind, stacklevel=3)
    else:
        kept.append(kind(message))


@contextmanager
def kept_warnings() -> Iterator[list[RevsatWarning]]:
    """Gathers this thread's warnings in place of showing them. Other threads are not affected."""
    kept: list[RevsatWarning] = []
    token = _kept.set(kept)
    try:
        yield kept
    finally:
        _kept.reset(token)


def printable(text: str) -> str:
    """A user's text with whatever could start a line or steer a terminal spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def in_words(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def missing_extra(package: str, extra: str) -> InputError:
    return InputError(
        f'{package} is not installed; in your clone of revsat, run: pip install ".[{extra}]"'
    )
