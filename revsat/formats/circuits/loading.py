"""Loading and saving circuits: which format a file is in, and which module handles it."""

import gc
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

from revsat.circuit import AnyCircuit, Circuit
from revsat.circuit.declaring import Declared
from revsat.errors import InputError, warn
from revsat.formats.circuits.common.languages import check_language
from revsat.formats.circuits.common.literals import announced
from revsat.formats.circuits.common.unmeasured import unmeasured
from revsat.formats.files.reading import FilePath, extension, read_lines, shown, split_lines
from revsat.formats.files.source import Source, brief
from revsat.formats.files.writing import write_text

# A format's module is imported only when it is used, so that small jobs start fast.
READERS = {
    "real": "circuits.real",
    "tfc": "circuits.tfc",
    "qc": "circuits.qc",
    "qasm": "circuits.qasm",
    "qasm2": "circuits.qasm",
    "qasm3": "circuits.qasm",
    "quipper": "circuits.quipper",
    "quip": "circuits.quipper",
    "kmx": "circuits.kickmix",
    "kmb": "circuits.kickmix",
}
WRITERS = {
    "real": ("circuits.real", "write"),
    "tfc": ("circuits.tfc", "write"),
    "qc": ("circuits.qc", "write"),
    "qasm": ("circuits.qasm", "write2"),
    "qasm2": ("circuits.qasm", "write2"),
    "qasm3": ("circuits.qasm", "write3"),
    "kmx": ("circuits.kickmix", "write"),
    "bench": ("netlists.bench", "write"),
    "flt": ("netlists.bench", "write_faults"),
    "v": ("netlists.verilog", "write"),
}
MEASURED_WRITERS = {
    "kmx": "circuits.kickmix",
    "qasm": "circuits.qasm.measured_writer",
    "qasm3": "circuits.qasm.measured_writer",
}

# The first line that matches one of these gives the format away.
_SIGNS = {
    "real": r"\.(version|numvars|variables|define|module|begin)\b",
    "qasm": r"(/\*.*\*/\s*)?(openqasm|include|qreg|qubit)\b",
    "tfc": r"\.v\s[^#]*,",
    "qc": r"\.v\s",
    "quipper": r"inputs:\s*([0-9]+\s*:\s*[qc]bit|none$)",
    "kmx": r"(append_to_register|register|hmr|r|c{0,2}[xz]|z_pow|c?swap)(\s+[qbr][0-9]+)+(\s|$)",
}
_SEARCHED_LINES = 10_000
_OPENING_LINES = 100  # which tell another language


Held: TypeAlias = Declared | None


def load(path: FilePath, format: str | None = None, *, held: Held = None) -> AnyCircuit:
    """Reads a circuit. Without `format` the extension decides, or else the content.

    `-` is standard input. A circuit that is classical only while its constants are held needs
    `held`: the bit of each wire or register that it does not declare itself, if there is any.
    """
    name = os.fspath(path)
    if format is None and extension(name) in READERS:
        format = extension(name)
    if format is None and extension(name) in WRITERS:
        cause = f"revsat writes .{extension(name)} files but does not read them"
        raise InputError(f"{cause}; give a .real, .tfc, .qc, .qasm, .kmx or Quipper circuit", name)
    if format is not None and _known(format, READERS, "read") == "kmb":
        return _named(_module("circuits.kickmix.package").read_binary(name), name)
    file = None if name == "-" else Path(name)
    again = partial(read_lines, name) if file and os.path.isfile(file) else tuple  # noqa: PTH113
    return _named(_read(read_lines(name), again, format, shown(name), file, held), name)


def loads(
    text: str, format: str | None = None, name: str = "circuit", *, held: Held = None
) -> AnyCircuit:
    """Reads a circuit from a string. Without `format` the content decides."""
    return _named(
        _read(split_lines(text), partial(split_lines, text), format, name, None, held), name
    )


def as_circuit(circuit: object, job: str = "this job", held: Held = None) -> Circuit:
    """As `as_any_circuit`, for a job that takes no measured circuit."""
    if isinstance(found := as_any_circuit(circuit, held), Circuit):
        return found
    cause = f"{job} does not apply to a measured circuit (kickmix, or one with measurements)"
    raise InputError(cause, found.name)


def as_any_circuit(circuit: object, held: Held = None) -> AnyCircuit:
    """The circuit itself, the one in a file, or the one in an object of Qiskit or kickmix."""
    if isinstance(circuit, AnyCircuit):
        return circuit
    if isinstance(circuit, str | os.PathLike):
        return load(circuit, held=held)
    qiskit = sys.modules.get("qiskit")  # whoever holds a QuantumCircuit has imported it
    if qiskit and isinstance(circuit, qiskit.QuantumCircuit):
        return from_qiskit(circuit, held=held)
    kickmix = sys.modules.get("kickmix")
    if kickmix and isinstance(circuit, kickmix.Circuit):
        measured: AnyCircuit = _module("circuits.kickmix.package").from_kickmix(circuit)
        return measured
    raise InputError(
        f"expected a Circuit, a Qiskit QuantumCircuit or a path, not {type(circuit).__name__}"
    )


def from_qiskit(circuit: Any, *, held: Held = None) -> AnyCircuit:
    """The circuit that a QuantumCircuit describes, if it is classical. Qubit i is wire i."""
    from revsat.formats.circuits.qiskit import read

    return read(circuit, held)


def to_qiskit(circuit: Any) -> Any:
    """The circuit as a QuantumCircuit. Wire i is qubit i, which Qiskit prints from the right."""
    from revsat.formats.circuits.qiskit import write

    return write(_announced(as_circuit(circuit)))


def dumps(circuit: Any, format: str) -> str:
    """The circuit as text, with a warning of whatever the format cannot hold."""
    format, found = _known(format, WRITERS, "write"), as_any_circuit(circuit)
    is_measured = not isinstance(found, Circuit)
    if is_measured or (format == "kmx" and isinstance(found, Circuit) and found.written):
        from revsat.quantum.cancelling import without_cancelling_phases
        from revsat.quantum.measured import as_measured

        found = without_cancelling_phases(as_measured(found), held=is_measured)
    if isinstance(found, Circuit) or format not in MEASURED_WRITERS:
        module, function = WRITERS[format]
        plain = _announced(found) if isinstance(found, Circuit) else unmeasured(found, format)
        lines = getattr(_module(module), function)(plain)
    else:
        lines = _module(MEASURED_WRITERS[format]).write(found)
    return "\n".join(lines) + "\n"


def save(circuit: Any, path: FilePath, format: str | None = None) -> None:
    """Writes the circuit, whole or not at all. Without `format` the extension decides."""
    write_text(path, dumps(circuit, output_format(path, format)))


def output_format(path: FilePath, format: str | None = None) -> str:
    """The format that `save` would write."""
    if format is None and extension(path) not in WRITERS:
        cause = (
            "no extension says which format to write; end the name in one of these "
            f"(convert also takes it as --to): {', '.join(WRITERS)}"
        )
        raise InputError(cause, "standard output" if path == "-" else os.fspath(path))
    return _known(extension(path) if format is None else format, WRITERS, "write")


def is_circuit_file(path: FilePath) -> bool:
    """Whether the extension is that of a format that revsat reads, or the file is Quipper's.

    Quipper's files have no extension, so their first bytes tell.
    """
    if extension(path) or not os.path.isfile(path):  # noqa: PTH113 - Path.is_file may raise
        return extension(path) in READERS
    try:
        with Path(path).open("rb") as file:
            start = file.read(80).decode("utf-8-sig", "replace")
    except OSError:
        return False
    return bool(re.match(_SIGNS["quipper"], start.strip().partition("\n")[0], re.IGNORECASE))


def _read(
    lines: Iterator[str],
    again: Callable[[], Iterable[str]],
    format: str | None,
    name: str,
    path: Path | None,
    held: Held,
) -> AnyCircuit:
    if format is not None:
        format = _known(format, READERS, "read")
    with Source((), name).blamed():
        start = list(islice(lines, _SEARCHED_LINES if format is None else _OPENING_LINES))
    check_language(start[:_OPENING_LINES], name)
    source = Source(chain(start, lines), name, path, again, held)
    with source.blamed(), _no_collection(), announced(name):
        if not start:
            raise InputError("it is empty")
        circuit: AnyCircuit = _module(READERS[format or _recognised(start)]).read(source)
    return circuit


def _announced(circuit: Circuit) -> Circuit:
    if circuit.written:
        warn("the classical gates are written in place of the quantum ones, so phases are lost")
    return circuit


def _module(name: str) -> Any:
    return import_module(f"revsat.formats.{name}")


def _named(circuit: AnyCircuit, name: str) -> AnyCircuit:
    object.__setattr__(circuit, "name", name)  # a copy would check a million gates again
    return circuit


def _known(format: str, formats: Iterable[str], verb: str) -> str:
    name = format.lower().removeprefix(".")
    if name not in formats:
        raise InputError(
            f"cannot {verb} format {brief(format)!r}; choose from {', '.join(formats)}"
        )
    return name


def _recognised(lines: list[str]) -> str:
    for line in lines:
        for format, sign in _SIGNS.items():
            if re.match(sign, line.strip(), re.IGNORECASE):
                return format
    raise InputError(
        "this does not look like a .real, .tfc, .qc, OpenQASM, kickmix or Quipper circuit; "
        "if it is one, name its format with --format"
    )


@contextmanager
def _no_collection() -> Iterator[None]:
    """Gates form no cycles, and looking for some among a million takes longer than reading."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
