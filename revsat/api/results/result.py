"""What `minimize` and `compact` return."""

from dataclasses import dataclass
from html import escape
from typing import Any

from revsat.api.results.files import save_set
from revsat.api.results.names import NamesField
from revsat.api.results.presented import Presented, record_of
from revsat.api.results.record import Record
from revsat.circuit import AnyCircuit
from revsat.engines.findings import Bound
from revsat.formats.files.reading import FilePath
from revsat.formats.testsets.shots import as_remark

_ROWS_SHOWN = 100


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Presented):
    """A test set with its fault-free responses, and what is established about it.

    `complete` says that the vectors detect every one of the `faults` that is not `untestable`.
    Otherwise `undetected` names the rest, of which `undecided` may be untestable too. No set that
    detects as much has fewer than `lower_bound` vectors, for the `reason` given.
    With `locate`, a complete set also has no faults `confused`, and the bound is for such sets.
    """

    circuit: AnyCircuit
    models: tuple[str, ...]
    hold_constants: bool
    ignore_garbage: bool
    faults: int
    untestable: NamesField = NamesField()  # noqa: RUF009 - a descriptor
    undetected: NamesField = NamesField()  # noqa: RUF009 - a descriptor
    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    seconds: float
    smallest_subset: bool | None = None
    """From `compact`: whether no smaller subset of the given vectors has their coverage."""
    mismatches: tuple[int, ...] = ()
    """From `compact`: the indices of the given vectors whose response was wrong."""

    @property
    def undecided(self) -> int:
        return len(self._record.undecided)

    @property
    def detected(self) -> int:
        return self._record.detected

    @property
    def most_detectable(self) -> int | None:
        """With `max_vectors`: a number of faults that no set of that size exceeds."""
        return self._record.fields.get("most_detectable")

    @property
    def added(self) -> int | None:
        """With `extend`: how many vectors are new. The bound is for sets that hold the others."""
        return self._record.fields.get("added")

    @property
    def lower_bound(self) -> int:
        return (self._record.bound or Bound.none()).size

    @property
    def reason(self) -> str:
        return (self._record.bound or Bound.none()).reason

    @property
    def minimal(self) -> bool:
        """Whether the set is complete, and proved to be as small as a complete set can be."""
        return record_of(self).minimal

    @property
    def covers_multiple_faults(self) -> bool:
        """Whether Proposition 2 applies, so that every multiple stuck-at fault is detected too."""
        return record_of(self).covers_multiple_faults

    @property
    def verdict(self) -> str:
        """What is established, and the flags and untestable faults that it rests on."""
        return ". ".join(record_of(self).sentences)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return record_of(self).to_json()

    def save(self, path: FilePath) -> None:
        """Writes a test file or, by extension, `.json`, `.csv`, `.tsv`, `.cases` or `.v`."""
        save_set(record_of(self), path)

    def __repr__(self) -> str:
        return f"<Result for {self.circuit.name!r}: {record_of(self).headline}>"

    def _repr_html_(self) -> str:
        wires = escape(" ".join(self.circuit.wires))
        pairs = list(zip(self.vectors, self.responses, strict=True))
        rows = ["".join(f"<td><code>{bits}</code></td>" for bits in pair) for pair in pairs]
        for index, shots in enumerate(self.shots or ()):
            allowed = self.allowed_wrong[index] if self.allowed_wrong else None
            rows[index] += f"<td>{as_remark(shots, allowed).removeprefix('# ')}</td>"
        rows = [f"<tr>{row}</tr>" for row in rows]
        if len(rows) > _ROWS_SHOWN:
            rows[_ROWS_SHOWN:] = [
                f"<tr><td colspan=2>and {len(rows) - _ROWS_SHOWN:,} more</td></tr>"
            ]
        return (
            f"<p><b>{escape(self.circuit.name)}</b> ({wires}): {escape(self.verdict)}</p>"
            f"<table><tr><th>vector</th><th>response</th></tr>{''.join(rows)}</table>"
        )


def result_of(record: Record) -> Result:
    shared = "circuit faults untestable undetected vectors responses seconds smallest_subset"
    shared += " mismatches shots confidence allowed_wrong"
    fields = {n: getattr(record, n) for n in shared.split()}
    fields |= {n: getattr(record.plan, n) for n in ("models", "hold_constants", "ignore_garbage")}
    return Result(**fields, _record=record)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `minimize`, once it had a set. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
