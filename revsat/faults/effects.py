"""The single faults of the built-in models: what each is called, and what it does."""

from dataclasses import replace

from revsat.circuit import Circuit, Fredkin, Peres, State, Toffoli
from revsat.circuit.gates import Gate, matches
from revsat.faults.fault import Fault, gate_name, pattern_text, skip


def stuck_at(circuit: Circuit, position: int, wire: int, value: int) -> Fault:
    """The wire is `value` from gate `position` on; past the last gate lie the outputs."""

    def effect(state: State) -> None:
        zero = state[wire] ^ state[wire]
        state[wire] = ~zero if value else zero

    site = f"{gate_name(circuit, position)} wire" if position < len(circuit.gates) else "output"
    name = f"{site} {circuit.wires[wire]} stuck-at-{value}"
    return Fault(name, position, position, effect, (wire,))


def cell(circuit: Circuit, index: int, pattern: int, flips: int | None = None) -> Fault:
    """The gate answers `pattern` wrongly, on the pins that are set in `flips`.

    While every output is observed, all wrong answers are detected alike. So without `flips` the
    fault stands for them all, and acts as the one whose last pin is wrong.
    """
    gate = circuit.gates[index]
    wires = gate.wires
    wrong = 1 << len(wires) - 1 if flips is None else flips

    def effect(state: State) -> None:
        seen = matches(state, wires, pattern)
        gate.apply(state)
        for pin, wire in enumerate(wires):
            if wrong >> pin & 1:
                state[wire] = state[wire] ^ seen

    pins = ",".join(circuit.wires[wire] for wire in wires)
    name = f"{gate_name(circuit, index)} cell {pins}={pattern_text(pattern, len(wires))}"
    if flips is not None:
        right = {wire: pattern >> pin & 1 for pin, wire in enumerate(wires)}
        gate.apply(right)
        name += " gives " + "".join(str((right[w] ^ flips >> p) & 1) for p, w in enumerate(wires))
    return Fault(name, index, index + 1, effect, wires)


def missing_gate(circuit: Circuit, index: int) -> Fault:
    name = f"{gate_name(circuit, index)} missing"
    return Fault(name, index, index + 1, skip, circuit.gates[index].wires)


def missing_run(circuit: Circuit, start: int, stop: int) -> Fault:
    name = f"run {gate_name(circuit, start)} to {gate_name(circuit, stop - 1)} missing"
    return Fault(name, start, stop, skip)


def controls_of(gate: Gate) -> tuple[int, ...]:
    """The wires that only enable a gate. A Peres gate has its first pin; a table has none."""
    if isinstance(gate, Toffoli | Fredkin):
        return gate.controls
    return (gate.control,) if isinstance(gate, Peres) else ()


def missing_control(circuit: Circuit, index: int, wire: int) -> Fault:
    gate = circuit.gates[index]

    def effect(state: State) -> None:
        for part in (gate,) if isinstance(gate, Toffoli | Fredkin) else gate.toffolis():
            others = tuple(control for control in part.controls if control != wire)
            replace(part, controls=others, negative=part.negative - {wire}).apply(state)

    name = f"{gate_name(circuit, index)} missing control {circuit.wires[wire]}"
    return Fault(name, index, index + 1, effect, (wire,))


def extra_control(circuit: Circuit, index: int, wire: int) -> Fault:
    gate = circuit.gates[index]

    def effect(state: State) -> None:
        after = {pin: state[pin] for pin in gate.wires}
        gate.apply(after)
        for pin, value in after.items():
            state[pin] = state[pin] ^ (state[wire] & (state[pin] ^ value))

    name = f"{gate_name(circuit, index)} extra control {circuit.wires[wire]}"
    return Fault(name, index, index + 1, effect, (wire,))


def bridge(circuit: Circuit, position: int, a: int, b: int, wired_or: bool) -> Fault:
    def effect(state: State) -> None:
        state[a] = state[b] = state[a] | state[b] if wired_or else state[a] & state[b]

    inside = position < len(circuit.gates)
    site = f"before {gate_name(circuit, position)}" if inside else "outputs"
    kind = "OR" if wired_or else "AND"
    name = f"{site} {circuit.wires[a]},{circuit.wires[b]} {kind}-bridge"
    return Fault(name, position, position, effect, (a, b))
