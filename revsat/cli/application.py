"""The parser of the command line, with the program's own options."""

from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from revsat import __version__
from revsat.cli.printing import say
from revsat.errors import InputError

_PLACES = ("FILE", "FOLDER", "DIR", "PATH", "TESTS")


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Refuses a second file for one option, which would silently replace the first."""
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option in () if ctx.resilient_parsing else given:
            if option.metavar in _PLACES and not option.multiple and given.count(option) > 1:
                raise InputError(
                    f"{' or '.join(option.opts)} is given more than once, but takes one name; "
                    "keep one, and run the command again for the other"
                )
        return super().parse_args(ctx, args)


def _version(asked: bool) -> None:
    if asked:
        say(f"revsat {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Minimal test sets for reversible logic circuits, with proofs.

    \b
    Example:
      revsat minimize specs/circuits/full-adder.real

    The exit status is 0 when done, 1 when the answer is no, 2 for bad input, 130 on Ctrl-C,
    and 128 plus its number on another signal.
    """


def application(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in names:
        command = getattr(import_module(f"revsat.cli.commands.{name}"), name)
        app.command(name, cls=_Command)(command)
    return app
