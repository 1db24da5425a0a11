"""What a worker does with one file."""

from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import CancelledError
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from revsat.api.arguments import CERTIFYING
from revsat.api.batch.files import Parcel
from revsat.errors import InputError, RevsatWarning, kept_warnings, warn

if TYPE_CHECKING:
    from revsat.api.result import Result

Record: TypeAlias = dict[str, Any]
"""The object that `--json` prints for a result."""

SUFFIXES = {"tests": ".txt", "certificate": ".json"}
"""The kinds of file that can be kept of a result."""


class Outcome(NamedTuple):
    """All that a job sends back, since its worker may share no file system and no terminal."""

    record: Record
    texts: dict[str, str]
    warnings: list[RevsatWarning]


def job(parcel: Parcel, options: Mapping[str, Any], kinds: Collection[str]) -> Outcome:
    from revsat.api.minimize import minimize

    with kept_warnings() as warnings:
        result = minimize(parcel.circuit(), **options)
        texts = dict(_texts(result, kinds, max(options["time_limit"], CERTIFYING)))
    record = result.to_json() | {
        "constant_inputs": sum(value is not None for value in result.circuit.constants),
        "garbage_outputs": sum(result.circuit.garbage),
        "resumed": False,
    }
    return Outcome(record, texts, warnings)


def _texts(result: "Result", kinds: Collection[str], seconds: float) -> Iterator[tuple[str, str]]:
    for kind in kinds:
        with TemporaryDirectory() as folder:
            path = Path(folder, kind + SUFFIXES[kind])
            if kind == "tests":
                result.save(path)
            else:
                _certify(result, path, seconds)
            if path.exists():
                yield kind, path.read_text("utf-8")


def _certify(result: "Result", path: Path, seconds: float) -> None:
    """A certificate that cannot be made does not cost the result."""
    from revsat.api.certify import certify

    try:
        certify(result, time_limit=seconds).save(path)
    except Exception as error:
        cause = error.cause if isinstance(error, InputError) else repr(error)
        warn(f"no certificate of its {' and '.join(result.models)} set was made: {cause}")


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
