"""Reading a test set: which kind of file it is, and which module handles it."""

from dataclasses import dataclass, field
from typing import Any

from revsat.circuit import AnyCircuit
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.loading import as_any_circuit
from revsat.formats.files.reading import FilePath, extension, read_text, shown, split_lines
from revsat.formats.files.source import Source
from revsat.formats.testsets.rows import Contents, Row
from revsat.plan import Plan


@dataclass(frozen=True)
class Tests:
    """The vectors of a file, each with its response and its line.

    A response is None where the file gives none, and has X for an output that is not observed.
    `shots` has likewise how often each is to be run, and `allowed_wrong`, for a set that allows
    for noise, how many of those may be wrong. `assumptions` are what the set was made under.
    """

    __test__ = False  # or pytest would collect it, by its name

    vectors: tuple[str, ...]
    responses: tuple[str | None, ...]
    lines: tuple[int, ...]
    file: str
    shots: tuple[int | None, ...] = ()
    assumptions: Plan | None = field(default=None, compare=False)
    allowed_wrong: tuple[int, ...] | None = None
    _doubt: InputError | None = field(default=None, compare=False, repr=False)

    def counted_shots(self) -> tuple[int, ...] | None:
        """The shots, for a job that depends on them. None only if the file surely gives none."""
        given = tuple(filter(None, self.shots))
        if given and len(given) == len(self.vectors):
            return given
        if self._doubt:
            raise self._doubt
        if given:
            cause = "this vector has no shots, though others have; give them for all or for none"
            raise InputError(cause, self.file, self.lines[self.shots.index(None)])
        return None


def read_tests(path: FilePath, circuit: Any) -> Tests:
    """Reads a test file, a table, `.cases`, JSON, a testbench's log, or other tools' patterns.

    The bits come back in the order of the circuit's wires. An X in a vector becomes the wire's
    declared constant, or else 0, with a warning. `-` is standard input.
    """
    circuit = as_any_circuit(circuit)
    name = shown(path)
    rows, assumptions, doubt = _contents(path, name, circuit)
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
        _allowed_wrong(rows, name),
        doubt,
    )


def _contents(path: FilePath, name: str, circuit: AnyCircuit) -> Contents:
    from revsat.formats.testsets import cases, json_results, logs, printed, tables

    text = read_text(path)
    if text.startswith("// note:") and "\nendmodule" in text:
        cause = "a testbench is not read back; give the log of its simulation, or the set as .txt"
        raise InputError(cause, name)
    lines = split_lines(text)
    plain = logs.logged(lines, name, circuit) if logs.is_log(text) else printed.unfolded(lines)
    source = Source(plain, name)
    with source.blamed():
        if json := json_results.json_in(text):
            return json_results.read(json, name, circuit)
        if extension(path) == cases.EXTENSION or cases.are_cases(split_lines(text), circuit):
            return cases.read(source, circuit)
        return tables.read(source, circuit)


def _allowed_wrong(rows: list[Row], file: str) -> tuple[int, ...] | None:
    if all(row.allowed_wrong is None for row in rows):
        return None
    for row in rows:
        if row.shots is None or row.allowed_wrong is None:
            cause = "give every vector its shots and its allowed wrong ones, or allow none"
            raise InputError(cause, file, row.line)
    return tuple(row.allowed_wrong or 0 for row in rows)


def _filled(vector: str, circuit: AnyCircuit) -> str:
    if "X" not in vector:
        return vector
    bits = zip(vector, circuit.constants, strict=True)
    return "".join(f"{constant or 0:d}" if bit == "X" else bit for bit, constant in bits)
