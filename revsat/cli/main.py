"""The `revsat` program: its commands, and the exit status of whatever goes wrong."""

import os
import signal
import sys
import threading
import warnings
from importlib import import_module
from typing import Annotated

import typer

from revsat import __version__
from revsat.cli.common import note, say
from revsat.errors import InputError, RevsatWarning

# Each is a function in the module of its name.
COMMANDS = (
    *("minimize", "check", "compact", "verify", "diagnose", "inject", "prove"),
    *("info", "universal", "convert", "draw", "random", "cnf"),
)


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

    The exit status is 0 when done, 1 when the answer is no, 2 for bad input, 130 on Ctrl-C.
    """


def application(first_argument: str = "") -> typer.Typer:
    """All the commands, or only the one that is asked for, which starts sooner."""
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [first_argument] if first_argument in COMMANDS else COMMANDS:
        app.command(name)(getattr(import_module(f"revsat.cli.{name}"), name))
    return app


def run(arguments: list[str]) -> int:
    """Runs a command line, and returns its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RevsatWarning)
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            application(*arguments[:1])(arguments, prog_name="revsat")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        note(f"error: {error}")
    except MemoryError:
        note("error: out of memory; try a smaller circuit or model")
    except KeyboardInterrupt:
        return 130
    return 2


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused, and slow to start
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(128 + getattr(signal, "SIGPIPE", 13))
    except OSError as error:
        note(f"error: {error}")
        os._exit(2)
    if threading.active_count() > 1:  # a kernel may still be compiling, and is not waited for
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
