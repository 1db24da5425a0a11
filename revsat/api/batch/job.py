"""What a worker does with one file."""

import threading
import warnings
from collections.abc import Mapping
from concurrent.futures import CancelledError
from typing import Any, TypeAlias

from revsat.api.batch.files import Parcel
from revsat.errors import InputError, RevsatWarning

Record: TypeAlias = dict[str, Any]
"""The object that `--json` prints for a file."""


def job(parcel: Parcel, options: Mapping[str, Any]) -> tuple[Record, list[str]]:
    """The record, and the warnings that would otherwise stay in the worker's process."""
    # Catching warnings changes the whole process, which a thread shares with other jobs.
    if threading.current_thread() is not threading.main_thread():
        return _record(parcel, options), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RevsatWarning)
        record = _record(parcel, options)
    return record, [str(each.message) for each in caught if each.category is RevsatWarning]


def _record(parcel: Parcel, options: Mapping[str, Any]) -> Record:
    from revsat.api.minimize import minimize

    circuit = parcel.circuit()
    return minimize(circuit, **options).to_json() | {
        "constant_inputs": sum(value is not None for value in circuit.constants),
        "garbage_outputs": sum(circuit.garbage),
        "resumed": False,
    }


def failure(name: str, error: BaseException) -> Record:
    if isinstance(error, InputError):
        text = str(error) if error.file else f"{name}: {error}"
    elif isinstance(error, MemoryError):
        text = f"{name}: out of memory; try fewer jobs, or a smaller model"
    elif isinstance(error, CancelledError):
        text = f"{name}: its job was cancelled, perhaps because the scheduler was lost"
    else:
        text = f"{name}: its job failed ({type(error).__name__}: {error})"
    return {"version": 1, "circuit": name, "error": text}
