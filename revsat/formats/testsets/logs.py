"""The test file within the log of a testbench's simulation."""

import re
from collections.abc import Iterable, Iterator

from revsat.circuit import AnyCircuit
from revsat.errors import InputError
from revsat.formats.files.source import brief
from revsat.formats.netlists.verilog import SEEN
from revsat.formats.testsets.rows import no_value

_LOGGED = re.compile(rf"\s*(?:# )?{SEEN}(.*)")  # some simulators start each line with #
_FAILURE = re.compile(r"FAIL: ([01]+) gives ([01xz]+), not ([01x]+)", re.IGNORECASE)


def is_log(text: str) -> bool:
    return f"{SEEN} # revsat tests" in text


def logged(lines: Iterable[str], file: str, circuit: AnyCircuit) -> Iterator[str]:
    """The lines that the testbench printed for us, with blanks for the others.

    Its failures are read too, as older testbenches show an unknown value there alone.
    """
    failed: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        if match := _LOGGED.fullmatch(line):
            for word in match[1].split()[1:2]:
                failed.pop(word, None)
        elif failure := _FAILURE.search(line):
            vector, given, expected = failure.groups()
            failed[vector] = number
            for wire, bit, right in zip(circuit.wires, given, expected, strict=False):
                if bit not in "01" and right in "01":
                    raise InputError(no_value(wire, vector), file, number)
        yield match[1] if match else ""
    for vector, number in failed.items():
        cause = f"{brief(vector)} failed, but has no `{SEEN}` line; give the whole log"
        raise InputError(cause, file, number)
