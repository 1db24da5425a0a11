"""Definitions whose name promises one classical gate.

Qiskit defines its wide gates through quantum ones, under names such as `mcx`, `mcx_gray`, `mcx_7`,
`c3swap_o5` and `mcx_o2_139952462451792_o2`, where a bare number only tells definitions apart. Such
a definition is read as one gate, because expanding it would add fault sites. But the body decides:
it is compared with the name, phases included, for it may be called inside a superposition.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

from revsat import limits
from revsat.circuit import Fredkin, Gate, QuantumGate, Toffoli, WrittenGate
from revsat.circuit.vectors import every_assignment
from revsat.errors import InputError, warn
from revsat.formats.circuits.common.definitions import Body
from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.common.marks import Mark
from revsat.formats.files.source import brief
from revsat.quantum.matrices import ROUNDING, TooWide

_NAME = re.compile(
    r"(?P<gate>(?P<controls>mc|c[0-9]{1,6}|c*)(?P<kind>x|swap)(?:(?<=mcx)_gray)?"
    r"(?:_o(?P<state>[0-9]{1,4000}))?)(?P<copy>_[0-9]+(?:_o(?P=state))?)?"
)
_COMPARED_GATES = 20_000
_COMPARED_WIRES = 16  # on every pattern
_SIMULATED = 25_000_000  # gates times patterns of a quantum body; past that, a sample is tried
_SAMPLED_WIRES = 100


def defined(name: str, pins: int, quantum_size: int, make: Callable[[], Body], file: str) -> Body:
    """What a definition stands for. `make` gives its body.

    If the body itself names a quantum gate, `quantum_size` is about how many gates it would expand
    to, so that a huge one need not be made. Otherwise it is 0.
    """
    if not (match := _NAME.fullmatch(name)):
        return make()
    try:
        gate = cast("Gate", built_in(match["gate"], pins))
    except InputError:
        return make()
    # Qiskit also numbers a user's own gate if it is called, say, `cx`: that promises nothing.
    is_wide = match["controls"] == "mc" or (match["kind"] == "swap" and pins > 3)
    is_promised = is_wide or not match["copy"]
    if not is_promised or pins <= limits.TABLE_PINS or quantum_size <= _COMPARED_GATES:
        body = make()
        body.misnomer = brief(name) if is_promised and quantum_size else ""
        try:
            return as_one_gate(body, gate) or body
        except TooWide:
            if not is_promised:
                return body
    warn(f"{file}: the body of {brief(name)} is too wide to check, so its name was trusted")
    return Body.of(pins, gate)


def as_one_gate(body: Body, gate: Gate) -> Body | None:
    """The gate, with any global phase, if the body is known to do just that.

    It raises TooWide if a quantum body can neither be confirmed nor, by a sample, refuted.
    """
    if body.size > _COMPARED_GATES or any(isinstance(step, Mark) for step in body.gates):
        return None
    if not any(isinstance(step, QuantumGate) for step in body.gates):
        same = _computes(cast("Sequence[Gate]", body.gates), gate)
        return Body.of(body.width, gate) if same else None
    if body.width > _SAMPLED_WIRES:
        raise TooWide
    from revsat.quantum.comparison import common_phase

    is_small = body.width <= _COMPARED_WIRES and body.size << body.width <= _SIMULATED
    phase = common_phase(cast("Sequence[WrittenGate]", body.gates), gate, sampled=not is_small)
    if phase is None:
        return None
    if not is_small:
        raise TooWide
    turn = [QuantumGate("gphase", ((phase,),), ())] if abs(phase - 1) > ROUNDING else []
    return Body.of(body.width, gate, *turn)


def _computes(gates: Sequence[Gate], gate: Gate) -> bool:
    width = len(gate.wires)
    if width > _COMPARED_WIRES:
        return _is_conjugated(gates, gate) or _is_three_flips(gates, gate)
    ours, theirs = every_assignment(width), every_assignment(width)
    for step in gates:
        step.apply(ours)
    gate.apply(theirs)
    mask = (1 << (1 << width)) - 1
    return all(not (a ^ b) & mask for a, b in zip(ours, theirs, strict=True))


def _is_conjugated(gates: Sequence[Gate], gate: Gate) -> bool:
    """Whether the cascade is this gate with its open controls spelled as a NOT on either side."""
    flipped: set[int] = set()
    rest = []
    for step in gates:
        if isinstance(step, Toffoli) and not step.controls:
            flipped ^= {step.target}
        elif isinstance(step, Toffoli | Fredkin) and flipped <= set(step.controls):
            rest.append(replace(step, negative=step.negative ^ flipped))
        else:
            return False
    return not flipped and rest == [gate]


def _is_three_flips(gates: Sequence[Gate], gate: Gate) -> bool:
    """Whether the cascade is one of the two usual spellings of this Fredkin gate."""
    if not isinstance(gate, Fredkin):
        return False
    a, b = gate.targets
    there, back = (Toffoli((*gate.controls, c), t, gate.negative) for c, t in ((a, b), (b, a)))
    return tuple(gates) in (gate.toffolis(), (there, back, there))
