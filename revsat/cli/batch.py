"""What `revsat minimize` shows of a batch."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from typing import Any

from revsat.api.batch import minimize_all
from revsat.api.batch.cluster import dask_executor
from revsat.api.batch.files import circuit_files
from revsat.api.batch.job import Record
from revsat.api.batch.table import COLUMNS, Row, TableFile, row_of
from revsat.cli.common import note, say, say_json
from revsat.cli.progress import progress_bar
from revsat.errors import counted
from revsat.formats.circuits.common.fitting import escaped

_DECLARED = {"constant_inputs": "hold_constants", "garbage_outputs": "ignore_garbage"}


def batch(
    paths: Sequence[str],
    options: Mapping[str, Any],
    scheduler: str | None,
    output: str | None,
    as_json: bool,
) -> int:
    """Runs the batch, and returns the exit status."""
    names = circuit_files(paths)
    file = None if output is None else TableFile(output, names)
    rows, tally, interrupted = dict[str, Row](), Counter[str](), False
    with ExitStack() as stack:
        executor = None if scheduler is None else stack.enter_context(dask_executor(scheduler))
        journal = file.journal if file else None
        records = minimize_all(names, **options, executor=executor, journal=journal)
        if file:
            file.begin()
        try:
            with closing(records), progress_bar(len(names)) as step:
                for record in records:
                    rows[record["circuit"]] = row_of(record)
                    tally.update(_remarks(record))
                    with step():
                        _hand_over(record, file, as_json)
        except KeyboardInterrupt:
            interrupted = True
    ordered = [rows[name] for name in names if name in rows]
    statuses = Counter(str(row["status"]) for row in ordered)
    if file:
        file.end(ordered)
    if ordered and not as_json:
        summary = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
        say("\n".join([*_table(ordered), "", f"{counted(len(ordered), 'file')}: {summary}."]))
    for line in _notes(tally, output):
        note(f"note: {line}")
    if interrupted:
        advice = "the same command resumes" if file else "with -o, a batch can resume"
        note(f"note: interrupted after {len(rows):,} of {counted(len(names), 'file')}; {advice}")
    return 130 if interrupted else 2 if statuses["failed"] else int(statuses["incomplete"] > 0)


def _hand_over(record: Record, file: TableFile | None, as_json: bool) -> None:
    if file:
        file.add(record)
    if as_json:
        say_json(record)
    if "error" in record:
        note(f"error: {record['error']}")


def _remarks(record: Record) -> Iterator[str]:
    if record.get("resumed"):
        yield "resumed"
    if any(record.get(field) and not record[flag] for field, flag in _DECLARED.items()):
        yield "unused"


def _notes(tally: Counter[str], output: str | None) -> Iterator[str]:
    if tally["unused"]:
        yield (
            f"constants or garbage, declared in {counted(tally['unused'], 'file')}, are tested "
            "like any other wire without --hold-constants and --ignore-garbage"
        )
    if tally["resumed"]:
        kept = counted(tally["resumed"], "result")
        yield f"kept {kept} of an earlier run; remove {output} to start afresh"


def _table(rows: Sequence[Row]) -> Iterator[str]:
    columns = [column for column in COLUMNS if column != "error"]
    lines = [[column.replace("_", " ") for column in columns]]
    lines += [[_cell(row.get(column, "")) for column in columns] for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    sides = ["<" if column in ("circuit", "status") else ">" for column in columns]
    for line in lines:
        cells = zip(line, sides, widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return escaped(value)
    return f"{value:.2f}" if isinstance(value, float) else f"{value:,}"
