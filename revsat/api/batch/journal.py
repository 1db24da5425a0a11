"""The results of a batch so far, from which it resumes.

A journal is JSON lines: a heading with the version, then a `key`, a `result` and `kept` for each
job. The key is a hash of all that the result depends on, and `kept` has the hashes of its test file
and certificate. Lines are only ever added, so a crash can damage the last one alone, and that job
is done again.

A line without `kept` is from a revsat that trusted a gate's name over its body, so its result is
first compared with the circuit.
"""

import json
import os
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from revsat import __version__
from revsat.api.batch.files import Parcel
from revsat.api.batch.folders import digests
from revsat.api.batch.job import Record
from revsat.errors import InputError
from revsat.faults.models.by_name import QUANTUM
from revsat.formats import check_output
from revsat.formats.files.reading import FilePath

_HEADING = json.dumps({"format": "revsat journal", "version": 1})


class Journal:
    def __init__(self, path: FilePath) -> None:
        self._name = os.fspath(path)
        self._entries: dict[str, list[tuple[Record, dict[str, str] | None]]] = defaultdict(list)
        check_output(path)
        text = Path(path).read_text("utf-8", "replace") if Path(path).is_file() else ""
        heading, *lines = text.split("\n")
        if not text:
            append(path, _HEADING + "\n")
        elif heading != _HEADING:
            cause = "this is no journal of this version of revsat; remove it to start afresh"
            raise InputError(cause, self._name, 1)
        elif not text.endswith("\n"):
            append(path, "\n")
        for line in lines:
            with suppress(ValueError, TypeError, KeyError):
                entry = json.loads(line)
                kept = dict(entry["kept"]) if "kept" in entry else None
                self._entries[entry["key"]].append((dict(entry["result"]), kept))

    @property
    def is_empty(self) -> bool:
        return not self._entries

    def find(
        self, parcel: Parcel, options: Mapping[str, Any], places: Mapping[str, str]
    ) -> Record | None:
        """The latest result of this job whose files lie unchanged at `places`."""
        present = digests(places)
        for result, kept in reversed(self._entries.get(key(parcel, options), [])):
            due = [kind for kind in places if result["complete"] or kind != "certificate"]
            if all(kind in present and (kept or {}).get(kind) == present[kind] for kind in due):
                if kept is None and not _fits(result, parcel):
                    return None
                return result | {kind: places[kind] for kind in due}
        return None

    def add(self, key: str, result: Record, kept: Mapping[str, str]) -> None:
        append(self._name, json.dumps({"key": key, "result": result, "kept": kept}) + "\n")


def key(parcel: Parcel, options: Mapping[str, Any]) -> str:
    settings = json.dumps([__version__, options], sort_keys=True)
    return sha256((settings + parcel.digest(QUANTUM in options["model"])).encode()).hexdigest()


def _fits(result: Record, parcel: Parcel) -> bool:
    """Whether the result is of the circuit as it is read today."""
    circuit = parcel.circuit()
    if (list(circuit.wires), len(circuit.gates)) != (result["wires"], result["gates"]):
        return False
    pairs = zip("".join(result["responses"]), "".join(circuit.run(result["vectors"])), strict=True)
    return all(stored in (bit, "X") for stored, bit in pairs)


def append(path: FilePath, text: str) -> None:
    try:
        with Path(path).open("ab") as file:
            file.write(text.encode())
    except OSError as error:
        cause = f"cannot write it: {(error.strerror or str(error)).lower()}"
        raise InputError(cause, os.fspath(path)) from None
