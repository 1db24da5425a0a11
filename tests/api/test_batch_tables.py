import csv
import io
import shlex

import pytest
from markdown_it import MarkdownIt

import revsat
from revsat.api.batch.settings import Settings
from revsat.api.batch.tables import terminal
from revsat.api.batch.tables.delimited import as_csv, as_tsv
from revsat.api.batch.tables.table import Table
from revsat.api.batch.tables.typeset import as_latex, as_markdown
from revsat.api.plans.arguments import Search
from revsat.api.plans.building import planned

AWKWARD = ["[1]a|b", "*x*<b>&amp;`c`", r"\input{y}%#", "![i](j)", "a--b"]


def as_terminal(table, width=200):
    return "\n".join(terminal.as_terminal(table, width))


def record(name, model, size, bound, complete=True, **more):
    return {
        "circuit": name,
        "models": [model],
        "wires": ["a", "b"],
        "gates": 1200,
        "faults": 10,
        "untestable": [],
        "undetected": [] if complete else ["one", "two", "three"],
        "vectors": ["00"] * size,
        "lower_bound": bound,
        "seconds": 0.25,
        "complete": complete,
        "minimal": complete and size == bound,
        **more,
    }


def table_of(records, models=("stuck-at", "cell"), each_model=True, **options):
    search = {name: options.pop(name) for name in vars(Search()) if name in options}
    settings = Settings(planned(models, **options), Search(**search), each_model)
    names = list(dict.fromkeys(each["circuit"] for each in records))
    table = Table(names, settings, 2)
    for each in reversed(records):
        table.add(each)
    return table


MIXED = table_of(
    [
        record("x/a.real", "stuck-at", 3, 3),
        record("x/a.real", "cell", 8, 8),
        record("x/b.real", "stuck-at", 4, 4),
        record("x/b.real", "cell", 11, 9, untestable=["one"]),
        record("x/c.real", "stuck-at", 5, 2, complete=False),
        {"circuit": "x/c.real", "models": ["cell"], "error": "x/c.real: too wide"},
    ],
    time_limit=2.5,
    seed=7,
    hold_constants=True,
)


def markdown_rows(text):
    """The cells as a renderer shows them, with whatever is not plain text in angle brackets."""
    rows = []
    for token in MarkdownIt("js-default", {"html": True}).parse(text):
        if token.type == "table_close":
            return rows
        if token.type == "tr_open":
            rows.append([])
        elif token.type == "inline":
            parts = (c.content if c.type == "text" else f"<{c.tag}>" for c in token.children)
            rows[-1].append("".join(parts))
    raise AssertionError("there is no table")


@pytest.mark.parametrize(("form", "delimiter"), [(as_csv, ","), (as_tsv, "\t")])
def test_a_delimited_table_has_each_models_columns_totals_and_settings(form, delimiter):
    rows = list(csv.DictReader(io.StringIO(form(MIXED)), delimiter=delimiter))
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    assert columns["circuit"] == ["x/a.real", "x/b.real", "x/c.real", "total"]
    assert columns["stuck-at_vectors"] == ["3", "4", "5", "12"]
    assert columns["cell_lower_bound"] == ["8", "9", "", "17"]
    assert columns["cell_status"] == ["minimal", "complete", "failed", "1 of 3 minimal"]
    assert columns["error"] == ["", "", "x/c.real: too wide", ""]
    recorded = [rows[0][key] for key in ("models", "time_limit", "seed", "version")]
    assert recorded == ["stuck-at cell", "2.5", "7", revsat.__version__]
    assert "--hold-constants" in rows[0]["flags"]


def test_only_what_is_proved_is_marked_as_minimal():
    heading, *rows = markdown_rows(as_markdown(MIXED))
    columns = dict(zip(heading, zip(*rows, strict=True), strict=True))
    assert columns["stuck-at vectors"] == ("<strong>3<strong>", "<strong>4<strong>", "5†", "12†")
    assert columns["cell vectors"] == ("<strong>8<strong>", "11", "failed", "19")
    assert "cell untestable" in columns and "stuck-at untestable" not in columns
    assert as_latex(MIXED).count(r"\textbf") == as_terminal(MIXED).count(" *") == 3


@pytest.mark.parametrize("form", [as_terminal, as_markdown, as_latex])
def test_a_typeset_table_says_what_its_totals_lack(form):
    assert "The totals leave out 1 result" in form(MIXED)


def test_a_total_that_lacks_a_result_is_not_marked_as_minimal():
    failed = {"circuit": "b", "models": ["cell"], "error": "b: bad"}
    table = table_of([record("a", "cell", 8, 8), failed], ["cell"])
    assert markdown_rows(as_markdown(table))[-1][4] == "8"


def test_the_settings_are_recorded_as_a_command_line():
    options = {"constant": {"a b": 1}, "garbage": "g", "locate": True, "method": "decompose"}
    table = table_of([record("a", "cell", 8, 8, classes=5)], ["cell"], seed=3, **options)
    words = shlex.split(as_terminal(table).splitlines()[-1])
    assert words == [
        *("revsat", f"{revsat.__version__}:", "minimize", "-m", "cell", "--each-model", "--locate"),
        *("--constant=a b=1", "--garbage=g", "--method=decompose", "--max-wires=8", "--jobs=2"),
        *("--time-limit=10", "--seed=3"),
    ]


def test_names_stay_text_in_markdown():
    table = table_of([record(name, "cell", 8, 8) for name in AWKWARD], ["cell"])
    assert [row[0] for row in markdown_rows(as_markdown(table))[1:-1]] == AWKWARD


def test_latex_compiles_a_long_table_and_prints_its_names(typeset):
    names = AWKWARD + [f"c{number}x" for number in range(80)]
    table = table_of([record(name, "cell", 8, 8) for name in names], ["cell"], each_model=False)
    typeset(as_latex(MIXED), "booktabs")  # it is wide, and must do without graphicx
    printed = typeset(as_latex(table), "booktabs")
    assert [name for name in [*names, "total", "--seed=0"] if name not in printed] == []


@pytest.mark.parametrize("each_model", [False, True])
@pytest.mark.parametrize("name", ["b", "a_name_" * 30])
def test_a_table_fits_80_columns_and_keeps_every_result(each_model, name):
    models = ["stuck-at", "cell", "missing-gate"][: 3 if each_model else 1]
    names = [f"some/rather/deep/folder/of/circuits/{each}.real" for each in ("first", name)]
    records = [record(n, model, 1234, 567, gates=1_500_000) for n in names for model in models]
    lines = terminal.as_terminal(table_of(records, models, each_model=each_model), 80)
    assert max(len(line) for line in lines if not line.startswith("revsat ")) <= 80
    assert sum("1,234    567" in line and "complete" in line for line in lines) == len(records)
    assert sum(line.startswith("first ") for line in lines) == len(models)
