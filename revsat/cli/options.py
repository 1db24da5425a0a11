"""The options that say what is tested. A command asks for a `plan`, and gets them as one value."""

import logging
from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from revsat.cli.common import (
    Assume,
    Constants,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Let,
    Models,
    Register,
    note,
)
from revsat.plan import CONFIDENCE

Command = Callable[..., None]


def _option(kind: Any, flag: str, help: str, metavar: str | None = None) -> Any:
    return Annotated[kind, typer.Option(flag, metavar=metavar, help=help)]


FAULTS: dict[str, tuple[Any, object]] = {
    "model": (Models, None),
    "hold_constants": (HoldConstants, False),
    "ignore_garbage": (IgnoreGarbage, False),
    "constant": (Constants, None),
    "garbage": (Garbage, None),
}
"""The keywords of `planned`, each with its option and its default."""
EVERYTHING = FAULTS | {
    "locate": (_option(bool, "--locate", "The responses must also tell the faults apart."), False),
    "confidence": (
        _option(float, "--confidence", "With shots: the least chance of catching a fault.", "P"),
        CONFIDENCE,
    ),
    "noise": (
        _option(float | None, "--noise", "Allow for noise in at most this share of shots.", "P"),
        None,
    ),
    "assume": (Assume, None),
    "let": (Let, None),
    "register": (Register, None),
}


MaxVectors = Annotated[
    int | None,
    typer.Option("--max-vectors", metavar="K", help="Detect the most faults with K vectors."),
]
Plot = Annotated[
    str | None,
    typer.Option("--plot", metavar="FILE", help="Draw coverage against vectors, as .svg."),
]


def planning(options: dict[str, tuple[Any, object]]) -> Callable[[Command], Command]:
    """Puts these options in place of a command's parameter `plan`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            from revsat.api.plans.building import planned

            keywords = {name: given.pop(name) for name in options}
            keywords["model"] = keywords["model"] or "stuck-at"
            command(**given, plan=planned(**keywords))

        parameters = []
        for own in signature(command).parameters.values():
            table = options if own.name == "plan" else {own.name: (own.annotation, own.default)}
            for name, (kind, default) in table.items():
                parameters.append(
                    Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=kind)
                )
        vars(run)["__signature__"] = signature(command).replace(parameters=parameters)
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        first, *traceback = self.format(record).split("\n")
        note(first)
        for line in traceback:
            note(f"    {line}")


def _log(context: typer.Context, asked: bool) -> None:
    if asked:
        logger, handler = logging.getLogger("revsat"), _Notes()
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        context.call_on_close(lambda: logger.removeHandler(handler))
        context.call_on_close(lambda: logger.setLevel(logging.NOTSET))


Verbose = Annotated[
    bool,
    typer.Option("--verbose", "-v", callback=_log, help="Log each stage and each gain to stderr."),
]
