"""The results of a batch so far, from which it resumes.

A journal is JSON lines: a heading with the version, then a `key` and a `result` for each job. The
key is a hash of all that the result depends on. Lines are only ever added, so a crash can damage
the last one alone, and that job is done again.
"""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from revsat import __version__
from revsat.api.batch.files import Parcel
from revsat.api.batch.job import Record
from revsat.errors import InputError
from revsat.formats import check_output
from revsat.formats.files.reading import FilePath

_HEADING = json.dumps({"format": "revsat journal", "version": 1})


class Journal:
    def __init__(self, path: FilePath, options: Mapping[str, object]) -> None:
        self._name = os.fspath(path)
        self._options = json.dumps([__version__, options], sort_keys=True)
        self.results: dict[str, Record] = {}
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
                self.results[entry["key"]] = dict(entry["result"])

    def key(self, parcel: Parcel) -> str:
        return sha256((self._options + parcel.digest()).encode()).hexdigest()

    def add(self, key: str, result: Record) -> None:
        append(self._name, json.dumps({"key": key, "result": result}) + "\n")


def append(path: FilePath, text: str) -> None:
    try:
        with Path(path).open("ab") as file:
            file.write(text.encode())
    except OSError as error:
        cause = f"cannot write it: {(error.strerror or str(error)).lower()}"
        raise InputError(cause, os.fspath(path)) from None
