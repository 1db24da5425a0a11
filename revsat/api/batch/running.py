"""Hands files to an executor, and gives back their results as they finish."""

import pickle
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from typing import Any

from revsat.api import arguments
from revsat.api.batch.files import Parcel, circuit_files, is_plain
from revsat.api.batch.job import Record, failure, job
from revsat.api.batch.journal import Journal
from revsat.api.batch.processes import Processes
from revsat.errors import InputError, RevsatWarning, warn
from revsat.faults.fault import Model
from revsat.faults.models.by_name import Models, resolved
from revsat.formats.circuits.loading import READERS
from revsat.formats.files.reading import FilePath
from revsat.portfolio.methods import METHODS

_QUEUED = 1000  # files that an executor of unknown size is given at a time


def minimize_all(
    paths: FilePath | Iterable[FilePath],
    model: Models = "stuck-at",
    *,
    method: str = "auto",
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    max_wires: int = 8,
    format: str | None = None,
    executor: Executor | None = None,
    journal: FilePath | None = None,
) -> Generator[dict[str, Any], None, None]:
    """Minimize many files or folders, and yield for each, as it finishes, what `--json` prints.

    A file that fails gives `circuit` and `error`. `time_limit` is for each file, and `jobs` is the
    total of cores. An `executor` is sent the files' contents, and is left running. Results are
    added to the file `journal`, and taken from it for the same content and options.
    """
    names, models = circuit_files(paths), resolved(model)
    options = {
        "model": models,
        "method": method,
        "time_limit": arguments.seconds(time_limit),
        "seed": arguments.whole_seed(seed),
        "hold_constants": bool(hold_constants),
        "ignore_garbage": bool(ignore_garbage),
        "max_wires": max_wires,
    }
    if executor is None:
        cores = arguments.cores(jobs)
    else:
        cores = _QUEUED if jobs is None else arguments.job_count(jobs)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if format is not None and format.lower().removeprefix(".") not in READERS:
        raise InputError(f"cannot read format {format!r}; choose from {', '.join(READERS)}")
    for own in (each for each in models if isinstance(each, Model)):
        if journal is not None:
            raise InputError(f"a journal could not tell if model {own.name} changed; leave it out")
        if executor is None and not _is_importable(own):
            raise InputError(
                f"other processes must import the function of model {own.name}; "
                "define it at the top level of a module other than the main script"
            )
    batch = _Batch(format, options, None if journal is None else Journal(journal, options))
    return batch.results(names, executor, cores)


def _is_importable(model: Model) -> bool:
    try:
        return b"__main__" not in pickle.dumps(model)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


class _Batch:
    def __init__(self, format: str | None, options: Record, journal: Journal | None) -> None:
        self._format, self._options, self._journal = format, options, journal
        self._running: dict[Future[tuple[Record, list[str]]], tuple[str, str]] = {}

    def results(
        self, names: Sequence[str], executor: Executor | None, cores: int
    ) -> Generator[Record, None, None]:
        left = []
        for name in names:
            if stored := self._stored(name):
                yield stored | {"circuit": name, "resumed": True}
            else:
                left.append(name)
        if executor is None:
            with Processes() as processes:
                each, spare = divmod(max(cores, len(left)), max(1, len(left)))
                shares = [each + (place < spare) for place in range(len(left))]
                yield from self._run(zip(left, shares, strict=True), processes, cores)
            return
        try:
            yield from self._run(((name, 1) for name in left), executor, cores)
        finally:
            for future in self._running:
                future.cancel()

    def _stored(self, name: str) -> Record | None:
        if self._journal and self._journal.results and is_plain(name):
            # A file without a result is read again, and what is wrong with it is said then.
            with suppress(InputError), warnings.catch_warnings():
                warnings.simplefilter("ignore", RevsatWarning)
                return self._journal.results.get(self._journal.key(Parcel.read(name, self._format)))
        return None

    def _run(
        self, shares: Iterable[tuple[str, int]], executor: Executor, at_once: int
    ) -> Iterator[Record]:
        for name, cores in shares:
            try:
                parcel = Parcel.read(name, self._format)
                future = executor.submit(job, parcel, self._options | {"jobs": cores})
            except Exception as error:
                yield failure(name, error)
                continue
            self._running[future] = name, self._journal.key(parcel) if self._journal else ""
            yield from self._finished(None if len(self._running) >= at_once else 0)
        while self._running:
            yield from self._finished(None)

    def _finished(self, timeout: float | None) -> Iterator[Record]:
        for future in wait(self._running, timeout, FIRST_COMPLETED).done:
            name, key = self._running.pop(future)
            try:
                record, messages = future.result()
            except Exception as error:
                yield failure(name, error)
                continue
            if self._journal:
                self._journal.add(key, record)
            for message in messages:
                warn(message if message.startswith(name) else f"{name}: {message}")
            yield record
