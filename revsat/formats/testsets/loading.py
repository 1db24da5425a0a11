"""Reading and writing test sets: which kind of file it is, and which module handles it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from revsat.circuit import Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.loading import as_circuit
from revsat.formats.files.reading import FilePath, extension, read_text, shown, split_lines
from revsat.formats.files.source import Source
from revsat.formats.files.writing import write_text


@dataclass(frozen=True)
class Tests:
    """The vectors of a file, each with its response and its line.

    A response is None where the file gives none, and has X for an output that is not observed.
    """

    __test__ = False  # or pytest would collect it, by its name

    vectors: tuple[str, ...]
    responses: tuple[str | None, ...]
    lines: tuple[int, ...]
    file: str


def read_tests(path: FilePath, circuit: Any) -> Tests:
    """Reads a test file, a table, `--json` output, or the patterns of Atalanta or ABC.

    The bits come back in the order of the circuit's wires. An X in a vector becomes the wire's
    declared constant, or else 0, with a warning. `-` is standard input.
    """
    from revsat.formats.testsets import json_results, tables

    circuit = as_circuit(circuit)
    text, name = read_text(path), shown(path)
    source = Source(split_lines(text), name)
    with source.blamed():
        is_json = json_results.is_json(text)
        rows = json_results.read(text, name, circuit) if is_json else tables.read(source, circuit)
    if unsure := [row for row in rows if "X" in row.vector]:
        bits = counted(sum(row.vector.count("X") for row in unsure), "don't-care bit")
        fill = "0" if set(circuit.constants) == {None} else "the wire's constant, or else 0"
        warn(f"{name}: filled {bits} (the first on line {unsure[0].line}) with {fill}")
    return Tests(
        tuple(_filled(row.vector, circuit) for row in rows),
        tuple(row.response for row in rows),
        tuple(row.line for row in rows),
        name,
    )


def _filled(vector: str, circuit: Circuit) -> str:
    if "X" not in vector:
        return vector
    bits = zip(vector, circuit.constants, strict=True)
    return "".join(f"{constant or 0:d}" if bit == "X" else bit for bit, constant in bits)


def write_tests(
    path: FilePath,
    circuit: Circuit,
    vectors: Iterable[str],
    responses: Iterable[str],
    comments: Sequence[str] = (),
) -> None:
    """Writes a test file or, by extension, a `.csv` table or a `.v` testbench.

    A response has X for an output that is not observed. CSV has no place for the comments.
    """
    from revsat.formats.netlists import verilog
    from revsat.formats.testsets import tables

    vectors, responses = checked(vectors, circuit.width), tuple(responses)
    if len(responses) != len(vectors) or not all(_is_response(r, circuit) for r in responses):
        raise InputError(f"each vector needs a response of 0, 1 or X for {circuit.width} wires")
    tests = list(zip(vectors, responses, strict=True))
    if extension(path) == "csv":
        lines = tables.write_csv(circuit, tests)
    elif extension(path) == "v":
        lines = verilog.write_testbench(circuit, tests, comments)
    else:
        lines = tables.write(circuit, tests, comments)
    write_text(path, "\n".join(lines) + "\n")


def _is_response(text: str, circuit: Circuit) -> bool:
    return isinstance(text, str) and len(text) == circuit.width and not text.strip("01X")
