"""The `revsat` program, and the exit status of whatever goes wrong.

It imports little until it runs, so that an early Ctrl-C gets no traceback either.
"""

import gc
import os
import signal
import sys
import threading
import time
import warnings
from contextlib import suppress
from typing import Any

from revsat.errors import InputError, Note, RevsatWarning, printable

# Each is a function in the module of its name.
COMMANDS = (
    *("minimize", "check", "compact", "verify", "audit", "diagnose", "inject", "prove"),
    *("info", "universal", "convert", "draw", "random", "cnf"),
)
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE
_SAVING = 10  # seconds after a signal in which another, as shells and schedulers send, is ignored


def run(arguments: list[str]) -> int:
    """Runs a command line, and returns its exit status."""
    from revsat.cli.application import application
    from revsat.cli.printing import note

    def show(message: object, category: type[Warning], *_: Any, **__: Any) -> None:
        with suppress(OSError):  # a closed terminal must not cost the result
            note(f"{'note' if issubclass(category, Note) else 'warning'}: {message}")

    names = [name for name in arguments[:1] if name in COMMANDS]  # one alone starts sooner
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", RevsatWarning)
            warnings.showwarning = show
            application(names or COMMANDS)(arguments, prog_name="revsat")
    except SystemExit as done:
        if isinstance(done.__context__, BrokenPipeError):  # typer's status for it would mean "no"
            raise done.__context__ from None
        return int(done.code or 0)
    except InputError as error:
        note(f"error: {error}")
    except MemoryError:
        note("error: out of memory; try a smaller circuit or model")
    return 2


def _stop_as_on_ctrl_c() -> list[int]:
    """Makes SIGTERM and SIGHUP interrupt the program. The list gains each that does."""
    received: list[int] = []
    deaf_until = 0.0

    def interrupt(number: int, _: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _SAVING
            received.append(number)
            raise KeyboardInterrupt

    for number in signal.SIGTERM, getattr(signal, "SIGHUP", None):  # Windows has none
        if number and signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, interrupt)
    return received


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused, and slow to start
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # closed, as by `2>&-`
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115 - kept until exit
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    # The other commands have nothing to keep, and end sooner without a handler.
    signals = _stop_as_on_ctrl_c() if sys.argv[1:2] == ["minimize"] else []
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except OSError as error:
        if signals:  # the terminal or the pipe went with the signal
            os._exit(128 + signals[0])
        if isinstance(error, BrokenPipeError):
            os._exit(_PIPE_CLOSED)
        print(printable(f"error: {error}"), file=sys.stderr)
        os._exit(2)
    status = 128 + signals[0] if signals else status
    if threading.active_count() > 1:  # a kernel may still be compiling, and is not waited for
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # or Python collects every module at its exit, a tenth of a short run
    sys.exit(status)
