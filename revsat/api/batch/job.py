"""What a worker does with one file."""

import logging
import os
from collections.abc import Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from logging.handlers import QueueHandler
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from revsat.api.batch.files import Parcel
from revsat.api.outputs import KINDS
from revsat.api.plans.arguments import Search
from revsat.errors import InputError, RevsatWarning, kept_warnings, warn
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.api.results.record import Record

Fields: TypeAlias = dict[str, Any]
"""The object that `--json` prints for a result."""


class Outcome(NamedTuple):
    """All that a job sends back, since its worker may share no file system and no terminal."""

    record: Fields
    texts: dict[str, str]
    warnings: list[RevsatWarning]
    log: list[logging.LogRecord]


class Caller(NamedTuple):
    """The process that waits for a job, and the level at which it logs."""

    process: int
    level: int


def job(
    parcel: Parcel, plan: Plan, search: Search, kinds: Collection[str], caller: Caller
) -> Outcome:
    from revsat.api.minimize import minimized
    from revsat.api.plans.building import loaded_any
    from revsat.api.plans.declarations import held_while_reading

    features = [KINDS[kind].feature for kind in kinds]
    with kept_warnings() as warnings, _kept_log(caller) as log:
        held = held_while_reading(plan.hold_constants, plan.constants)
        record = minimized(*loaded_any(parcel.circuit(held), plan), search, *features)
        if record.interrupted:
            raise KeyboardInterrupt
        texts = dict(_texts(record, kinds, search.time_limit))
    fields = record.to_json() | {
        "constant_inputs": sum(value is not None for value in record.circuit.constants),
        "garbage_outputs": sum(record.circuit.garbage),
        "resumed": False,
    }
    return Outcome(fields, texts, warnings, log)


@contextmanager
def _kept_log(caller: Caller) -> Iterator[list[logging.LogRecord]]:
    """What another process than the caller's logs, which is there when the context ends."""
    queue, kept = SimpleQueue[logging.LogRecord](), list[logging.LogRecord]()
    logger, handler = logging.getLogger("revsat"), QueueHandler(queue)
    if os.getpid() != caller.process:
        logger.setLevel(caller.level)
        logger.addHandler(handler)
    try:
        yield kept
    finally:
        logger.removeHandler(handler)
        kept += [queue.get() for _ in range(queue.qsize())]


def _texts(record: "Record", kinds: Collection[str], seconds: float) -> Iterator[tuple[str, str]]:
    """A file that cannot be made does not cost the result."""
    for kind in kinds:
        with TemporaryDirectory() as folder:
            path = Path(folder, kind + KINDS[kind].suffix)
            try:
                KINDS[kind].save(record, path, seconds)
            except Exception as error:
                cause = error.cause if isinstance(error, InputError) else repr(error)
                warn(f"no {kind} of its {' and '.join(record.plan.models)} set was made: {cause}")
            if path.exists():
                yield kind, path.read_text("utf-8")


def failure(name: str, error: BaseException) -> Fields:
    if isinstance(error, InputError):
        text = str(error) if error.file else f"{name}: {error}"
    elif isinstance(error, MemoryError):
        text = f"{name}: out of memory; try fewer jobs, or a smaller model"
    elif isinstance(error, CancelledError):
        text = f"{name}: its job was cancelled, perhaps because the scheduler was lost"
    else:
        text = f"{name}: its job failed ({type(error).__name__}: {error})"
    return {"version": 1, "circuit": name, "error": text}
