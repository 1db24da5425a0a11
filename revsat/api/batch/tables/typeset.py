"""A table for a paper, as Markdown or as LaTeX."""

import re
import textwrap
from collections.abc import Iterator
from itertools import accumulate, pairwise

from revsat.api.batch.tables.sheet import PLAIN, Medium, Sheet, padded, widths
from revsat.api.batch.tables.table import Table
from revsat.circuit.diagram.latex import as_latex_text
from revsat.errors import printable

_PAGE = 36  # rows of a LaTeX tabular, which cannot break across pages
_LINE = 66  # characters of a table that fit the text of an article
_SHRINK = (
    "\\noindent{\\providecommand{\\resizebox}[3]{#3}%\n"
    "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
)


_MARKDOWN = Medium(
    lambda text: re.sub(r"[\\`*_\[\]<>|&~$!@]|:(?=\S)", r"\\\g<0>", printable(text)),
    *("**{}**", "{}†", ("Bold", "†")),
)
_LATEX = Medium(as_latex_text, r"\textbf{{{}}}", r"{}\rlap{{$^\dagger$}}", ("Bold", "†"))


def as_markdown(table: Table) -> str:
    sheet = Sheet.of(table, _MARKDOWN)
    named = [f"{name} {h}" for name, group in sheet.groups.items() for h in group]
    headings = [*sheet.headings[:3], *named] if table.settings.each_model else sheet.headings
    heading, *rows = padded([headings, *sheet.rows])
    rule = [":".ljust(len(heading[0]), "-"), *(":".rjust(len(h), "-") for h in heading[1:])]
    lines = "".join(f"| {' | '.join(line)} |\n" for line in (heading, rule, *rows))
    return lines + "".join(f"\n{_MARKDOWN.text(note)}\n" for note in sheet.notes)


def as_latex(table: Table) -> str:
    sheet, plain = Sheet.of(table, _LATEX), Sheet.of(table, PLAIN)
    breadth = sum(width + 2 for width in widths([plain.headings, *plain.rows]))
    heading, *rows, total = (
        " & ".join(row) + r" \\" for row in padded([sheet.headings, *sheet.rows])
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


def _opening(sheet: Sheet) -> Iterator[str]:
    spans = {name: len(group) for name, group in sheet.groups.items()}
    above = [rf"\multicolumn{{{span}}}{{c}}{{{name}}}" for name, span in spans.items()]
    edges = accumulate(spans.values(), initial=3)
    yield rf"\begin{{tabular}}{{l{'r' * (len(sheet.headings) - 1)}}}"
    yield r"\toprule"
    yield " & ".join(["", "", "", *above]) + r" \\"
    yield " ".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in pairwise(edges))
