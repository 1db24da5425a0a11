"""The files of a batch, read here so that a worker needs no access to them."""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import takewhile
from pathlib import Path

from revsat.api.plans.arguments import is_folder, is_pattern
from revsat.circuit import AnyCircuit, Circuit
from revsat.errors import InputError
from revsat.formats import is_circuit_file, load, loads, read_text
from revsat.formats.circuits.loading import READERS, Held
from revsat.formats.files.reading import FilePath, extension

_MODULE_FILE = re.compile(r"\.module[^\S\n]+\S+[^\S\n]+[^\s#]", re.IGNORECASE)
_EXTENSION = re.compile(rf"(?<=[^/])\.({'|'.join(READERS)})(\.gz)?$", re.IGNORECASE)


def circuit_files(paths: FilePath | Iterable[FilePath]) -> list[str]:
    """Each file once. A folder or a pattern stands for its circuits, unless it has none."""
    given = paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    names: list[str] = []
    for path in given:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a batch takes paths of files or folders, not {path!r:.80}")
        for name in _matches(os.fspath(path)):
            names += (sorted(_below(name)) if is_folder(name) else []) or [name]
    return list(dict.fromkeys(names))


def _matches(name: str) -> list[str]:
    found = glob.glob(name) if is_pattern(name) else []  # noqa: PTH207 - it may be absolute
    return sorted(found) or [name]


def _below(folder: str) -> Iterator[str]:
    closed: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=closed.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        visible = (str(Path(parent, name)) for name in files if not name.startswith("."))
        yield from filter(is_circuit_file, visible)
    yield from (error.filename for error in closed)  # to be reported, like any bad file


def is_plain(name: str) -> bool:
    """Whether it is an ordinary file, which can be read twice."""
    return name != "-" and os.path.isfile(name)  # noqa: PTH113 - as above


def short_names(names: Sequence[str]) -> dict[str, str]:
    """Each path without the folders that all share, and without its extension if that will do.

    No two are alike, even to a file system that ignores case.
    """
    paths = [Path(os.path.abspath("stdin" if name == "-" else name)) for name in names]  # noqa: PTH100
    folders = zip(*(path.parent.parts for path in paths), strict=False)
    shared = max(1, len(list(takewhile(lambda level: len(set(level)) == 1, folders))))
    whole = ["/".join(path.parts[shared:]) for path in paths]
    bare = [_EXTENSION.sub("", path) for path in whole]
    alike = Counter(path.casefold() for path in bare)
    short: dict[str, str] = {}
    taken: set[str] = set()
    for name, path, stem in zip(names, whole, bare, strict=True):
        choice = stem if alike[stem.casefold()] == 1 else path
        while choice.casefold() in taken:
            choice += "+"
        short[name] = choice
        taken.add(choice.casefold())
    return short


@dataclass(frozen=True)
class Parcel:
    """A file's text, which the worker parses, or the circuit if it takes more than that text."""

    name: str
    format: str | None
    content: str | AnyCircuit

    @classmethod
    def read(cls, name: str, format: str | None) -> "Parcel":
        if is_folder(name) and os.access(name, os.R_OK):
            raise InputError(
                "this folder holds no .real, .tfc, .qc, .qasm, .kmx or Quipper file", name
            )
        if is_pattern(name):
            raise InputError("no file matches this pattern", name)
        binary = (format or extension(name)).lower().endswith("kmb")
        if is_plain(name) and (format or is_circuit_file(name)) and not binary:
            text = read_text(name)
            if not _MODULE_FILE.search(text):
                return cls(name, format or extension(name) or None, text)
        return cls(name, format, load(name, format))

    def circuit(self, held: Held = None) -> AnyCircuit:
        text = self.content
        return loads(text, self.format, self.name, held=held) if isinstance(text, str) else text

    def digest(self, as_written: bool) -> str:
        """The same for two parcels only if they hold the same circuit, line for line.

        Unless `as_written`, quantum gates may differ that make the same classical ones.
        """
        text = self.content
        if isinstance(text, Circuit):
            written = repr(text.written.gates) if as_written and text.written else ""
            text = repr((text.wires, text.gates, text.constants, text.garbage, list(text.lines)))
            text += written
        elif not isinstance(text, str):
            parts = text.distinct, text.order.tolist(), text.lines.tolist(), text.registers
            text = repr((text.wires, text.constants, text.garbage, *parts))
        return sha256(f"{self.format}\n{text}".encode("utf-8", "surrogatepass")).hexdigest()
