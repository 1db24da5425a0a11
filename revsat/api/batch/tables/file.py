"""The file of a batch's table, which is kept up to date as the results come."""

import json
import time
from collections.abc import Sequence
from pathlib import Path

from revsat.api.batch.job import Fields
from revsat.api.batch.journal import Journal, append
from revsat.api.batch.tables.delimited import as_csv, as_tsv
from revsat.api.batch.tables.table import Table
from revsat.api.batch.tables.typeset import as_latex, as_markdown
from revsat.errors import InputError
from revsat.formats import check_output, write_text

# JSON lines are added as they come. The others are written anew, in the order of the files.
_FORMS = {".csv": as_csv, ".tsv": as_tsv, ".md": as_markdown, ".tex": as_latex}
_LINES = (".jsonl", ".json")

# A table of more results than this is written at most once a second.
_SHORT = 100


class TableFile:
    """Its journal lies beside it, and is void once the table has been removed."""

    def __init__(self, path: str, inputs: Sequence[str]) -> None:
        suffix = "." + path.lower().rpartition(".")[2]
        if suffix not in (*_FORMS, *_LINES):
            known = ", ".join([*_FORMS, _LINES[0]])
            raise InputError(f"a batch writes a table; end the name in {known} or .json", path)
        self._path, self._form, self._written = path, _FORMS.get(suffix), 0.0
        self._journal = f"{path}.journal"
        check_output(path, *inputs)
        check_output(self._journal, *inputs)

    def begin(self, table: Table) -> Journal:
        if not Path(self._path).exists():
            Path(self._journal).unlink(missing_ok=True)
        journal = Journal(self._journal)
        write_text(self._path, self._form(table) if self._form else "")
        return journal

    def add(self, table: Table, record: Fields) -> None:
        """The table has the record already."""
        if not self._form:
            append(self._path, json.dumps(record) + "\n")
        elif len(table.results) <= _SHORT or time.monotonic() > self._written + 1:
            self.update(table)

    def update(self, table: Table) -> None:
        if self._form:
            write_text(self._path, self._form(table))
            self._written = time.monotonic()
