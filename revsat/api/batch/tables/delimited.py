"""A table as CSV or TSV, for programs and spreadsheets."""

import csv
import io
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from revsat.api.batch.tables.table import COVERAGES, Figures, Table
from revsat.errors import printable


def as_csv(table: Table) -> str:
    """One run's table has the circuits' rows alone, which the programs that read it count on."""
    columns, rows = _grid(table, whole=table.settings.each_model)
    text = io.StringIO()
    text.write(",".join(columns) + "\n")
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return _marked(text.getvalue())


def as_tsv(table: Table) -> str:
    columns, rows = _grid(table, whole=True)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([columns, *rows])
    return _marked(text.getvalue())


def _marked(text: str) -> str:
    return text if text.isascii() else "\ufeff" + text  # or Excel would not read it as UTF-8


def _grid(table: Table, whole: bool) -> tuple[list[str], list[list[Any]]]:
    """With `whole`, it has a row of totals, and columns for the settings."""
    runs = table.settings.runs
    recorded = table.recorded() if whole else {}
    if whole:  # a spreadsheet would take a leading dash for a formula
        recorded["flags"] = printable(f"minimize {recorded['flags']}")
    rows = [
        {"circuit": _inert(name), **size, "error": _inert(_errors(groups))}
        | dict(_cells(table, groups))
        for name, size, groups in table.rows()
    ]
    if whole:
        totals = [table.total(model) for model in runs]
        totals = [t | {"status": f"{t['minimal']} of {len(table.names)} minimal"} for t in totals]
        rows.append({"circuit": "total"} | dict(_cells(table, totals)))
    figures = [column for column, _ in _cells(table, [{}] * len(runs))]
    last = [
        column for column in figures if column.endswith(COVERAGES)
    ]  # so that no older one moves
    first = [column for column in figures if column not in last]
    columns = ["circuit", "wires", "gates", *first, "error", *recorded, *last]
    return columns, [[(row | recorded).get(column, "") for column in columns] for row in rows]


def _cells(table: Table, groups: Iterable[Figures]) -> Iterator[tuple[str, Any]]:
    for model, figures in zip(table.settings.runs, groups, strict=True):
        for column in *table.columns(model), "status", "seconds", *COVERAGES:
            value = figures.get(column, "")
            name = f"{model}_{column}" if model else column
            yield name, float(value) if isinstance(value, Fraction) else value


def _errors(groups: Iterable[Figures]) -> str:
    return "; ".join(dict.fromkeys(group["error"] for group in groups if "error" in group))


def _inert(text: str) -> str:
    """Users' text here starts with a path. After `./` it is the same path, but never a formula."""
    return ("./" if text.lstrip().startswith(tuple("=+-@")) else "") + printable(text)
