"""From the name of a built-in fault back to the fault.

A name is parsed, never looked up: a circuit can have billions of bridges.
"""

import re
from collections.abc import Callable, Sequence

from revsat.circuit import Circuit
from revsat.errors import InputError, counted
from revsat.faults import effects
from revsat.faults.fault import Fault, gate_name
from revsat.formats.circuits.common.fitting import escaped
from revsat.formats.files.source import brief

_GATE = r"(gate [0-9]{1,18}(?: \(line [0-9]+\))?)"
_EXAMPLES = (
    "gate 2 wire a stuck-at-0",
    "output a stuck-at-1",
    "gate 2 cell a,b=01",
    "gate 2 missing",
    "gate 2 missing control a",
    "gate 2 extra control c",
    "run gate 2 to gate 3 missing",
    "before gate 2 a,b AND-bridge",
)


def named_fault(circuit: Circuit, name: str) -> Fault:
    """The fault that is printed under this name. The `(line N)` of a gate may be left out."""
    try:
        if name.strip().startswith("quantum gate "):
            raise InputError(
                "a fault of missing-quantum-gate shows only by chance, so it cannot be injected; "
                "name a classical gate, as in `gate 2 missing`"
            )
        for form, fault in _FORMS.items():
            if match := re.fullmatch(form, name.strip(), re.DOTALL):
                return fault(circuit, *match.groups())
        raise InputError("names are as check prints them, such as " + "; ".join(_EXAMPLES))
    except InputError as error:
        raise InputError(f"no fault '{brief(name, 200)}': {error.cause}", circuit.name) from None


def _gate(circuit: Circuit, text: str) -> int:
    index = int(text.split()[1]) - 1
    if not 0 <= index < len(circuit.gates):
        raise InputError(f"the circuit has {counted(len(circuit.gates), 'gate')}, numbered from 1")
    if "line" in text and circuit.lines and text != gate_name(circuit, index):
        raise InputError(f"this file has {gate_name(circuit, index)}; correct or omit the line")
    return index


def _wire(circuit: Circuit, text: str, among: Sequence[int] | None = None, role: str = "") -> int:
    """Reports spell out what is unprintable in a wire's name, so that spelling serves too."""
    wires = range(circuit.width) if among is None else among
    for spelled in str, escaped:
        for wire in wires:
            if spelled(circuit.wires[wire]) == text:
                return wire
    choices = brief(", ".join(circuit.wires[wire] for wire in wires), 200) or "there are none"
    raise InputError(f"{brief(text)} is not among {role or 'the wires'} ({choices})")


def _stuck_pin(circuit: Circuit, gate: str, wire: str, value: str) -> Fault:
    index = _gate(circuit, gate)
    pin = _wire(circuit, wire, circuit.gates[index].wires, "that gate's wires")
    return effects.stuck_at(circuit, index, pin, int(value))


def _stuck_output(circuit: Circuit, wire: str, value: str) -> Fault:
    return effects.stuck_at(circuit, len(circuit.gates), _wire(circuit, wire), int(value))


def _cell(circuit: Circuit, gate: str, pins: str, pattern: str, answer: str | None) -> Fault:
    index = _gate(circuit, gate)
    wires = circuit.gates[index].wires
    own = ",".join(circuit.wires[wire] for wire in wires)
    if pins not in (own, escaped(own)) or {len(pattern), len(answer or pattern)} != {len(wires)}:
        raise InputError(f"that gate's pins are {brief(own, 200)}, and each needs one bit")
    flips = None
    if answer:
        right = dict(zip(wires, map(int, pattern), strict=True))
        circuit.gates[index].apply(right)
        flips = sum(((right[wire] ^ int(answer[pin])) & 1) << pin for pin, wire in enumerate(wires))
        if not flips:
            raise InputError(f"{answer} is the right answer to {pattern}; give a wrong one")
    return effects.cell(circuit, index, int(pattern[::-1], 2), flips)


def _missing_gate(circuit: Circuit, gate: str) -> Fault:
    return effects.missing_gate(circuit, _gate(circuit, gate))


def _missing_control(circuit: Circuit, gate: str, wire: str) -> Fault:
    index = _gate(circuit, gate)
    controls = effects.controls_of(circuit.gates[index])
    control = _wire(circuit, wire, controls, "that gate's controls")
    return effects.missing_control(circuit, index, control)


def _extra_control(circuit: Circuit, gate: str, wire: str) -> Fault:
    index = _gate(circuit, gate)
    others = sorted(set(range(circuit.width)) - set(circuit.gates[index].wires))
    control = _wire(circuit, wire, others, "the wires that the gate does not touch")
    return effects.extra_control(circuit, index, control)


def _missing_run(circuit: Circuit, first: str, last: str) -> Fault:
    start, stop = _gate(circuit, first), _gate(circuit, last) + 1
    if start >= stop:
        raise InputError("a run goes from an earlier gate to a later one")
    return effects.missing_run(circuit, start, stop)


def _bridge(circuit: Circuit, gate: str | None, pair: str, kind: str) -> Fault:
    position = _gate(circuit, gate) if gate else len(circuit.gates)
    # The names may hold commas themselves.
    known = {*circuit.wires, *map(escaped, circuit.wires)}
    cuts = [(pair[: comma.start()], pair[comma.end() :]) for comma in re.finditer(",", pair)]
    a, b = sorted(_wire(circuit, name) for name in max(cuts, key=known.issuperset))
    if a == b:
        raise InputError("a bridge joins two different wires")
    return effects.bridge(circuit, position, a, b, wired_or=kind == "OR")


_FORMS: dict[str, Callable[..., Fault]] = {
    rf"{_GATE} wire (.*) stuck-at-([01])": _stuck_pin,
    r"output (.*) stuck-at-([01])": _stuck_output,
    rf"{_GATE} cell (.*)=([01]+)(?: gives ([01]+))?": _cell,
    rf"{_GATE} missing": _missing_gate,
    rf"{_GATE} missing control (.*)": _missing_control,
    rf"{_GATE} extra control (.*)": _extra_control,
    rf"run {_GATE} to {_GATE} missing": _missing_run,
    rf"(?:before {_GATE}|outputs) (.*,.*) (AND|OR)-bridge": _bridge,
}
