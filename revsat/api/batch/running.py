"""Hands files to an executor, and gives back their results as they finish."""

import pickle
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from itertools import chain, repeat
from typing import Any, NamedTuple

from revsat.api import arguments, declarations
from revsat.api.batch.files import Parcel, circuit_files, is_plain
from revsat.api.batch.folders import Folders, keep
from revsat.api.batch.job import Outcome, Record, failure, job
from revsat.api.batch.journal import Journal, key
from revsat.api.batch.processes import Processes
from revsat.api.batch.settings import Settings
from revsat.errors import InputError, kept_warnings, warn
from revsat.faults.fault import Model
from revsat.faults.models.by_name import Models
from revsat.formats.files.reading import FilePath
from revsat.threads import TICK

_QUEUED = 1000  # jobs that an executor of unknown size is given at a time


def minimize_all(
    paths: FilePath | Iterable[FilePath],
    model: Models = "stuck-at",
    *,
    each_model: bool = False,
    method: str = "auto",
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: declarations.Constant = None,
    garbage: declarations.Garbage = None,
    confidence: float = 0.99,
    locate: bool = False,
    max_wires: int = 8,
    format: str | None = None,
    tests: FilePath | None = None,
    certificate: FilePath | None = None,
    executor: Executor | None = None,
    journal: FilePath | None = None,
) -> Generator[dict[str, Any], None, None]:
    """Minimize many files or folders, and yield what `--json` prints as each result is ready.

    A file gives one result, or with `each_model` one for each model. One that fails has `circuit`
    and `error`. `time_limit` is for each result, and `jobs` is the total of cores. The folders
    `tests` and `certificate` get a file for each result. An `executor` is sent the files'
    contents, and is left running. Results are added to the file `journal`, and taken from it for
    the same content and options.
    """
    settings = Settings.of(
        model,
        each_model=each_model,
        method=method,
        time_limit=time_limit,
        seed=seed,
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        constant=constant,
        garbage=garbage,
        confidence=confidence,
        locate=locate,
        max_wires=max_wires,
        format=format,
    )
    for own in (each for each in settings.models if isinstance(each, Model)):
        if journal is not None:
            raise InputError(f"a journal could not tell if model {own.name} changed; leave it out")
        if executor is None and not _is_importable(own):
            raise InputError(
                f"other processes must import the function of model {own.name}; "
                "define it at the top level of a module other than the main script"
            )
    names, cores = circuit_files(paths), jobs_at_once(jobs, executor is None)
    folders = Folders({"tests": tests, "certificate": certificate}, names)
    folders.prepare(list(settings.runs), [*names, *filter(None, [journal])])
    batch = Batch(settings, folders, None if journal is None else Journal(journal))
    return batch.results(names, executor, cores)


def jobs_at_once(jobs: int | None, on_this_machine: bool) -> int:
    if on_this_machine:
        return arguments.cores(jobs)
    return _QUEUED if jobs is None else arguments.job_count(jobs)


def _is_importable(model: Model) -> bool:
    try:
        return b"__main__" not in pickle.dumps(model)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


class _Ticket(NamedTuple):
    """Which result a job is for, and its key in the journal."""

    name: str
    model: str | None
    key: str


class Batch:
    def __init__(self, settings: Settings, folders: Folders, journal: Journal | None) -> None:
        self._settings, self._folders, self._journal = settings, folders, journal
        self._running: dict[Future[Outcome], _Ticket] = {}
        self._warned: set[str] = set()

    def results(
        self, names: Sequence[str], executor: Executor | None, cores: int
    ) -> Generator[Record, None, None]:
        left = {}
        for name in names:
            stored = self._stored(name)
            yield from (record | {"circuit": name, "resumed": True} for record in stored.values())
            if models := [model for model in self._settings.runs if model not in stored]:
                left[name] = models
        if executor is None:
            count = sum(map(len, left.values()))
            each, spare = divmod(max(cores, count), max(1, count))
            with Processes() as processes:
                shares = chain([each + 1] * spare, repeat(each))
                yield from self._run(left, shares, processes, cores)
            return
        try:
            yield from self._run(left, repeat(1), executor, cores)
        finally:
            for future in self._running:
                future.cancel()

    def _stored(self, name: str) -> dict[str | None, Record]:
        found = {}
        if self._journal and not self._journal.is_empty and is_plain(name):
            # A file without a result is read again, and what is wrong with it is said then.
            with suppress(InputError), kept_warnings():
                parcel = Parcel.read(name, self._settings.format)
                for model, options in self._settings.runs.items():
                    places = self._folders.places(name, model)
                    if record := self._journal.find(parcel, options, places):
                        found[model] = record
        return found

    def _run(
        self,
        left: Mapping[str, Sequence[str | None]],
        shares: Iterator[int],
        executor: Executor,
        at_once: int,
    ) -> Iterator[Record]:
        for name, models in left.items():
            parcel = None
            for model in models:
                options = self._settings.runs[model]
                try:
                    parcel = parcel or Parcel.read(name, self._settings.format)
                    with_cores = options | {"jobs": next(shares)}
                    future = executor.submit(job, parcel, with_cores, self._folders.kinds)
                except Exception as error:
                    yield from (_failed(name, m, error) for m in models[models.index(model) :])
                    break
                journal_key = key(parcel, options) if self._journal else ""
                self._running[future] = _Ticket(name, model, journal_key)
                yield from self._finished(0)
                while len(self._running) >= at_once:
                    yield from self._finished(TICK)
        while self._running:
            yield from self._finished(TICK)

    def _finished(self, timeout: float) -> Iterator[Record]:
        for future in wait(self._running, timeout, FIRST_COMPLETED).done:
            ticket = self._running.pop(future)
            try:
                outcome = future.result()
            except Exception as error:
                yield _failed(ticket.name, ticket.model, error)
            else:
                yield self._taken(ticket, outcome)

    def _taken(self, ticket: _Ticket, outcome: Outcome) -> Record:
        places = self._folders.places(ticket.name, ticket.model)
        kept = keep(places, outcome.texts)
        if self._journal:
            self._journal.add(ticket.key, outcome.record, kept)
        for warning in outcome.warnings:
            text = str(warning)
            text = text if text.startswith(ticket.name) else f"{ticket.name}: {text}"
            if text not in self._warned:  # as it may be, for another model
                self._warned.add(text)
                warn(text, type(warning))
        return outcome.record | {kind: places[kind] for kind in kept}


def _failed(name: str, model: str | None, error: Exception) -> Record:
    return failure(name, error) | ({"models": [model]} if model else {})
