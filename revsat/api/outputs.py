"""The files that a job writes. Each is admitted before the search, and saved after it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from revsat.api.plans.arguments import CERTIFYING
from revsat.api.plans.refusals import CERTIFICATE, DICTIONARY, PLOT
from revsat.errors import InputError, Note, warn
from revsat.formats import check_output
from revsat.formats.files.extensions import check_extension
from revsat.formats.files.reading import FilePath

if TYPE_CHECKING:
    from revsat.api.results.record import Record


def _set(record: "Record", path: FilePath, _: float) -> None:
    from revsat.api.results.files import save_set

    save_set(record, path)


def _plot(record: "Record", path: FilePath, _: float) -> None:
    from revsat.api.results.curves import save_plot

    save_plot(record, path)


def _dictionary(record: "Record", path: FilePath, _: float) -> None:
    from revsat.api.results.files import save_dictionary

    if record.interrupted:
        return warn("no dictionary was written, as the run was interrupted", Note)
    return save_dictionary(record, path)


def _certificate(record: "Record", path: FilePath, seconds: float) -> None:
    from revsat.api.certify import certify
    from revsat.api.results.result import result_of

    if record.interrupted or not record.complete:
        cause = "the run was interrupted" if record.complete else "the set is not complete"
        return warn(f"no certificate was written, as {cause}", Note)
    return certify(result_of(record), time_limit=max(seconds, CERTIFYING)).save(path)


class Kind(NamedTuple):
    """`feature` is its name in the table of refusals, and `suffix` its extension in a batch."""

    feature: str
    suffix: str
    save: Callable[["Record", FilePath, float], None]


KINDS = {
    "tests": Kind("a test set", ".txt", _set),
    "plot": Kind(PLOT, ".svg", _plot),
    "certificate": Kind(CERTIFICATE, ".json", _certificate),
    "dictionary": Kind(DICTIONARY, ".csv", _dictionary),
}


@dataclass(frozen=True)
class Outputs:
    """Where each kind of file goes, beside the set itself. None is for one that is not wanted."""

    plot: FilePath | None = None
    certificate: FilePath | None = None
    dictionary: FilePath | None = None

    def check(self) -> None:
        """Refuses a name that promises another format."""
        if self.plot is not None:
            check_extension(self.plot, "a plot", ["svg"])
            check_output(self.plot)
        if self.certificate is not None:
            check_extension(self.certificate, "a certificate", ["json"])
        if self.dictionary is not None:
            from revsat.locating.dictionary import admit_dictionary

            admit_dictionary(self.dictionary)

    @property
    def places(self) -> dict[str, FilePath]:
        return {kind: path for kind, path in vars(self).items() if path is not None}

    @property
    def features(self) -> list[str]:
        return [KINDS[kind].feature for kind in self.places]

    def save(self, record: "Record", seconds: float = 0) -> None:
        """One that cannot be made does not cost the others. `seconds` is the job's time limit."""
        errors = []
        for kind, path in self.places.items():
            try:
                KINDS[kind].save(record, path, seconds)
            except InputError as error:
                errors.append(error)
        for later in errors[1:]:
            warn(str(later))
        if errors:
            raise errors[0]
