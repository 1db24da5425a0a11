"""A table that fits a terminal. The files that `-o` writes always have every column."""

from collections.abc import Iterator

from revsat.api.batch.tables.sheet import PLAIN, Sheet, figure, padded, widths
from revsat.api.batch.tables.table import COVERAGES, Table
from revsat.errors import printable

_SPARED = ("wires", "gates", "seconds", "faults")  # in this order, if short names do not make room
_GAP = 2
_SHORTEST_NAME = 12


def as_terminal(table: Table, width: int) -> list[str]:
    """Its lines. Several runs stand side by side if they fit, and else one below another."""
    if not table.settings.each_model:
        return _one_run(table, None, width)
    sheet = Sheet.of(table, PLAIN)
    lines = list(_side_by_side(sheet))
    if max(map(len, lines)) <= width:
        return [*lines, "", *sheet.notes]
    runs = ([f"{model}:", *_one_run(table, model, width), ""] for model in table.settings.runs)
    return [*(line for run in runs for line in run), sheet.notes[-1]]


def _side_by_side(sheet: Sheet) -> Iterator[str]:
    lines = [sheet.headings, *sheet.rows]
    spans = iter(width + _GAP for width in widths(lines))
    above = ["".ljust(sum(next(spans) for _ in range(3)) - _GAP)]
    for name, group in sheet.groups.items():
        above.append(f" {name} ".center(sum(next(spans) for _ in group) - _GAP, "-"))
    return map(_joined, [above, *padded(lines)])


def _one_run(table: Table, model: str | None, width: int) -> list[str]:
    found = {name: table.results.get((name, model)) for name in table.names}
    results = {name: figures for name, figures in found.items() if figures}
    columns = {"circuit": ["circuit", *map(printable, results)]}
    for column in "wires", "gates", *table.columns(model), *COVERAGES, "status", "seconds":
        columns[column] = [table.heading(column), *(figure(f, column) for f in results.values())]

    def excess() -> int:
        return sum(each + _GAP for each in widths([*zip(*columns.values(), strict=True)])) - width

    if excess() > _GAP:
        del columns["untestable"]  # the two coverages imply it
    if excess() > _GAP:
        columns["circuit"][1:] = (printable(table.short_names[name]) for name in results)
    for column in _SPARED:
        if excess() > _GAP:
            del columns[column]
    room = max(_SHORTEST_NAME, max(map(len, columns["circuit"])) - excess() + _GAP)
    columns["circuit"] = [
        n if len(n) <= room else f"...{n[3 - room :]}" for n in columns["circuit"]
    ]
    lines = [*zip(*columns.values(), strict=True)]
    return list(map(_joined, padded(lines, (0, list(columns).index("status")))))


def _joined(cells: list[str]) -> str:
    return (" " * _GAP).join(cells).rstrip()
