"""All that is established about a set of vectors, as `Result`, `Coverage` and files present it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from revsat.api.results.names import Names
from revsat.api.results.percent import coverages, per_cent, rounded_down
from revsat.circuit import AnyCircuit, Circuit
from revsat.engines.findings import Bound
from revsat.errors import counted, in_words
from revsat.formats import Tests
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.locating.grading import Located


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Record:
    """Each of the `faults` is detected, proved `untestable`, `undetected`, or `lost_in_noise`.

    The `undecided` are those of the undetected that may be untestable too. `bound` holds for any
    set that detects as much, and is None for a set that was only checked. A capability adds what
    is its own with `noting`.
    """

    circuit: AnyCircuit
    plan: Plan
    faults: int
    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    untestable: Names
    undetected: Names
    undecided: Names
    bound: Bound | None = None
    causes: Mapping[str, Names] = field(default_factory=dict)
    """The untestable faults of each cause."""
    located: "Located | None" = None
    mismatches: tuple[int, ...] = ()
    smallest_subset: bool | None = None
    shots: tuple[int, ...] | None = None
    confidence: float | None = None
    allowed_wrong: tuple[int, ...] | None = None
    lost_in_noise: Sequence[str] = ()
    seconds: float = 0.0
    interrupted: bool = False
    fields: Mapping[str, Any] = field(default_factory=dict)
    """Further fields of the JSON."""
    features: tuple[str, ...] = ()
    """Options beside the plan that made it, for the table of what cannot be combined."""
    remarks: tuple[str, ...] = ()
    """Further sentences of the verdict."""
    objections: tuple[str, ...] = ()
    """Sentences that go before the verdict, and make the exit status 1."""

    def noting(self, *remarks: str, **fields: Any) -> "Record":
        return replace(self, remarks=self.remarks + remarks, fields={**self.fields, **fields})

    def objecting(self, objection: str) -> "Record":
        return replace(self, objections=(*self.objections, objection))

    def promising(self, shots: Sequence[int], confidence: float) -> "Record":
        """With the sentence on what these shots catch where there is no noise."""
        return self.noting(
            f"With {counted(sum(shots), 'shot')} in all, each "
            f"{'testable' if self.complete else 'detected'} fault is caught with confidence "
            f"{rounded_down(confidence)}, assuming one fault and no noise"
        )

    def is_noisy(self, tests: Tests | None) -> bool:
        """A file's allowed wrong shots weaken its test, even if no noise is stated."""
        return self.plan.noise is not None or bool(tests and tests.allowed_wrong)

    @property
    def detected(self) -> int:
        return self.faults - sum(map(len, (self.undetected, self.untestable, self.lost_in_noise)))

    @property
    def coverages(self) -> dict[str, Fraction]:
        return coverages(self.faults, len(self.untestable), self.detected)

    @property
    def missed(self) -> Names:
        """Those of the undetected that are known to be testable."""
        return self.undetected.only(
            np.setdiff1d(self.undetected.indices, self.undecided.indices, assume_unique=True)
        )

    @property
    def confused(self) -> tuple[tuple[str, ...], ...]:
        return self.located.confused if self.located else ()

    @property
    def complete(self) -> bool:
        return not self.undetected and not self.confused

    @property
    def minimal(self) -> bool:
        return self.complete and self.bound is not None and len(self.vectors) == self.bound.size

    @property
    def covers_multiple_faults(self) -> bool:
        plan, circuit = self.plan, self.circuit
        if not isinstance(circuit, Circuit):
            return False
        held = plan.hold_constants and any(value is not None for value in circuit.constants)
        held |= bool(plan.assume)
        hidden = plan.ignore_garbage and any(circuit.garbage)
        hidden |= any("X" in response for response in self.responses)
        return self.complete and "stuck-at" in plan.models and not held and not hidden

    @property
    def classes_in_words(self) -> str:
        count = self.located.classes if self.located else 0
        return f"{count:,} class{'' if count == 1 else 'es'} of faults"

    @property
    def premises(self) -> list[str]:
        """The options that the verdict rests on. A measured circuit's ancillas need none."""
        implied = [] if isinstance(self.circuit, Circuit) else ["--hold-constants"]
        return [option for option in self.plan.premises if option not in implied]

    @property
    def headline(self) -> str:
        """What is established, and the flags and untestable faults that it rests on."""
        given = [flag for flag in self.premises if flag != "--locate"]
        if self.untestable:
            given.append(counted(len(self.untestable), "untestable fault"))
        if self.lost_in_noise:
            given.append(f"{counted(len(self.lost_in_noise), 'fault')} lost in noise")
        claim = self._achievement if self.complete else self._shortfall
        return f"{counted(len(self.vectors), 'vector')}, {claim}" + (
            f", with {in_words(given)}" if given else ""
        )

    @property
    def alarms(self) -> tuple[str, ...]:
        """The objection to a circuit that is itself wrong, which is said before anything else."""
        return self.objections[: bool(self.fields.get("unclean"))]

    @property
    def sentences(self) -> list[str]:
        return [*self.objections, self.headline, *self.sequel]

    @property
    def sequel(self) -> list[str]:
        """The sentences after the first of the verdict."""
        fault, test = map(per_cent, self.coverages.values())
        return [f"Fault coverage {fault}, test coverage {test}", *self.remarks]

    @property
    def _achievement(self) -> str:
        purpose = f" for locating {self.classes_in_words}" if self.located else ""
        if self.minimal:
            return f"complete and minimal{purpose}"
        needed = f"at least {self.bound.size:,} needed; " if self.bound else ""
        return f"{needed}complete{purpose}"

    @property
    def _shortfall(self) -> str:
        missed, undecided = len(self.undetected) - len(self.undecided), len(self.undecided)
        counts = {
            f"{counted(missed, 'testable fault')} missed": missed,
            f"{counted(undecided, 'fault')} undecided": undecided,
            f"{counted(len(self.confused), 'group')} of faults confused": len(self.confused),
        }
        left = in_words([words for words, count in counts.items() if count])
        searched = self.bound is not None and self.smallest_subset is None
        return f"which leave {left}" if searched else f"incomplete: {left}"

    def to_json(self) -> dict[str, Any]:
        written = isinstance(self.circuit, Circuit) and self.circuit.written
        fields = {
            "version": 1,
            "circuit": self.circuit.name,
            "wires": list(self.circuit.wires),
            "gates": len(self.circuit.gates),
            **({"quantum_gates": len(written.gates)} if written else {}),
            **self.plan.to_json(),
            "faults": self.faults,
            "untestable": list(self.untestable),
            "undetected": list(self.undetected),
            "vectors": list(self.vectors),
            "responses": list(self.responses),
            "complete": self.complete,
            **{name: float(share) for name, share in self.coverages.items()},
        }
        if self.bound:
            fields |= {"lower_bound": self.bound.size, "minimal": self.minimal}
            fields |= {"reason": self.bound.reason, "seconds": round(self.seconds, 3)}
        else:
            fields["detected"] = self.detected
        if self.smallest_subset is not None:
            fields["smallest_subset"] = self.smallest_subset
        if self.smallest_subset is not None or not self.bound:
            fields |= {"undecided": len(self.undecided), "mismatches": list(self.mismatches)}
        if self.located:
            fields |= self.located.to_json()
        if self.shots is not None:
            fields |= {"shots": list(self.shots), "confidence": self.confidence}
        if self.allowed_wrong is not None:
            fields["allowed_wrong"] = list(self.allowed_wrong)
            fields["lost_in_noise"] = list(self.lost_in_noise)
        return fields | dict(self.fields)
