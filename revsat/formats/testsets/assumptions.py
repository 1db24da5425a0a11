"""The models, flags and declarations that a set was made under, as options and as JSON."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from revsat.errors import InputError

_FLAGS = {
    "hold_constants": "--hold-constants",
    "ignore_garbage": "--ignore-garbage",
    "locate": "--locate",
}


@dataclass(frozen=True)
class Assumptions:
    """`constants` and `garbage` are what options declared, beyond the circuit's own file.

    `flags` has the keywords that were true, and is None if a file does not say.
    """

    models: tuple[str, ...]
    flags: frozenset[str] | None = None
    constants: Mapping[str, int] = field(default_factory=dict)
    garbage: tuple[str, ...] = ()

    @property
    def flag_options(self) -> list[str]:
        return [option for flag, option in _FLAGS.items() if flag in (self.flags or ())]

    @property
    def options(self) -> str:
        """As they would be typed."""
        return shlex.join(self._words())

    def _words(self) -> Iterator[str]:
        for model in self.models:
            yield from ("-m", model)
        yield from self.flag_options
        for name, bit in self.constants.items():
            yield from ("--constant", f"{name}={bit}")
        for name in self.garbage:
            yield from ("--garbage", name)

    def declarations(self) -> dict[str, Any]:
        """The JSON fields for what was declared."""
        fields = {"constants": dict(self.constants), "garbage": list(self.garbage)}
        return {name: value for name, value in fields.items() if value}


def flags_of(fields: Mapping[str, object]) -> frozenset[str]:
    return frozenset(flag for flag in _FLAGS if fields.get(flag))


def from_options(text: str) -> Assumptions | None:
    """What `options` wrote, or None if the text is someone's own remark."""
    given: dict[str, list[str]] = {"-m": [], "--constant": [], "--garbage": []}
    keywords, flags = {option: flag for flag, option in _FLAGS.items()}, set()
    try:
        words = iter(shlex.split(text))
        for word in words:
            if word in keywords:
                flags.add(keywords[word])
            else:
                given[word].append(next(words))
        pairs = [each.rsplit("=", 1) for each in given["--constant"]]
        constants = {name: int(bit) for name, bit in pairs}
    except (ValueError, KeyError, StopIteration):
        return None
    if not given["-m"]:
        return None
    return Assumptions(tuple(given["-m"]), frozenset(flags), constants, tuple(given["--garbage"]))


def from_json(fields: Mapping[str, Any]) -> Assumptions | None:
    """Those of a result, or None if it names no models."""
    if (models := fields.get("models")) is None:
        return None
    constants, garbage = fields.get("constants", {}), fields.get("garbage", [])
    if not isinstance(constants, dict) or not all(bit in (0, 1) for bit in constants.values()):
        raise InputError('"constants" must give 0 or 1 for each name')
    for name, value in ("models", models), ("garbage", garbage):
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise InputError(f'"{name}" must be a list of strings')
    return Assumptions(tuple(models), flags_of(fields), constants, tuple(garbage))
