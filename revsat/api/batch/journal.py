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
from typing import Any, NamedTuple

from revsat import __version__
from revsat.api.batch.files import Parcel
from revsat.api.batch.folders import digests
from revsat.api.batch.job import Fields
from revsat.api.plans.arguments import Search
from revsat.errors import InputError
from revsat.faults.models.by_name import records
from revsat.formats import check_output
from revsat.formats.files.reading import FilePath
from revsat.plan import Plan

_HEADING = json.dumps({"format": "revsat journal", "version": 1})


class Keys(NamedTuple):
    """A job's key. Only a result with shots depends on the confidence."""

    plain: str
    with_shots: str

    def of(self, result: Fields) -> str:
        return self.with_shots if "shots" in result else self.plain


class Journal:
    def __init__(self, path: FilePath) -> None:
        self._name = os.fspath(path)
        self._entries: dict[str, list[tuple[Fields, dict[str, str] | None]]] = defaultdict(list)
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

    def find(self, parcel: Parcel, keys: Keys, places: Mapping[str, str]) -> Fields | None:
        """The latest result of this job whose files lie unchanged at `places`."""
        present = digests(places)
        entries = [e for key in keys for e in self._entries.get(key, []) if keys.of(e[0]) == key]
        for result, kept in reversed(entries):
            due = [kind for kind in places if result["complete"] or kind != "certificate"]
            if all(kind in present and (kept or {}).get(kind) == present[kind] for kind in due):
                if kept is None and not _fits(result, parcel):
                    return None
                return result | {kind: places[kind] for kind in due}
        return None

    def add(self, keys: Keys, result: Fields, kept: Mapping[str, str]) -> None:
        entry = {"key": keys.of(result), "result": result, "kept": kept}
        append(self._name, json.dumps(entry) + "\n")


def keys_of(parcel: Parcel, plan: Plan, search: Search) -> Keys:
    """Options stay out unless they are used, so that older journals have the same keys."""
    options: dict[str, Any] = {
        "model": plan.models,
        "hold_constants": False,
        "ignore_garbage": False,
    }
    options |= {"constant" if name == "constants" else name: v for name, v in plan.given.items()}
    options |= {name: value for name, value in vars(search).items() if name != "cores"}
    if search.max_vectors is None:
        del options["max_vectors"]
    options.pop("confidence", None)
    digest = parcel.digest(any(model.by_chance for model in records(plan.chosen)))
    both = options, options | {"confidence": plan.confidence}
    texts = (json.dumps([__version__, each], sort_keys=True) + digest for each in both)
    return Keys(*(sha256(text.encode()).hexdigest() for text in texts))


def _fits(result: Fields, parcel: Parcel) -> bool:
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
