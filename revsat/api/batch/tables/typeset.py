"""A table for people: in a terminal, as Markdown or as LaTeX.

All three show one `_Sheet`, and differ in how they write a name and mark a set's status.
"""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from revsat.api.batch.tables.table import Figures, Table
from revsat.circuit.diagram.figure import cells, printable
from revsat.circuit.diagram.latex import as_latex_text
from revsat.errors import counted

_PAGE = 36  # rows of a LaTeX tabular, which cannot break across pages
_LINE = 66  # characters of a table that fit the text of an article
_SHRINK = (
    "\\noindent{\\providecommand{\\resizebox}[3]{#3}%\n"
    "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
)


@dataclass(frozen=True)
class _Medium:
    """`minimal` and `incomplete` are templates for a size, and `keys` is what notes call them."""

    text: Callable[[str], str]
    minimal: str
    incomplete: str
    keys: tuple[str, str]


@dataclass(frozen=True)
class _Sheet:
    """`groups` has the headings of each run's columns. The last row is the totals."""

    groups: dict[str, list[str]]
    rows: list[list[str]]
    notes: list[str]

    @property
    def headings(self) -> list[str]:
        return ["circuit", "wires", "gates", *(h for group in self.groups.values() for h in group)]


_TERMINAL = _Medium(printable, "*{}", "!{}", ("*", "!"))
_MARKDOWN = _Medium(
    lambda text: re.sub(r"[\\`*_\[\]<>|&~$!@]|:(?=\S)", r"\\\g<0>", printable(text)),
    *("**{}**", "{}†", ("Bold", "†")),
)
_LATEX = _Medium(as_latex_text, r"\textbf{{{}}}", r"{}\rlap{{$^\dagger$}}", ("Bold", "†"))


def as_terminal(table: Table) -> str:
    if not table.settings.each_model:
        return "\n".join(_with_statuses(table))
    sheet = _sheet(table, _TERMINAL)
    widths = _widths([sheet.headings, *sheet.rows])
    edges = list(accumulate(map(len, sheet.groups.values()), initial=3))
    spans = [sum(widths[a:b]) + 2 * (b - a - 1) for a, b in pairwise([0, *edges])]
    above = [f" {name} ".center(n, "-") for name, n in zip(sheet.groups, spans[1:], strict=True)]
    lines = [["".ljust(spans[0]), *above], *_padded([sheet.headings, *sheet.rows])]
    return "\n".join([*("  ".join(line).rstrip() for line in lines), "", *sheet.notes])


def _with_statuses(table: Table) -> Iterator[str]:
    """One run leaves room for whole paths, and for the status in words."""
    columns = ["circuit", "wires", "gates", *table.columns(None), "status", "seconds"]
    lines = [[column.replace("_", " ") for column in columns]]
    for name, _, (figures,) in table.rows():
        lines.append([printable(name), *(_figure(figures, column) for column in columns[1:])])
    return ("  ".join(line).rstrip() for line in _padded(lines, (0, len(columns) - 2)))


def as_markdown(table: Table) -> str:
    sheet = _sheet(table, _MARKDOWN)
    named = [f"{name} {h}" for name, group in sheet.groups.items() for h in group]
    headings = [*sheet.headings[:3], *named] if table.settings.each_model else sheet.headings
    heading, *rows = _padded([headings, *sheet.rows])
    rule = [":".ljust(len(heading[0]), "-"), *(":".rjust(len(h), "-") for h in heading[1:])]
    lines = "".join(f"| {' | '.join(line)} |\n" for line in (heading, rule, *rows))
    return lines + "".join(f"\n{_MARKDOWN.text(note)}\n" for note in sheet.notes)


def as_latex(table: Table) -> str:
    sheet, plain = _sheet(table, _LATEX), _sheet(table, _TERMINAL)
    breadth = sum(width + 2 for width in _widths([plain.headings, *plain.rows]))
    heading, *rows, total = (
        " & ".join(row) + r" \\" for row in _padded([sheet.headings, *sheet.rows])
    )
    notes = [
        rf"\multicolumn{{{len(sheet.headings)}}}{{l}}{{\footnotesize {as_latex_text(line)}}} \\"
        for note in sheet.notes
        for line in textwrap.wrap(note, breadth, break_on_hyphens=False, break_long_words=False)
    ]
    *full, last = [rows[start : start + _PAGE] for start in range(0, len(rows) or 1, _PAGE)]
    parts = [[*page, r"\bottomrule"] for page in full]
    parts.append([*last, r"\midrule", total, r"\bottomrule", *notes])
    head = [*_opening(sheet), heading, r"\midrule"]
    tabulars = ["\n".join([*head, *part, r"\end{tabular}"]) for part in parts]
    needs = r"% Needs \usepackage{booktabs}."
    if breadth > _LINE:
        needs += " With graphicx as well, it shrinks to the width of the text."
        tabulars = [f"{_SHRINK}{tabular}}}}}" for tabular in tabulars]
    return f"{needs}\n" + "\n\n\\bigskip\n".join(tabulars) + "%\n"


def _opening(sheet: _Sheet) -> Iterator[str]:
    spans = {name: len(group) for name, group in sheet.groups.items()}
    above = [rf"\multicolumn{{{span}}}{{c}}{{{name}}}" for name, span in spans.items()]
    edges = accumulate(spans.values(), initial=3)
    yield rf"\begin{{tabular}}{{l{'r' * (len(sheet.headings) - 1)}}}"
    yield r"\toprule"
    yield " & ".join(["", "", "", *above]) + r" \\"
    yield " ".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in pairwise(edges))


def _sheet(table: Table, medium: _Medium) -> _Sheet:
    runs, short = table.settings.runs, table.short_names
    totals = [table.total(model) for model in runs]
    columns = [
        [c for c in [*table.columns(model), "seconds"] if c != "untestable" or total.get(c)]
        for model, total in zip(runs, totals, strict=True)
    ]

    def row(name: str, size: Figures, groups: Sequence[Figures]) -> list[str]:
        line = [medium.text(name), _figure(size, "wires"), _figure(size, "gates")]
        for figures, shown in zip(groups, columns, strict=True):
            line += [
                _size(figures, medium) if c == "vectors" else _figure(figures, c) for c in shown
            ]
        return line

    rows = [row(short[name], size, groups) for name, size, groups in table.rows()]
    rows.append(row("total", {}, [total | {"status": _status(total, table)} for total in totals]))
    groups = {
        medium.text(" and ".join(run["model"])): [c.removeprefix("lower_") for c in shown]
        for run, shown in zip(runs.values(), columns, strict=True)
    }
    return _Sheet(groups, rows, list(_notes(table, totals, medium)))


def _status(total: Figures, table: Table) -> str:
    if total["incomplete"]:
        return "incomplete"
    return "minimal" if total["minimal"] == len(table.names) else "complete"


def _notes(table: Table, totals: Sequence[Figures], medium: _Medium) -> Iterator[str]:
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


def _size(figures: Figures, medium: _Medium) -> str:
    marks = {"minimal": medium.minimal, "incomplete": medium.incomplete, "failed": "failed"}
    return marks.get(figures.get("status", ""), "{}").format(_figure(figures, "vectors"))


def _figure(figures: Figures, column: str) -> str:
    value = figures.get(column, "")
    if isinstance(value, str):
        return value
    return f"{value:.2f}" if column == "seconds" else f"{value:,}"


def _widths(lines: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(cells, column)) for column in zip(*lines, strict=True)]


def _padded(lines: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> Iterator[list[str]]:
    """The lines in even columns, of which all but the `left` ones are flush right."""
    widths = _widths(lines)
    for line in lines:
        gaps = [" " * (width - cells(cell)) for cell, width in zip(line, widths, strict=True)]
        yield [cell + gaps[n] if n in left else gaps[n] + cell for n, cell in enumerate(line)]
