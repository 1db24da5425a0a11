"""What `Result` and `Coverage` both show of a record."""

from dataclasses import dataclass, field, fields, replace

from revsat.api.results.record import Record

_NAMES = ("untestable", "undetected", "undecided")  # the record keeps these with their indices


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Presented:
    shots: tuple[int, ...] | None = None
    """How often to run each vector, where one shot shows a fault only by chance."""
    confidence: float | None = None
    """The least chance with which those shots catch a fault that the vectors can expose."""
    allowed_wrong: tuple[int, ...] | None = None
    """With `noise`: how many of each vector's shots may be wrong."""
    _record: Record = field(compare=False)

    @property
    def complete(self) -> bool:
        return self._record.complete

    @property
    def fault_coverage(self) -> float:
        """The share of all faults that the vectors detect, from 0 to 1."""
        return float(self._record.coverages["fault_coverage"])

    @property
    def test_coverage(self) -> float:
        """The same of the faults that are not proved untestable."""
        return float(self._record.coverages["test_coverage"])

    @property
    def lost_in_noise(self) -> tuple[str, ...]:
        """With `noise`: the faults that are too faint, for which nothing is promised."""
        return tuple(self._record.lost_in_noise)

    @property
    def curve(self) -> tuple[int, ...] | None:
        """How many faults the first 1, 2, ... vectors detect; None if too many to count."""
        counts = self._record.fields.get("curve")
        return None if counts is None else tuple(counts)

    @property
    def untestable_causes(self) -> dict[str, int]:
        return {cause: len(faults) for cause, faults in self._record.causes.items()}

    @property
    def unclean(self) -> tuple[int, ...]:
        """The vectors on which a measured circuit itself leaves an ancilla or the phase wrong."""
        return tuple(self._record.fields.get("unclean", ()))

    @property
    def locate(self) -> bool:
        return self._record.located is not None

    @property
    def classes(self) -> int | None:
        """With `locate`: of testable faults, no allowed vector telling apart two of one class."""
        return self._record.located.classes if self._record.located else None

    @property
    def confused(self) -> tuple[tuple[str, ...], ...]:
        """With `locate`: groups that these vectors do not tell apart, and not proved alike."""
        return self._record.confused


def record_of(shown: Presented) -> Record:
    """Its record, with whatever `dataclasses.replace` has changed since."""
    shared = {each.name for each in fields(shown)} & {each.name for each in fields(Record)}
    return replace(shown._record, **{n: getattr(shown, n) for n in shared.difference(_NAMES)})
