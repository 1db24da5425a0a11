"""The options that say what is tested. A command asks for a `plan`, and gets them as one value."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any

from revsat.cli import options
from revsat.plan import CONFIDENCE

Command = Callable[..., None]


FAULTS: dict[str, tuple[Any, object]] = {
    "model": (options.Models, None),
    "hold_constants": (options.HoldConstants, False),
    "ignore_garbage": (options.IgnoreGarbage, False),
    "constant": (options.Constants, None),
    "garbage": (options.Garbage, None),
}
"""The keywords of `planned`, each with its option and its default."""
EVERYTHING = FAULTS | {
    "locate": (options.Locate, False),
    "confidence": (options.Confidence, CONFIDENCE),
    "noise": (options.Noise, None),
    "assume": (options.Assume, None),
    "let": (options.Let, None),
    "register": (options.Register, None),
}


def planning(chosen: dict[str, tuple[Any, object]]) -> Callable[[Command], Command]:
    """Puts these options in place of a command's parameter `plan`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            from revsat.api.plans.building import planned

            keywords = {name: given.pop(name) for name in chosen}
            keywords["model"] = keywords["model"] or "stuck-at"
            command(**given, plan=planned(**keywords))

        parameters = []
        for own in signature(command).parameters.values():
            table = chosen if own.name == "plan" else {own.name: (own.annotation, own.default)}
            for name, (kind, default) in table.items():
                parameters.append(
                    Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=kind)
                )
        vars(run)["__signature__"] = signature(command).replace(parameters=parameters)
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate
