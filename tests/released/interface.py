"""The public interface as data. `interfaces/` has what this prints when run on each release."""

import dataclasses
import inspect
import json

from typer.main import get_command

import revsat
from revsat import strategies
from revsat.cli.application import application
from revsat.cli.main import COMMANDS

OPERATORS = {
    "__add__",
    "__bool__",
    "__iter__",
    "__len__",
    "__getitem__",
    "_repr_html_",
    "_repr_svg_",
}


def parameters(function):
    """Each as its name, its kind and its default, if it has one."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("revsat")]
    for base in kind.__mro__[1:]:
        if base not in own or base.__name__ in revsat.__all__:
            yield f"{name} is a {base.__name__}", []
    if any("__init__" in vars(base) for base in own):
        yield name, parameters(kind)
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        if not field.name.startswith("_"):
            yield f"{name}.{field.name}", []
    for member in sorted({member for base in own for member in vars(base)}):
        if not member.startswith("_") or member in OPERATORS:
            value = getattr(kind, member)
            yield f"{name}.{member}", parameters(value) if inspect.isfunction(value) else []


def names():
    for module in revsat, strategies:
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield from (
                members(name, value) if inspect.isclass(value) else [(name, parameters(value))]
            )
    yield from members("the result of read_tests", revsat.formats.Tests)


def flags():
    """A command's arguments in order, and for each flag what it takes."""
    program = get_command(application(COMMANDS))
    for name, command in {"": program, **program.commands}.items():
        name = f"revsat {name}".strip()
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield name, [[each.nargs, each.required] for each in arguments]
        for option in command.params:
            for flag in () if option in arguments else [*option.opts, *option.secondary_opts]:
                yield f"{name} {flag}", [[option.is_flag, option.multiple, option.required]]


def interface():
    return {"names": dict(names()), "flags": dict(flags())}


if __name__ == "__main__":
    print(json.dumps(interface()))
