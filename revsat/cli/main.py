"""The `revsat` program, and the exit status of whatever goes wrong.

It imports little until it runs, so that an early Ctrl-C gets no traceback either.
"""

import os
import sys
import threading
import warnings

from revsat.errors import InputError, RevsatWarning

# Each is a function in the module of its name.
COMMANDS = (
    *("minimize", "check", "compact", "verify", "diagnose", "inject", "prove"),
    *("info", "universal", "convert", "draw", "random", "cnf"),
)
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def run(arguments: list[str]) -> int:
    """Runs a command line, and returns its exit status."""
    from revsat.cli.application import application
    from revsat.cli.common import note

    names = [name for name in arguments[:1] if name in COMMANDS]  # one alone starts sooner
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RevsatWarning)
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            application(names or COMMANDS)(arguments, prog_name="revsat")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        note(f"error: {error}")
    except MemoryError:
        note("error: out of memory; try a smaller circuit or model")
    return 2


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused, and slow to start
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # closed, as by `2>&-`
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115 - kept until exit
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except BrokenPipeError:
        os._exit(_PIPE_CLOSED)
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        os._exit(2)
    if threading.active_count() > 1:  # a kernel may still be compiling, and is not waited for
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
