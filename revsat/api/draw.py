"""A circuit's diagram, for a terminal, a file or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from revsat import limits
from revsat.api.plans import declarations
from revsat.circuit import AnyCircuit, MeasuredCircuit, declared
from revsat.circuit.diagram import (
    Figure,
    Marks,
    Spot,
    as_quantikz,
    as_svg,
    as_text,
    lay_out,
    lay_out_measured,
)
from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.formats.circuits.loading import as_any_circuit

# Without a window, a diagram ends after so many gates; and it names only so many faults.
_GATES_SHOWN = 500
_MEASURED_GATES_SHOWN = 60  # each brings new wires into the picture
_FAULTS_NAMED = 40


@dataclass(frozen=True, repr=False)
class Diagram:
    """A picture of a circuit. `str` gives it as text, and a notebook shows the SVG."""

    _figure: Figure

    @property
    def svg(self) -> str:
        return as_svg(self._figure)

    @property
    def quantikz(self) -> str:
        """LaTeX for the package of that name, to be `\\input`."""
        return as_quantikz(self._figure)

    def text(self, width: int | None = None, encoding: str = "utf-8") -> str:
        """The text wrapped to `width` cells; in ASCII if `encoding` lacks the usual signs."""
        return as_text(self._figure, width, encoding)

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    circuit: Any,
    *,
    levels: bool = False,
    sites: bool = False,
    vector: str | None = None,
    missed: Sequence[Fault] = (),
    window: tuple[int | None, int | None] | None = None,
    constant: declarations.Constant = None,
    garbage: declarations.Garbage = None,
) -> Diagram:
    """Draw a circuit, with its `levels`, its stuck-at fault `sites` and the values of a `vector`.

    The faults in `missed`, such as `check(circuit, vectors).missed`, are marked and named.
    `window` is the first and the last gate to show, counted from 1 as in the names of faults; None
    leaves that end open. Without a window, a long circuit shows its beginning and says so.
    A measured circuit has no levels or sites, and a `vector` is shown with every outcome as 1.
    `constant` and `garbage` are declared as for `minimize`, and label the wires.
    """
    constants, hidden = declarations.constants(constant), declarations.names(garbage)
    circuit = declared(as_any_circuit(circuit, constants or None), constants, hidden)
    if isinstance(circuit, MeasuredCircuit) and (levels or sites):
        option = "--levels" if levels else "--sites"
        raise InputError(f"{option} does not apply to a measured circuit", circuit.name)
    shown = _window(circuit, window)
    faults = [fault for fault in islice(missed, limits.MARKED_FAULTS) if _in(circuit, shown, fault)]
    marks = Marks(
        constants=circuit.constants,
        garbage=circuit.garbage,
        outputs=circuit.labels.outputs,
        levels=circuit.levels if levels else None,
        sites=sites,
        vector=None if vector is None else checked([vector], circuit.width)[0],
        spots=[Spot(fault.start, fault.stop, fault.wires) for fault in faults],
        notes=_fault_notes(faults, len(missed)),
    )
    if isinstance(circuit, MeasuredCircuit):
        return Diagram(lay_out_measured(circuit, marks, shown))
    return Diagram(lay_out(circuit.wires, circuit.gates, marks, shown))


def _window(circuit: AnyCircuit, window: tuple[int | None, int | None] | None) -> range:
    """The indices of the gates to show."""
    count = len(circuit.gates)
    match window:
        case None if isinstance(circuit, MeasuredCircuit):
            return range(min(count, _MEASURED_GATES_SHOWN))
        case None:
            return range(min(count, _GATES_SHOWN, limits.DRAWN_CELLS // circuit.width))
        case (int() | None as first, int() | None as last):
            first, last = 1 if first is None else first, count if last is None else last
            if not 1 <= first <= min(last, count):
                raise InputError(
                    f"the window {first}:{last} must run forwards from one of the circuit's "
                    f"{count:,} gates, which are numbered from 1"
                )
            return range(first - 1, min(last, count))
    raise InputError(f"a window is the numbers of its first and last gate, not {window!r}")


def _in(circuit: AnyCircuit, shown: range, fault: Fault) -> bool:
    """Whether the fault lies at one of the gates shown, or at the outputs just after them."""
    count = len(circuit.gates)
    if not isinstance(fault, Fault):
        raise InputError(f"missed takes faults, such as those of check(...).missed, not {fault!r}")
    if not 0 <= fault.start <= fault.stop <= count or not all(
        0 <= wire < circuit.width for wire in fault.wires
    ):
        raise InputError(f"'{fault.name}' is not a fault of {circuit.name}")
    if fault.start == fault.stop:
        return fault.start in shown or fault.start == shown.stop == count
    return fault.start < shown.stop and shown.start < fault.stop


def _fault_notes(faults: Sequence[Fault], total: int) -> list[str]:
    if not total:
        return []
    notes = [f"Missed faults: {total:,}"]
    if total > limits.MARKED_FAULTS:
        notes[0] += f", of which only the first {limits.MARKED_FAULTS:,} are considered"
    if len(faults) < total:
        notes[0] += f"; in this window: {len(faults):,}"
    notes += [f"  {fault.name}" for fault in faults[:_FAULTS_NAMED]]
    if len(faults) > _FAULTS_NAMED:
        notes.append(f"  and {len(faults) - _FAULTS_NAMED:,} more")
    return notes
