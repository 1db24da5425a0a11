"""Reading a test set: which kind of file it is, and which module handles it."""

from dataclasses import dataclass, field
from typing import Any

from revsat.circuit import Circuit
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.loading import as_circuit
from revsat.formats.files.reading import FilePath, read_text, shown, split_lines
from revsat.formats.files.source import Source
from revsat.formats.testsets.assumptions import Assumptions


@dataclass(frozen=True)
class Tests:
    """The vectors of a file, each with its response and its line.

    A response is None where the file gives none, and has X for an output that is not observed.
    `shots` has likewise how often each is to be run, and `assumptions` what the set was made under.
    """

    __test__ = False  # or pytest would collect it, by its name

    vectors: tuple[str, ...]
    responses: tuple[str | None, ...]
    lines: tuple[int, ...]
    file: str
    shots: tuple[int | None, ...] = ()
    assumptions: Assumptions | None = field(default=None, compare=False)


def read_tests(path: FilePath, circuit: Any) -> Tests:
    """Reads a test file, a table, `--json` output, a testbench's log, or other tools' patterns.

    The bits come back in the order of the circuit's wires. An X in a vector becomes the wire's
    declared constant, or else 0, with a warning. `-` is standard input.
    """
    from revsat.formats.testsets import json_results, printed, tables

    circuit = as_circuit(circuit)
    text, name = read_text(path), shown(path)
    if text.startswith("// note:") and "\nendmodule" in text:
        cause = "a testbench is not read back; give the log of its simulation, or the set as .txt"
        raise InputError(cause, name)
    plain = printed.logged if printed.is_log(text) else printed.unfolded
    source = Source(plain(split_lines(text)), name)
    with source.blamed():
        if json_results.is_json(text):
            rows, assumptions = json_results.read(text, name, circuit)
        else:
            rows, assumptions = tables.read(source, circuit)
    if unsure := [row for row in rows if "X" in row.vector]:
        bits = counted(sum(row.vector.count("X") for row in unsure), "don't-care bit")
        fill = "0" if set(circuit.constants) == {None} else "the wire's constant, or else 0"
        warn(f"{name}: filled {bits} (the first on line {unsure[0].line}) with {fill}")
    return Tests(
        tuple(_filled(row.vector, circuit) for row in rows),
        tuple(row.response for row in rows),
        tuple(row.line for row in rows),
        name,
        tuple(row.shots for row in rows),
        assumptions,
    )


def _filled(vector: str, circuit: Circuit) -> str:
    if "X" not in vector:
        return vector
    bits = zip(vector, circuit.constants, strict=True)
    return "".join(f"{constant or 0:d}" if bit == "X" else bit for bit, constant in bits)
