"""A folder of certificates, each paired with its circuit by the name that a batch gave it."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from revsat.api.batch.files import circuit_files, short_names
from revsat.api.plans.arguments import is_folder, is_many
from revsat.api.verify import Verification, verify
from revsat.certificates.verifier.subject import NAMES
from revsat.errors import InputError, printable
from revsat.formats.files.reading import FilePath


class Outcome(NamedTuple):
    """What was found for a certificate, or why nothing could be checked."""

    circuit: str | None
    certificate: str
    found: Verification | InputError

    def to_json(self) -> dict[str, Any]:
        names = {"version": 1, "circuit": self.circuit, "certificate": self.certificate}
        if isinstance(self.found, InputError):
            return names | {"valid": False, "error": printable(str(self.found))}
        return names | self.found.to_json()


def verify_all(
    circuits: FilePath | Iterable[FilePath],
    certificates: FilePath,
    *,
    format: str | None = None,
    export: FilePath | None = None,
) -> Iterator[dict[str, Any]]:
    """Verify the folder that `minimize_all` wrote for these circuits; yield what `--json` prints.

    A certificate that is missing, unreadable or for none of the circuits is not `valid`, and has
    an `error`. The folder `export` gets a folder for each certificate.
    """
    return map(Outcome.to_json, outcomes(circuits, certificates, format, export))


def outcomes(
    circuits: FilePath | Iterable[FilePath],
    folder: FilePath,
    format: str | None,
    export: FilePath | None,
) -> Iterator[Outcome]:
    """If one circuit has a certificate for a single model, then each must have that one."""
    if not (isinstance(folder, str | os.PathLike) and is_folder(os.fspath(folder))):
        raise InputError(f"expected the folder of a batch's certificates, not {folder!r:.80}")
    if not (stems := short_names(circuit_files(circuits))):
        raise InputError("no circuit is given; name those of the batch")
    files, known = _certificates(Path(folder)), set(stems.values())
    others = files.keys() - known
    models = [m for m in NAMES if any(f"{stem}.{m}" in others for stem in known)]
    suffixes = [f".{model}" for model in models]
    suffixes += [""] * (not models or not known.isdisjoint(files))
    for circuit, stem in stems.items():
        for suffix in suffixes:
            name = stem + suffix
            place = None if export is None else Path(export, name)
            for path in files.pop(name, [str(Path(folder, f"{name}.json"))]):
                yield Outcome(circuit, path, _checked(circuit, format, path, suffix[1:], place))
    for path in (path for paths in files.values() for path in paths):
        cause = "it is named after none of the circuits; give just those that the batch had"
        yield Outcome(None, path, InputError(cause, path))


def _certificates(folder: Path) -> dict[str, list[str]]:
    """The files below it, by their paths without the extension."""
    found: dict[str, list[str]] = {}
    for path in sorted([*folder.rglob("*.json"), *folder.rglob("*.json.gz")]):
        if not path.name.startswith("."):
            name = path.relative_to(folder).as_posix().removesuffix(".gz").removesuffix(".json")
            found.setdefault(name, []).append(str(path))
    return found


def _checked(
    name: str, format: str | None, path: str, model: str, export: Path | None
) -> Verification | InputError:
    try:
        if is_many(name):
            raise InputError("it stands for no circuit", name)
        if not os.path.lexists(path):
            raise InputError(f"{name} has no certificate of this name; minimize it again", path)
        found = verify(name, path, export=export, format=format)
    except InputError as error:
        return error
    except MemoryError:
        return InputError("out of memory", path)
    if model and found.models != (model,):
        return InputError(f"it is named for {model} faults, but is for others", path)
    return found
