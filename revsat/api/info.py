"""What can be said of a circuit by counting alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from revsat import limits
from revsat.api.plans.declarations import Constant, applied
from revsat.circuit import Circuit, Fredkin, Gate, MeasuredCircuit, Peres, TableGate
from revsat.circuit.measured import Op
from revsat.errors import InputError
from revsat.faults.effects import controls_of
from revsat.faults.models.by_name import MODELS, Counts, FaultModel, Models, records
from revsat.paper import bounds

# Python neither writes nor reads an integer of more than 4,300 digits, even in JSON.
_LONGEST_JSON_INTEGER = 10**4000

_OPTIONAL = ("quantum_gates", "toffoli_gates", "measurements", "resets", "registers", "routines")

# Each library of Toffoli gates holds those before it.
_TOFFOLI_LIBRARIES = {
    "CNOT": "C",
    "NOT": "NCT",
    "Toffoli": "NCT",
    "multiple-control Toffoli": "MCT",
    "negative-control Toffoli": "MPMCT",
}


@dataclass(frozen=True, repr=False)
class Info:
    """A circuit's counts and the paper's bounds. What counts alone cannot tell is None.

    `faults` is by model, and `bounds` by model and then by the part of Proposition 3 or 7. Both
    assume that every input is driven and every output observed. `closed_form` estimates the
    iterated bound. `constants` and `garbage` name the wires that the circuit declares so.
    `quantum_gates` counts the gates as written, if any of them is not classical.

    A measured circuit has no bounds. It has `toffoli_gates` (CCX, CCZ and CSWAP), `measurements`,
    `resets`, the width of each of its `registers`, and the Toffoli gates in each of its `routines`.
    """

    width: int
    gates: int
    gate_sizes: Mapping[int, int]
    faults: Mapping[str, int]
    bounds: Mapping[str, Mapping[str, int]]
    closed_form: float | None
    circuit: str | None = None
    wires: tuple[str, ...] | None = None
    depth: int | None = None
    library: str | None = None
    gate_kinds: Mapping[str, int] | None = None
    constants: Mapping[str, int] | None = None
    garbage: tuple[str, ...] | None = None
    quantum_gates: int | None = None
    toffoli_gates: int | None = None
    measurements: int | None = None
    resets: int | None = None
    registers: Mapping[str, int] | None = None
    routines: Mapping[str, int] | None = None

    def __repr__(self) -> str:
        return f"<Info {self.circuit or 'from counts'}: {self.width} wires, {self.gates} gates>"

    def to_json(self) -> dict[str, Any]:
        """The fields as plain data. A number of over 4,000 digits becomes a string of them."""
        return {
            name: _plain(value)
            for name, value in vars(self).items()
            if value is not None or name not in _OPTIONAL
        }


def info(
    circuit: Any = None,
    model: Models | None = None,
    *,
    wires: int | None = None,
    gates: int | None = None,
    gate_size: int = 3,
    hold_constants: bool = False,
    constant: Constant = None,
) -> Info:
    """Count a circuit's faults, and bound the size of its minimal test sets.

    In place of a circuit, give the number of `wires` and of `gates`, which are then taken for
    Toffoli gates of `gate_size` pins, each on a level of its own. A `model`, or several, keeps
    the faults and bounds to those. `hold_constants` and `constant` change no count of faults; they
    are for a circuit in quantum gates that is classical only under its constants.
    """
    chosen = () if model is None else records(model)
    if circuit is not None and wires is None and gates is None:
        circuit, _, _ = applied(circuit, hold_constants, False, constant, None)
        found = _of_circuit(circuit) if isinstance(circuit, Circuit) else _of_measured(circuit)
    elif circuit is None and wires is not None and gates is not None:
        found = _of_counts(wires, gates, gate_size)
    else:
        raise InputError(
            "give either a circuit, or both the number of wires and the number of gates"
        )
    return _narrowed(found, chosen) if chosen else found


def _narrowed(found: Info, models: Sequence[FaultModel]) -> Info:
    faults = {}
    for model in models:
        if not model.count:
            raise InputError(f"info counts the built-in models; for {model.name}, use list_faults")
        if found.measurements is not None and model.name not in found.faults:
            choices = ", ".join(found.faults)
            raise InputError(
                f"{model.name} does not apply to a measured circuit; choose from {choices}"
            )
        faults[model.name] = found.faults.get(model.name, found.gates)  # all gates are classical
    return replace(
        found,
        faults=faults,
        bounds={model: parts for model, parts in found.bounds.items() if model in faults},
        closed_form=found.closed_form if "cell" in faults else None,
    )


def _of_circuit(circuit: Circuit) -> Info:
    sizes = Counter(len(gate.wires) for gate in circuit.gates)
    kinds = Counter(map(_kind, circuit.gates))
    controls = sum(len(controls_of(gate)) for gate in circuit.gates)
    declared = list(zip(circuit.wires, circuit.constants, circuit.garbage, strict=True))
    written = len(circuit.written.gates) if circuit.written else 0
    return Info(
        **_counted(Counts(circuit.width, sizes, controls, written), circuit.depth),
        circuit=circuit.name,
        wires=circuit.wires,
        depth=circuit.depth,
        library=_library(kinds),
        gate_kinds=dict(kinds.most_common()),
        constants={wire: value for wire, value, _ in declared if value is not None},
        garbage=tuple(wire for wire, _, garbage in declared if garbage),
        quantum_gates=written or None,
    )


def _of_measured(circuit: MeasuredCircuit) -> Info:
    import numpy as np

    from revsat.measured.faults import fault_counts

    sizes, kinds = Counter[int](), Counter[str]()
    times = np.bincount(circuit.order[circuit.gates], minlength=len(circuit.distinct)).tolist()
    for gate, count in zip(circuit.distinct, times, strict=True):
        if count:
            sizes[len(gate.wires)] += count
            kinds[gate.name] += count
    toffolis = circuit.positions(lambda gate: gate.is_toffoli)
    routines = Counter[str]()
    for routine, count in enumerate(np.bincount(circuit.routine_of[toffolis]).tolist()):
        if count and (path := circuit.routines[routine]):
            routines[path[-1]] += count
    declared = list(zip(circuit.wires, circuit.constants, circuit.garbage, strict=True))
    return Info(
        width=circuit.width,
        gates=len(circuit.gates),
        gate_sizes=dict(sorted(sizes.items())),
        faults=fault_counts(circuit),
        bounds={},
        closed_form=None,
        circuit=circuit.name,
        wires=circuit.wires,
        gate_kinds=dict(kinds.most_common()),
        constants={wire: value for wire, value, _ in declared if value is not None},
        garbage=tuple(wire for wire, _, garbage in declared if garbage),
        toffoli_gates=len(toffolis),
        measurements=circuit.measurements,
        resets=len(circuit.positions(lambda instruction: instruction.op is Op.RESET)),
        registers={name: len(wires) for name, wires in circuit.registers.items()},
        routines=dict(routines.most_common()),
    )


def _of_counts(wires: int, gates: int, gate_size: int) -> Info:
    _require("the number of wires", wires, 1, limits.WIRES)
    _require("the number of gates", gates, 0, limits.GATES)
    _require("the gate size", gate_size, 1, wires if gates else limits.WIRES)
    _require(
        "the number of pins, gates times gate size,", gates * gate_size, 0, limits.COUNTED_PINS
    )
    sizes = {gate_size: gates} if gates else {}
    return Info(**_counted(Counts(wires, sizes, gates * (gate_size - 1), 0), depth=gates))


def _require(what: str, value: int, least: int, most: int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")


def _counted(counts: Counts, depth: int) -> dict[str, Any]:
    """The fields that need no more than counts."""
    wires, sizes = counts.wires, counts.sizes
    return {
        "width": wires,
        "gates": counts.gates,
        "gate_sizes": dict(sorted(sizes.items())),
        "faults": {
            name: model.count(counts)
            for name, model in MODELS.items()
            if model.count and (counts.written or not model.by_chance)
        },
        "bounds": {
            "stuck-at": bounds.stuck_at_bounds(wires, depth, sizes),
            "cell": bounds.cell_bounds(wires, sizes),
        },
        "closed_form": bounds.closed_form(sizes),
    }


def _kind(gate: Gate) -> str:
    match gate:
        case Fredkin():
            return "Fredkin"
        case Peres():
            return "Peres"
        case TableGate():
            return "table"
    if gate.negative:
        return "negative-control Toffoli"
    return ("NOT", "CNOT", "Toffoli", "multiple-control Toffoli")[min(len(gate.controls), 3)]


def _library(kinds: Mapping[str, int]) -> str:
    """The narrowest library that has all these kinds of gate."""
    if "table" in kinds:
        return "U"
    toffoli = [library for kind, library in _TOFFOLI_LIBRARIES.items() if kind in kinds]
    return "+".join(toffoli[-1:] + [k for k in ("Fredkin", "Peres") if k in kinds]) or "none"


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, int) and value >= _LONGEST_JSON_INTEGER:
        return str(Decimal(value))
    return list(value) if isinstance(value, tuple) else value
