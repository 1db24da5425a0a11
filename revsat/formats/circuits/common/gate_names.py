"""What the name of a gate means in OpenQASM and in Qiskit, when nothing defines it.

A name may begin with its controls: `ccz`, `c3x`, or `mcx` for any number. In an ending such as
`_o5`, bit i of the number is the active value of control i.
"""

import re
from functools import lru_cache

from revsat.circuit import Fredkin, QuantumGate, Toffoli
from revsat.circuit.gates import POSITIVE
from revsat.errors import InputError, counted
from revsat.formats.circuits.common.refusals import check_operands
from revsat.formats.files.source import brief

_CONTROLLED = re.compile(r"(mc|c[0-9]{1,6}|c*)([a-bd-z]\w*?)(?:_o([0-9]{1,4000}))?")

# Older names, and those of Braket and of Quantinuum's library.
_SAME_AS = {
    "not": "x",
    "x_gray": "x",
    "phase": "p",
    "phaseshift": "p",
    "u1": "p",
    "u3": "u",
    "global_phase": "gphase",
    "sqrtx": "sx",
    "v": "sx",
    "vi": "sxdg",
    "si": "sdg",
    "ti": "tdg",
    "prx": "r",
    "u1q": "r",
    "rcccx": "rc3x",
}
_UNCONTROLLED = {"xx": "rxx", "yy": "ryy", "zz": "rzz"}


@lru_cache(maxsize=1024)
def built_in(
    name: str, pins: int, angles: tuple[float, ...] = ()
) -> Toffoli | Fredkin | QuantumGate:
    """The gate on wires 0, 1, ... that a name stands for."""
    prefix, base, state = _parts(name)
    if base in ("x", "swap"):
        _check_angles(name, angles, 0)
        controls, negative = _controls(name, prefix, state, pins, 1 if base == "x" else 2)
        if base == "x":
            return Toffoli(controls, pins - 1, negative)
        return Fredkin(controls, (pins - 2, pins - 1), negative)
    return _quantum(name, prefix, base, state, pins, angles)


def is_classical(name: str) -> bool:
    return _parts(name)[1] in ("x", "swap")


def _parts(name: str) -> tuple[str, str, str | None]:
    """The prefix of controls, the gate that they control, and the digits of their values."""
    match = _CONTROLLED.fullmatch(_UNCONTROLLED.get(name.lower(), name.lower()))
    prefix, base, state = match.groups() if match else ("", name, None)
    return prefix, _SAME_AS.get(base, base), state


def _quantum(
    name: str, prefix: str, base: str, state: str | None, pins: int, angles: tuple[float, ...]
) -> QuantumGate:
    from revsat.quantum.standard import ANGLED, FIXED

    given = angles
    if (prefix, base, len(angles)) == ("c", "u", 4):
        base = "u4"
    elif name == "ZZ" and not angles:  # Quantinuum's
        angles = (1.5707963267948966,)
    elif base == "u4" or (base == "gphase" and prefix) or not (base in FIXED or base in ANGLED):
        raise InputError(
            f"unknown gate {brief(name)}; it is not a standard gate, and nothing above defines it"
        )
    _check_angles(name, angles, ANGLED[base][0] if base in ANGLED else 0)
    matrix = ANGLED[base][1](*angles) if base in ANGLED else FIXED[base]
    controls, negative = _controls(name, prefix, state, pins, len(matrix).bit_length() - 1)
    return QuantumGate(name, matrix, tuple(range(len(controls), pins)), controls, negative, given)


def _check_angles(name: str, angles: tuple[float, ...], needed: int) -> None:
    if len(angles) != needed:
        count = f"{counted(needed, 'parameter')}, not {len(angles)}" if needed else "no parameters"
        raise InputError(f"{brief(name)} takes {count}")


def _controls(
    name: str, prefix: str, state: str | None, pins: int, targets: int
) -> tuple[tuple[int, ...], frozenset[int]]:
    needed = 1 if prefix == "mc" else int(prefix[1:]) if prefix[1:].isdigit() else len(prefix)
    check_operands(name, pins, needed + targets, or_more=prefix == "mc")
    controls = tuple(range(pins - targets))
    if state is None:
        return controls, POSITIVE
    if (active := int(state)) >> len(controls):
        raise InputError(f"the number in {brief(name)} is too large for its controls")
    return controls, frozenset(control for control in controls if not active >> control & 1)
