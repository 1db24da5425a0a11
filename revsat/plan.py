"""What is tested: the one value that commands, batches and files hand on.

`api/plans/` builds it from a caller's arguments, and knows what cannot be combined.
"""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from revsat.errors import InputError

CONFIDENCE = 0.99


class _Option(NamedTuple):
    """Its value is a flag, a number, a tuple, or a dict whose items are typed as NAME=VALUE."""

    option: str
    kind: type
    item: type = str


_OPTIONS = {
    "hold_constants": _Option("--hold-constants", bool),
    "ignore_garbage": _Option("--ignore-garbage", bool),
    "locate": _Option("--locate", bool),
    "constants": _Option("--constant", dict, int),
    "garbage": _Option("--garbage", tuple),
    "register": _Option("--register", dict),
    "let": _Option("--let", dict),
    "assume": _Option("--assume", tuple),
    "confidence": _Option("--confidence", float),
    "noise": _Option("--noise", float),
}
"""By the name of the field, here and in JSON."""


@dataclass(frozen=True)
class Plan:
    """`chosen` has the name of each built-in model, and each `Model` of the user's own.

    `constants` and `garbage` are what options declare, beyond the circuit's own file.
    `register`, `let` and `assume` have expressions as text. `models_only` is for the oldest test
    files, which record nothing else.
    """

    chosen: tuple[Any, ...] = ("stuck-at",)
    hold_constants: bool = False
    ignore_garbage: bool = False
    locate: bool = False
    constants: Mapping[str, int] = field(default_factory=dict)
    garbage: tuple[str, ...] = ()
    register: Mapping[str, str] = field(default_factory=dict)
    let: Mapping[str, str] = field(default_factory=dict)
    assume: tuple[str, ...] = ()
    confidence: float = CONFIDENCE
    noise: float | None = None
    models_only: bool = False

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(model if isinstance(model, str) else model.name for model in self.chosen)

    @property
    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, by the names of their fields."""
        values = {name: getattr(self, name) for name in _OPTIONS}
        return {name: value for name, value in values.items() if value != getattr(_DEFAULT, name)}

    @property
    def used(self) -> list[str]:
        """Those options, by the names that a user types."""
        return [_OPTIONS[name].option for name in self.given]

    @property
    def flags(self) -> frozenset[str] | None:
        found = frozenset(name for name, value in self.given.items() if value is True)
        return None if self.models_only else found

    @property
    def premises(self) -> list[str]:
        """The options that a verdict names, as it holds only with them."""
        named = {"assume", *(self.flags or ())}
        return [_OPTIONS[name].option for name in self.given if name in named]

    def words(self) -> Iterator[tuple[str, ...]]:
        """Each option but the models, with its value if it takes one."""
        for name, value in self.given.items():
            option, kind, _ = _OPTIONS[name]
            if kind is dict:
                yield from ((option, f"{key}={item}") for key, item in value.items())
            elif kind is tuple:
                yield from ((option, item) for item in value)
            else:
                yield (option,) if kind is bool else (option, repr(value))

    @property
    def options(self) -> str:
        """The record in a test file: the options as they would be typed."""
        words = [*(("-m", model) for model in self.models), *self.words()]
        return shlex.join(word for option in words for word in option)

    def to_json(self) -> dict[str, Any]:
        """The record in a JSON object, where `confidence` is the one reached, and so left out."""
        fields = {"hold_constants": False, "ignore_garbage": False, **self.given}
        fields.pop("confidence", None)
        listed = {name: list(value) for name, value in fields.items() if isinstance(value, tuple)}
        return {"models": list(self.models), **fields, **listed}

    @classmethod
    def from_options(cls, text: str) -> "Plan | None":
        """What `options` wrote, or None if the text is someone's own remark."""
        names = {each.option: name for name, each in _OPTIONS.items()}
        models, fields = [], dict[str, Any]()
        try:
            words = iter(shlex.split(text))
            for word in words:
                if word == "-m":
                    models.append(next(words))
                    continue
                _, kind, item = _OPTIONS[name := names[word]]
                if kind is dict:
                    key, value = (str.rsplit if item is int else str.split)(next(words), "=", 1)
                    fields[name] = fields.get(name, {}) | {key: item(value)}
                elif kind is tuple:
                    fields[name] = (*fields.get(name, ()), next(words))
                else:
                    fields[name] = kind is bool or float(next(words))
        except (ValueError, KeyError, StopIteration):
            return None
        return cls(tuple(models), **fields) if models else None

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Plan | None":
        """What `to_json` wrote, or None if the object names no models."""
        if fields.get("models") is None:
            return None
        names = [name for name in _OPTIONS if name != "confidence" and fields.get(name) is not None]
        values = {name: _checked(name, fields[name], _OPTIONS[name]) for name in names}
        return cls(_checked("models", fields["models"], _Option("-m", tuple)), **values)


_DEFAULT = Plan()


def _checked(name: str, value: Any, option: _Option) -> Any:
    if option.kind is dict:
        items = value.values() if isinstance(value, dict) else [None]
        if not all(item in (0, 1) if option.item is int else type(item) is str for item in items):
            wanted = "0 or 1" if option.item is int else "a string"
            raise InputError(f'"{name}" must give {wanted} for each name')
    elif option.kind is tuple:
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise InputError(f'"{name}" must be a list of strings')
    elif option.kind is float and not (type(value) in (int, float) and 0 <= value <= 1):
        raise InputError(f'"{name}" must be a number from 0 to 1')
    return option.kind(value)
