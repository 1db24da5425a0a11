"""The folders in which a batch keeps a file of each kind for each result."""

import os
import re
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path

from revsat.api.batch.files import short_names
from revsat.api.batch.settings import Settings
from revsat.api.outputs import KINDS
from revsat.api.plans.refusals import admit
from revsat.errors import InputError
from revsat.formats import check_output, write_text
from revsat.formats.files.reading import FilePath

_SUFFIXES = [kind.suffix for kind in KINDS.values()]


class Folders:
    """`folders` is by kind of file. `model` is None where a circuit has one result only."""

    def __init__(self, folders: Mapping[str, FilePath | None], names: Sequence[str]) -> None:
        self._folders = {kind: os.fspath(at) for kind, at in folders.items() if at is not None}
        self._short = short_names(names)
        self.kinds = tuple(self._folders)

    def places(self, name: str, model: str | None) -> dict[str, str]:
        stem = self._short[name] + ("." + re.sub(r"[^\w-]", "_", model) if model else "")
        return {
            kind: str(Path(at, stem + KINDS[kind].suffix)) for kind, at in self._folders.items()
        }

    def prepare(self, settings: Settings, others: Sequence[FilePath]) -> None:
        """Makes the folders, and refuses any place that is unwritable or one of the `others`."""
        admit(
            settings.plan, *(KINDS[kind].feature for kind in self.kinds), *settings.search.features
        )
        for folder in self._folders.values():
            if folder in ("", "-") or Path(folder).suffix.lower() in _SUFFIXES:
                cause = "a batch keeps a file for each result, so give the name of a folder"
                raise InputError(cause, folder or "''")
        taken = {os.path.realpath(other): other for other in others}
        for name in self._short:
            for place in (at for run in settings.runs for at in self.places(name, run).values()):
                _make_folder(Path(place).parent)
                check_output(place, *filter(None, [taken.get(os.path.realpath(place))]))


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot make a folder of this name: {cause}", str(folder)) from None


def keep(places: Mapping[str, str], texts: Mapping[str, str]) -> dict[str, str]:
    """Writes the texts, and gives the digest of each."""
    for kind, text in texts.items():
        write_text(places[kind], text)
    return digests({kind: places[kind] for kind in texts})


def digests(places: Mapping[str, str]) -> dict[str, str]:
    """Of the files that are there."""
    files = {kind: Path(place) for kind, place in places.items()}
    return {kind: sha256(f.read_bytes()).hexdigest() for kind, f in files.items() if f.is_file()}
