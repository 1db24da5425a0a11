"""Sees to it that a command's files and standard streams do not collide, or cost a result."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TYPE_CHECKING, Any, TextIO

from revsat.errors import InputError
from revsat.formats import check_output, is_circuit_file
from revsat.formats.files.writing import is_standard_output
from revsat.formats.testsets.saving import check_name

if TYPE_CHECKING:
    from revsat.api.outputs import Outputs


def check_inputs(*paths: str | None) -> None:
    if paths.count("-") > 1:
        raise InputError("standard input (-) can hold only one of the files; name the other")


def check_results(
    tests: str | None, inputs: Sequence[str | None], as_json: bool, others: "Outputs | None" = None
) -> bool:
    """Checks the places for what a command writes, and says if one is standard output.

    The command must then print nothing else there.
    """
    check_inputs(*inputs)
    names = [
        *[tests or ""] * (tests is not None),
        *map(str, others.places.values() if others else ()),
    ]
    for place, name in enumerate(names):
        check_output(name, *filter(None, inputs), *names[:place])
        if is_circuit_file(name):  # as after `-o *.real`, where the shell names the first circuit
            cause = "that is the name of a circuit, and this command writes none"
            raise InputError(f"{cause}; choose another extension, such as .txt or .json", name)
    if tests is not None:
        check_name(tests)
    if others:
        others.check()
    printed = sum(map(is_standard_output, names))
    if printed + as_json > 1:
        raise InputError(
            "standard output (-) can hold only one of --json, -o and a certificate; "
            "name a file instead"
        )
    return bool(printed)


class _Guarded:
    """A stream that keeps its first error for later, and drops what is written after it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            if not self.error:
                self._stream.write(text)
                self._stream.flush()
        except OSError as error:
            self.error = error
        return len(text)

    def flush(self) -> None:
        """Each write has done that."""


@contextmanager
def outliving_the_reader() -> Iterator[None]:
    """A closed pipe or a full disk behind a standard stream is raised only after the work."""
    out, err = _Guarded(sys.stdout), _Guarded(sys.stderr)
    with redirect_stdout(out), redirect_stderr(err):
        yield
    if error := out.error or err.error:
        raise error
