"""The files of a batch, read here so that a worker needs no access to them."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from revsat.api.arguments import is_folder
from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.formats import is_circuit_file, load, loads, read_text
from revsat.formats.files.reading import FilePath, extension

_MODULE_FILE = re.compile(r"\.module[^\S\n]+\S+[^\S\n]+[^\s#]", re.IGNORECASE)


def circuit_files(paths: FilePath | Iterable[FilePath]) -> list[str]:
    """Each file once. A folder stands for the circuits in and below it, unless it has none."""
    given = paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    names: list[str] = []
    for path in given:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a batch takes paths of files or folders, not {path!r:.80}")
        name = os.fspath(path)
        names += (sorted(_below(name)) if is_folder(name) else []) or [name]
    return list(dict.fromkeys(names))


def _below(folder: str) -> Iterator[str]:
    closed: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=closed.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        visible = (name for name in files if not name.startswith("."))
        yield from (str(Path(parent, name)) for name in visible if is_circuit_file(name))
    yield from (error.filename for error in closed)  # to be reported, like any bad file


def is_plain(name: str) -> bool:
    """Whether it is an ordinary file, which can be read twice."""
    return name != "-" and os.path.isfile(name)  # noqa: PTH113 - as above


@dataclass(frozen=True)
class Parcel:
    """A file's text, which the worker parses, or the circuit if it takes more than that text."""

    name: str
    format: str | None
    content: str | Circuit

    @classmethod
    def read(cls, name: str, format: str | None) -> "Parcel":
        if is_folder(name) and os.access(name, os.R_OK):
            raise InputError("this folder holds no .real, .tfc, .qc or .qasm file", name)
        if is_plain(name) and (format or is_circuit_file(name)):
            text = read_text(name)
            if not _MODULE_FILE.search(text):
                return cls(name, format or extension(name), text)
        return cls(name, format, load(name, format))

    def circuit(self) -> Circuit:
        if isinstance(self.content, Circuit):
            return self.content
        return loads(self.content, self.format, self.name)

    def digest(self) -> str:
        """The same for two parcels only if they hold the same circuit, line for line."""
        text = self.content
        if isinstance(text, Circuit):
            text = repr((text.wires, text.gates, text.constants, text.garbage, list(text.lines)))
        return sha256(f"{self.format}\n{text}".encode("utf-8", "surrogatepass")).hexdigest()
