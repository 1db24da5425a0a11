"""The table of a batch, and the CSV or JSON lines file that grows with it."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from revsat.api.batch.job import Record
from revsat.api.batch.journal import append
from revsat.errors import InputError
from revsat.formats import check_output, write_text
from revsat.formats.circuits.common.fitting import escaped

Row: TypeAlias = dict[str, str | int | float]

COLUMNS = (
    "circuit",
    "wires",
    "gates",
    "faults",
    "untestable",
    "vectors",
    "lower_bound",
    "status",
    "seconds",
    "error",
)


def row_of(record: Record) -> Row:
    if "error" in record:
        return {"circuit": record["circuit"], "status": "failed", "error": record["error"]}
    status = "minimal" if record["minimal"] else "complete" if record["complete"] else "incomplete"
    copied = {key: record[key] for key in ("circuit", "gates", "faults", "lower_bound", "seconds")}
    counts = {key: len(record[key]) for key in ("wires", "untestable", "vectors")}
    return {**copied, **counts, "status": status}


class TableFile:
    """Its `journal` lies beside it, and is void once the table has been removed."""

    def __init__(self, path: str, inputs: Sequence[str]) -> None:
        self._path, self._is_csv = path, path.lower().endswith(".csv")
        self.journal = f"{path}.journal"
        if not path.lower().endswith((".csv", ".jsonl", ".json")):
            raise InputError("a batch writes a table; end the name in .csv, .jsonl or .json", path)
        check_output(path, *inputs)
        check_output(self.journal, *inputs)
        if not Path(path).exists():
            Path(self.journal).unlink(missing_ok=True)

    def begin(self) -> None:
        write_text(self._path, _csv([], heading=True) if self._is_csv else "")

    def add(self, record: Record) -> None:
        append(self._path, _csv([row_of(record)]) if self._is_csv else json.dumps(record) + "\n")

    def end(self, rows: Iterable[Row]) -> None:
        """Puts a CSV table in order. JSON lines stay as they came."""
        if self._is_csv:
            text = _csv(rows, heading=True)
            write_text(self._path, text if text.isascii() else "\ufeff" + text)  # for Excel


def _csv(rows: Iterable[Row], heading: bool = False) -> str:
    text = io.StringIO()
    text.write((",".join(COLUMNS) + "\n") * heading)
    writer = csv.DictWriter(text, COLUMNS, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for row in rows:
        writer.writerow({k: _inert(v) if isinstance(v, str) else v for k, v in row.items()})
    return text.getvalue()


def _inert(text: str) -> str:
    """Users' text here starts with a path. After `./` it is the same path, but never a formula."""
    return ("./" if text.lstrip().startswith(tuple("=+-@")) else "") + escaped(text)
