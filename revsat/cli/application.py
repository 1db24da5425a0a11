"""The parser of the command line, with the program's own options."""

from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from revsat import __version__
from revsat.cli.common import say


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
        app.command(name)(getattr(import_module(f"revsat.cli.commands.{name}"), name))
    return app
