"""What `minimize` and `compact` return."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from revsat.api.claims import Claims, in_words
from revsat.circuit import Circuit
from revsat.engines.findings import Bound
from revsat.errors import counted
from revsat.faults.lazy_names import NamesField
from revsat.faults.models.by_name import QUANTUM, Models, refuse_quantum
from revsat.formats import write_tests, write_text
from revsat.formats.files.reading import FilePath, extension
from revsat.formats.testsets.saving import JSON, VERILOG
from revsat.logic.bits import Indices

_ROWS_SHOWN = 100


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Claims):
    """A test set with its fault-free responses, and what is established about it.

    `complete` says that the vectors detect every one of the `faults` that is not `untestable`.
    Otherwise `undetected` names the rest, of which `undecided` may be untestable too. No set that
    detects as much has fewer than `lower_bound` vectors, for the `reason` given.
    With `locate`, a complete set also has no faults `confused`, and the bound is for such sets.
    """

    circuit: Circuit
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
    _bound: Bound = field(compare=False)
    _untestable: Indices = field(compare=False)
    _missed: Sequence[str] = field(default=(), compare=False)
    """Those of the undetected that are known to be testable."""
    _undecided: Sequence[str] = field(default=(), compare=False)

    @property
    def undecided(self) -> int:
        return len(self._undecided)

    @property
    def lower_bound(self) -> int:
        return self._bound.size

    @property
    def reason(self) -> str:
        return self._bound.reason

    @property
    def complete(self) -> bool:
        return not vars(self)["undetected"] and not self.confused

    @property
    def minimal(self) -> bool:
        """Whether the set is complete, and proved to be as small as a complete set can be."""
        return self.complete and len(self.vectors) == self.lower_bound

    @property
    def covers_multiple_faults(self) -> bool:
        """Whether Proposition 2 applies, so that every multiple stuck-at fault is detected too."""
        held = self.hold_constants and any(value is not None for value in self.circuit.constants)
        masked = self.ignore_garbage and any(self.circuit.garbage)
        masked |= any("X" in response for response in self.responses)
        return self.complete and "stuck-at" in self.models and not held and not masked

    @property
    def verdict(self) -> str:
        """What is established, and the flags and untestable faults that it rests on."""
        return ". ".join(self._sentences())

    def _sentences(self) -> list[str]:
        assumed = [flag for flag in self._assumptions.flag_options if flag != "--locate"]
        if untestable := len(self._untestable):
            assumed.append(counted(untestable, "untestable fault"))
        claim = self._achievement if self.complete else self._shortfall
        tail = f", with {in_words(assumed)}" if assumed else ""
        size = counted(len(self.vectors), "vector")
        return [f"{size}, {claim}{tail}", *self._on_quantum_gates(self.complete)]

    @property
    def _achievement(self) -> str:
        purpose = f" for locating {self._classes_in_words}" if self.locate else ""
        if self.minimal:
            return f"complete and minimal{purpose}"
        return f"at least {self.lower_bound:,} needed; complete{purpose}"

    @property
    def _shortfall(self) -> str:
        confused = f"{counted(len(self.confused), 'group')} of faults confused"
        counts = {
            f"{counted(len(self._missed), 'testable fault')} missed": len(self._missed),
            f"{counted(self.undecided, 'fault')} undecided": self.undecided,
            confused: len(self.confused),
        }
        left = in_words([words for words, count in counts.items() if count])
        return f"which leave {left}" if self.smallest_subset is None else f"incomplete: {left}"

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = {
            "version": 1,
            "circuit": self.circuit.name,
            "wires": list(self.circuit.wires),
            "gates": len(self.circuit.gates),
            **({"quantum_gates": len(written.gates)} if (written := self.circuit.written) else {}),
            "models": list(self.models),
            "hold_constants": self.hold_constants,
            "ignore_garbage": self.ignore_garbage,
            "faults": self.faults,
            "untestable": list(self.untestable),
            "undetected": list(self.undetected),
            "vectors": list(self.vectors),
            "responses": list(self.responses),
            "complete": self.complete,
            "lower_bound": self.lower_bound,
            "minimal": self.minimal,
            "reason": self.reason,
            "seconds": round(self.seconds, 3),
        }
        if self.smallest_subset is not None:
            fields["smallest_subset"] = self.smallest_subset
            fields |= {"undecided": self.undecided, "mismatches": list(self.mismatches)}
        return fields | self._optional_fields()

    def save(self, path: FilePath) -> None:
        """Writes a test file or, by extension, `.json`, `.csv`, `.tsv` or a `.v` testbench."""
        if self.shots is not None:
            admit_set(path, QUANTUM)
        if extension(path) in JSON:
            write_text(path, json.dumps(self.to_json()) + "\n")
        else:
            claim, *rest = self._sentences()
            title = f"{self.circuit.name}, {' and '.join(self.models)} faults: {claim}"
            comments = [f"options: {self._assumptions.options}", title, *rest]
            write_tests(path, self.circuit, self.vectors, self.responses, comments, self.shots)

    def __repr__(self) -> str:
        return f"<Result for {self.circuit.name!r}: {self._sentences()[0]}>"

    def _repr_html_(self) -> str:
        wires = escape(" ".join(self.circuit.wires))
        pairs = list(zip(self.vectors, self.responses, strict=True))
        rows = ["".join(f"<td><code>{bits}</code></td>" for bits in pair) for pair in pairs]
        for index, shots in enumerate(self.shots or ()):
            rows[index] += f"<td>{counted(shots, 'shot')}</td>"
        rows = [f"<tr>{row}</tr>" for row in rows]
        if len(rows) > _ROWS_SHOWN:
            rows[_ROWS_SHOWN:] = [
                f"<tr><td colspan=2>and {len(rows) - _ROWS_SHOWN:,} more</td></tr>"
            ]
        return (
            f"<p><b>{escape(self.circuit.name)}</b> ({wires}): {escape(self.verdict)}</p>"
            f"<table><tr><th>vector</th><th>response</th></tr>{''.join(rows)}</table>"
        )


def admit_set(path: FilePath | None, models: Models) -> None:
    """Refuses a format that cannot hold a set for these models."""
    if path is not None and extension(path) in VERILOG:
        refuse_quantum(models, "a testbench")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `minimize`, once it had a set. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
