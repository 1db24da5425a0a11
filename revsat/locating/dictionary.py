"""The fault dictionary: the table from the responses to a set to the faults that give them."""

import csv
import io
import json
from collections.abc import Iterator, Sequence

import numpy as np

from revsat import limits
from revsat.diagnosis.responses import numbered
from revsat.errors import InputError, printable
from revsat.faults.problem import Problem
from revsat.formats.files.reading import FilePath, extension
from revsat.formats.files.writing import check_output, write_text
from revsat.locating.faults import comparable
from revsat.logic.bits import unpacked

_VERSION = 1
_NO_FAULT = "no fault"


def admit_dictionary(path: FilePath) -> None:
    """Refuses what `write_dictionary` could not write, before any work."""
    if extension(path) not in ("csv", "json"):
        raise InputError("a dictionary is a table; end its name in .csv or .json", str(path))
    check_output(path)


def write_dictionary(path: FilePath, problem: Problem, vectors: Sequence[str]) -> None:
    admit_dictionary(path)
    problem = comparable(problem)
    size = problem.count * len(vectors) * (problem.circuit.width + 3)
    if size > limits.DICTIONARY_BYTES:
        raise InputError(
            f"the dictionary would take {size:,} bytes, over the limit of "
            f"{limits.DICTIONARY_BYTES:,}; revsat diagnose names a fault without one",
            str(path),
        )
    good = problem.seen(problem.circuit.run(vectors))
    entries: dict[str, list[str]] = {" ".join(good): []}
    for name, responses in zip(
        problem.names(np.arange(problem.count)), _responses(problem, vectors, good), strict=True
    ):
        entries.setdefault(responses, []).append(name)
    write = _json if extension(path) == "json" else _csv
    write_text(path, write(problem, vectors, entries))


def _responses(problem: Problem, vectors: Sequence[str], good: Sequence[str]) -> Iterator[str]:
    """For each fault its responses, with a space between them."""
    width, lanes = problem.circuit.width, len(vectors)
    text = np.frombuffer("".join(f"{response} " for response in good).encode(), np.uint8)
    every = np.arange(problem.count)
    for errors in numbered(problem, every).errors(every, problem.trace(vectors)):
        for own in errors.swapaxes(0, 1):
            rows = text.reshape(lanes, width + 1).copy()
            rows[:, problem.observed] ^= unpacked(own, lanes).T
            yield rows.tobytes().decode()[:-1]


def _json(problem: Problem, vectors: Sequence[str], entries: dict[str, list[str]]) -> str:
    circuit = problem.circuit
    fields = {
        "version": _VERSION,
        "circuit": circuit.name,
        "wires": list(circuit.wires),
        "models": list(problem.models),
        "hold_constants": problem.hold_constants,
        "ignore_garbage": problem.ignore_garbage,
        "vectors": list(vectors),
    }
    rows = (json.dumps({"responses": r.split(), "faults": names}) for r, names in entries.items())
    return json.dumps(fields)[:-1] + ', "entries": [\n' + ",\n".join(rows) + "\n]}\n"


def _csv(problem: Problem, vectors: Sequence[str], entries: dict[str, list[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(["entry", "fault", *vectors])
    for entry, (responses, names) in enumerate(entries.items()):
        for name in names if entry else [_NO_FAULT, *names]:
            formula = name.lstrip().startswith(tuple("=+-@"))  # to a spreadsheet
            writer.writerow([entry, "'" * formula + printable(name), *responses.split()])
    table = text.getvalue()
    return table if table.isascii() else "\ufeff" + table  # for Excel
