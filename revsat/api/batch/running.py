"""Hands files to an executor, and gives back their results as they finish."""

import logging
import os
import pickle
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import Any, NamedTuple

from revsat.api.batch.files import Parcel, circuit_files, is_plain
from revsat.api.batch.folders import Folders, keep
from revsat.api.batch.job import Caller, Fields, Outcome, failure, job
from revsat.api.batch.journal import Journal, Keys, keys_of
from revsat.api.batch.processes import Processes
from revsat.api.batch.settings import Settings
from revsat.api.plans import arguments, declarations
from revsat.api.plans.arguments import Search
from revsat.api.plans.building import planned
from revsat.api.plans.expressions import Named, Texts
from revsat.errors import InputError, kept_warnings, printable, warn
from revsat.faults.fault import Model
from revsat.faults.models.by_name import Models
from revsat.formats.files.reading import FilePath
from revsat.threads import TICK

_LOG = logging.getLogger("revsat")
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
    noise: float | None = None,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
    locate: bool = False,
    max_wires: int = 8,
    max_vectors: int | None = None,
    format: str | None = None,
    tests: FilePath | None = None,
    certificate: FilePath | None = None,
    dictionary: FilePath | None = None,
    plot: FilePath | None = None,
    executor: Executor | None = None,
    journal: FilePath | None = None,
) -> Generator[dict[str, Any], None, None]:
    """Minimize many files or folders, and yield what `--json` prints as each result is ready.

    A file gives one result, or with `each_model` one for each model. One that fails has `circuit`
    and `error`. `time_limit` is for each result, and `jobs` is the total of cores. The folders
    `tests`, `certificate`, `dictionary` and `plot` get a file for each result. An `executor` is
    sent the files' contents, and is left running. Results are added to the file `journal`, and
    taken from it for the same content and options.
    """
    declared = hold_constants, ignore_garbage, constant, garbage
    plan = planned(model, *declared, locate, confidence, noise, assume, let, register)
    search = Search.of(method, time_limit, seed, 1, max_wires, max_vectors)
    settings = Settings(plan, search, each_model, format)
    for own in (each for each in plan.chosen if isinstance(each, Model)):
        if journal is not None:
            raise InputError(f"a journal could not tell if model {own.name} changed; leave it out")
        if executor is None and not _is_importable(own):
            raise InputError(
                f"other processes must import the function of model {own.name}; "
                "define it at the top level of a module other than the main script"
            )
    names, cores = circuit_files(paths), jobs_at_once(jobs, executor is None)
    kept = {"tests": tests, "plot": plot, "certificate": certificate, "dictionary": dictionary}
    folders = Folders(kept, names)
    folders.prepare(settings, [*names, *filter(None, [journal])])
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
    keys: Keys | None


class Batch:
    def __init__(self, settings: Settings, folders: Folders, journal: Journal | None) -> None:
        self._settings, self._folders, self._journal = settings, folders, journal
        self._running: dict[Future[Outcome], _Ticket] = {}
        self._warned: set[str] = set()

    def results(
        self, names: Sequence[str], executor: Executor | None, cores: int
    ) -> Generator[Fields, None, None]:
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

    def _stored(self, name: str) -> dict[str | None, Fields]:
        found = {}
        if self._journal and not self._journal.is_empty and is_plain(name):
            # A file without a result is read again, and what is wrong with it is said then.
            with suppress(InputError), kept_warnings():
                parcel = Parcel.read(name, self._settings.format)
                for model, plan in self._settings.runs.items():
                    keys = keys_of(parcel, plan, self._settings.search)
                    if record := self._journal.find(
                        parcel, keys, self._folders.places(name, model)
                    ):
                        found[model] = record
        return found

    def _run(
        self,
        left: Mapping[str, Sequence[str | None]],
        shares: Iterator[int],
        executor: Executor,
        at_once: int,
    ) -> Iterator[Fields]:
        caller = Caller(os.getpid(), _LOG.getEffectiveLevel())
        for name, models in left.items():
            parcel = None
            for model in models:
                plan, search = self._settings.runs[model], self._settings.search
                try:
                    parcel = parcel or Parcel.read(name, self._settings.format)
                    shared = replace(search, cores=next(shares))
                    future = executor.submit(job, parcel, plan, shared, self._folders.kinds, caller)
                except Exception as error:
                    yield from (_failed(name, m, error) for m in models[models.index(model) :])
                    break
                keys = keys_of(parcel, plan, search) if self._journal else None
                self._running[future] = _Ticket(name, model, keys)
                yield from self._finished(0)
                while len(self._running) >= at_once:
                    yield from self._finished(TICK)
        while self._running:
            yield from self._finished(TICK)

    def _finished(self, timeout: float) -> Iterator[Fields]:
        for future in wait(self._running, timeout, FIRST_COMPLETED).done:
            ticket = self._running.pop(future)
            try:
                outcome = future.result()
            except Exception as error:
                yield _failed(ticket.name, ticket.model, error)
            else:
                yield self._taken(ticket, outcome)

    def _taken(self, ticket: _Ticket, outcome: Outcome) -> Fields:
        places = self._folders.places(ticket.name, ticket.model)
        kept = keep(places, outcome.texts)
        if self._journal and ticket.keys:
            self._journal.add(ticket.keys, outcome.record, kept)
        _LOG.info("%s:", printable(ticket.name))
        for entry in outcome.log:
            _LOG.handle(entry)
        for warning in outcome.warnings:
            text = str(warning)
            text = text if text.startswith(ticket.name) else f"{ticket.name}: {text}"
            if text not in self._warned:  # as it may be, for another model
                self._warned.add(text)
                warn(text, type(warning))
        return outcome.record | {kind: places[kind] for kind in kept}


def _failed(name: str, model: str | None, error: Exception) -> Fields:
    if not isinstance(error, InputError):
        _LOG.info("the job for %s failed", printable(name), exc_info=error)
    return failure(name, error) | ({"models": [model]} if model else {})
