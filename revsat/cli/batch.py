"""What `revsat minimize` shows of a batch."""

import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing

from revsat.api.batch.cluster import dask_executor
from revsat.api.batch.files import circuit_files
from revsat.api.batch.folders import Folders
from revsat.api.batch.job import Fields
from revsat.api.batch.running import Batch, jobs_at_once
from revsat.api.batch.settings import Settings
from revsat.api.batch.tables.file import TableFile
from revsat.api.batch.tables.table import Table
from revsat.api.batch.tables.terminal import as_terminal
from revsat.cli.files import outliving_the_reader
from revsat.cli.printing import note, say, say_json
from revsat.cli.progress import progress_bar
from revsat.errors import counted

_DECLARED = {"constant_inputs": "hold_constants", "garbage_outputs": "ignore_garbage"}


def batch(
    circuits: Sequence[str],
    settings: Settings,
    jobs: int | None,
    kept: Mapping[str, str | None],
    scheduler: str | None,
    output: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Runs the batch, and returns the exit status. `kept` has the folder for each kind of file."""
    names = circuit_files(circuits)
    folders, cores = Folders(kept, names), jobs_at_once(jobs, scheduler is None)
    table = Table(names, settings, cores if scheduler is None else None)
    file = None if output is None else TableFile(output, names)
    folders.prepare(settings, [*names, *filter(None, [output])])
    remarks, interrupted = _Remarks(folders.kinds), False
    with ExitStack() as stack:
        executor = None if scheduler is None else stack.enter_context(dask_executor(scheduler))
        if file or folders.kinds:
            stack.enter_context(outliving_the_reader())
        journal = file.begin(table) if file else None
        records = Batch(settings, folders, journal).results(names, executor, cores)
        try:
            with closing(records), progress_bar(table.expected) as step:
                for record in records:
                    table.add(record)
                    if file:
                        file.add(table, record)
                    with step():
                        if as_json:
                            say_json(record)
                        remarks.add(record)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            if file:
                file.update(table)
    statuses = Counter(figures["status"] for figures in table.results.values())
    if statuses and not as_json:
        width = shutil.get_terminal_size().columns
        say(*([] if quiet else [*as_terminal(table, width), ""]), _summary(table))
    for line in remarks.notes(output):
        note(f"note: {line}")
    if interrupted:
        advice = "the same command resumes" if file else "with -o, a batch can resume"
        total = counted(table.expected, "result" if settings.each_model else "file")
        note(f"note: interrupted after {len(table.results):,} of {total}; {advice}")
        return 130
    falls_short = statuses["incomplete"] and not settings.search.max_vectors
    return 2 if statuses["failed"] or remarks.unmade else int(bool(falls_short or remarks.unclean))


def _summary(table: Table) -> str:
    rows = [groups for _, _, groups in table.rows()]
    statuses = Counter(figures["status"] for groups in rows for figures in groups if figures)
    results = f", {counted(statuses.total(), 'result')}" if table.settings.each_model else ""
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    return f"{counted(len(rows), 'file')}{results}: {counts}."


class _Remarks:
    """Says each error once as it comes, and gathers the notes for the end."""

    def __init__(self, kinds: Sequence[str]) -> None:
        self._kinds, self.unmade = kinds, Counter[str]()
        self._errors: set[str] = set()
        self._unused: dict[str, set[str]] = defaultdict(set)
        self._resumed, self.unclean = 0, set[str]()

    def add(self, record: Fields) -> None:
        if (error := record.get("error")) and error not in self._errors:
            self._errors.add(error)
            note(f"error: {error}")
        if record.get("unclean") and (name := record["circuit"]) not in self.unclean:
            self.unclean.add(name)
            note(f"warning: {name} is unclean on some of its vectors; run it alone to see which")
        for field, flag in _DECLARED.items():
            if record.get(field) and not record[flag]:
                self._unused[field].add(record["circuit"])
        self._resumed += record.get("resumed", False)
        if record.get("complete"):
            self.unmade.update(kind for kind in self._kinds if kind not in record)

    def notes(self, output: str | None) -> Iterator[str]:
        if self._unused:
            fields = sorted(self._unused)
            files = counted(len(set().union(*self._unused.values())), "file")
            wires = " or ".join(field.replace("_", " ") for field in fields)
            flags = " and ".join("--" + _DECLARED[field].replace("_", "-") for field in fields)
            yield f"{wires}, declared in {files}, are tested like any other without {flags}"
        if self._resumed:
            kept = counted(self._resumed, "result")
            yield f"kept {kept} of an earlier run; remove {output} to start afresh"
        for kind, count in self.unmade.items():
            yield f"no {kind} could be made for {counted(count, 'complete set')}"
