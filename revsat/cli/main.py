"""The `revsat` program: its commands, and the exit status of whatever goes wrong."""

import importlib
import sys
import warnings

import typer

from revsat.cli.common import note
from revsat.errors import InputError

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback()
def _root() -> None:
    """Minimal test sets for reversible logic circuits, with proofs."""


for _name in "minimize check compact verify diagnose inject prove info universal convert draw random cnf".split():
    try:
        app.command(_name)(getattr(importlib.import_module(f"revsat.cli.{_name}"), _name))
    except ImportError:
        pass


def main() -> None:
    warnings.showwarning = lambda message, *_: note(f"warning: {message}")
    try:
        app(prog_name="revsat")
    except InputError as error:
        note(f"error: {error}")
        sys.exit(2)
