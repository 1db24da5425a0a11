"""The cells and notes of a table for people. Media differ in how they write a name or a status."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from revsat.api.batch.tables.table import COVERAGES, Figures, Table
from revsat.api.results.percent import per_cent
from revsat.circuit.diagram.figure import cells
from revsat.errors import counted, printable


@dataclass(frozen=True)
class Medium:
    """`minimal` and `incomplete` are templates for a size, and `keys` is what notes call them."""

    text: Callable[[str], str]
    minimal: str
    incomplete: str
    keys: tuple[str, str]


@dataclass(frozen=True)
class Sheet:
    """`groups` has the headings of each run's columns. The last row is the totals."""

    groups: dict[str, list[str]]
    rows: list[list[str]]
    notes: list[str]

    @property
    def headings(self) -> list[str]:
        return ["circuit", "wires", "gates", *(h for group in self.groups.values() for h in group)]

    @classmethod
    def of(cls, table: Table, medium: Medium) -> "Sheet":
        runs, short = table.settings.runs, table.short_names
        totals = [table.total(model) for model in runs]
        columns = [
            [
                c
                for c in [*table.columns(model), *COVERAGES, "seconds"]
                if c != "untestable" or total.get(c)
            ]
            for model, total in zip(runs, totals, strict=True)
        ]

        def row(name: str, size: Figures, groups: Sequence[Figures]) -> list[str]:
            line = [medium.text(name), figure(size, "wires"), figure(size, "gates")]
            for figures, shown in zip(groups, columns, strict=True):
                line += [
                    _size(figures, medium) if c == "vectors" else medium.text(figure(figures, c))
                    for c in shown
                ]
            return line

        rows = [row(short[name], size, groups) for name, size, groups in table.rows()]
        rows.append(
            row("total", {}, [total | {"status": _status(total, table)} for total in totals])
        )
        groups = {
            medium.text(" and ".join(run.models)): [medium.text(table.heading(c)) for c in shown]
            for run, shown in zip(runs.values(), columns, strict=True)
        }
        return cls(groups, rows, list(_notes(table, totals, medium)))


PLAIN = Medium(printable, "*{}", "!{}", ("*", "!"))


def _status(total: Figures, table: Table) -> str:
    if total["incomplete"]:
        return "incomplete"
    return "minimal" if total["minimal"] == len(table.names) else "complete"


def _notes(table: Table, totals: Sequence[Figures], medium: Medium) -> Iterator[str]:
    sets, minimal, incomplete = (
        sum(total[key] for total in totals) for key in ("sets", "minimal", "incomplete")
    )
    if minimal:
        yield f"{medium.keys[0]}: complete, and proved minimal."
    if sets > minimal + incomplete:
        yield "Unmarked: complete, but not proved minimal."
    if incomplete:
        yield f"{medium.keys[1]}: not complete, as time ran out."
    if sets < table.expected:
        missing = counted(table.expected - sets, "result")
        yield f"The totals leave out {missing} that failed or did not finish."
    recorded = table.recorded()
    models = " ".join(f"-m {model}" for model in recorded["models"].split())
    yield (
        f"revsat {recorded['version']}: minimize {models} {recorded['flags']} "
        f"--time-limit={recorded['time_limit']:g} --seed={recorded['seed']}"
    )


def _size(figures: Figures, medium: Medium) -> str:
    marks = {"minimal": medium.minimal, "incomplete": medium.incomplete, "failed": "failed"}
    return marks.get(figures.get("status", ""), "{}").format(figure(figures, "vectors"))


def figure(figures: Figures, column: str) -> str:
    value = figures.get(column, "")
    if isinstance(value, str):
        return value
    if column in COVERAGES:
        return per_cent(value)
    return f"{value:.2f}" if column == "seconds" else f"{value:,}"


def widths(lines: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(cells, column)) for column in zip(*lines, strict=True)]


def padded(lines: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> Iterator[list[str]]:
    """The lines in even columns, of which all but the `left` ones are flush right."""
    room = widths(lines)
    for line in lines:
        gaps = [" " * (width - cells(cell)) for cell, width in zip(line, room, strict=True)]
        yield [cell + gaps[n] if n in left else gaps[n] + cell for n, cell in enumerate(line)]
