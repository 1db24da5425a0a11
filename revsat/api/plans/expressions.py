"""The expressions that a caller gives, as the texts that a plan holds."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import TypeAlias

from revsat.errors import InputError
from revsat.formats.files.source import brief

Texts: TypeAlias = str | Iterable[str] | None
Named: TypeAlias = Mapping[str, int | str | Iterable[str]] | Texts
"""A value for each name, as a mapping or as the options' `NAME=VALUE`."""

_DECIMAL_BITS = 10_000  # Python refuses to write far longer numbers in decimal


def texts(given: object, option: str) -> tuple[str, ...]:
    if given is None:
        return ()
    found = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    for text in found:
        if not isinstance(text, str):
            raise InputError(f"{option} takes text, not {text!r:.80}")
    return tuple(dict.fromkeys(_one_line(text) for text in found))


def named(given: Named, option: str) -> dict[str, str]:
    """In the order given, since a value may use the names before it."""
    if isinstance(given, Mapping):
        given = [f"{name}={_text(value, option)}" for name, value in given.items()]
    found: dict[str, str] = {}
    for text in texts(given, option):
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, not {brief(text)!r}")
        if found.setdefault(name, value) != value:
            raise InputError(f"{option} gives {brief(name)} two values; keep one")
    return found


def _text(value: object, option: str) -> str:
    if isinstance(value, Integral):
        return (str if int(value).bit_length() <= _DECIMAL_BITS else hex)(int(value))
    return ",".join(texts(value, option))


def _one_line(text: str) -> str:
    """A test file records each in a comment."""
    return " ".join(text.split())
