"""What the name of a gate means in OpenQASM and in Qiskit.

Qiskit defines its wide gates through quantum ones, under names such as `mcx`, `mcx_gray`, `mcx_7`,
`c3swap_o5` and `mcx_o2_139952462451792_o2`. In `_o5`, bit i of the number is the active value of
control i; a bare number only tells definitions apart. Each such gate is read as one gate, because
expanding it would add fault sites.
"""

import re
from functools import lru_cache

from revsat.circuit import Fredkin, Toffoli
from revsat.errors import InputError
from revsat.formats.circuits.common.definitions import POSITIVE, Block
from revsat.formats.circuits.common.refusals import NotClassical, check_operands, not_classical
from revsat.formats.files.source import brief

_NAME = re.compile(
    r"(?P<controls>mc|c[0-9]{1,6}|c*)(?P<kind>x|swap)(?:(?<=mcx)_gray)?"
    r"(?:_o(?P<state>[0-9]{1,4000}))?(?P<copy>_[0-9]+(?:_o(?P=state))?)?"
)
_QUANTUM = re.compile(
    r"(mc|c[0-9]+|c*)(h|y|z|[st](dg)?|sx(dg)?|sqrtx|p|phase|u[0-3]?|r[xyz]{0,2}|iswap|ecr|gphase)"
    r"|r(cc|c3|ccc)x|unitary|xx_(plus|minus)_yy"
)


@lru_cache(maxsize=256)
def built_in(name: str, pins: int) -> Toffoli | Fredkin:
    """The gate on wires 0, 1, ... that a name stands for when nothing defines it."""
    match = _NAME.fullmatch(name.lower())
    if match and not match["copy"]:
        return _named(match, pins)
    if _QUANTUM.fullmatch(name.lower()):
        raise not_classical(name)
    raise InputError(
        f"unknown gate {brief(name)}; the gates are x, cx, ccx, c3x, c4x, mcx, swap, cswap, id, "
        "and those defined above"
    )


def defined(name: str, pins: int, body: Block | InputError) -> Block | InputError:
    """What a definition stands for: the one gate that its name promises, or else its body.

    A classical body is compared with the name, and wins if they differ. A quantum body cannot be
    compared, so only the names that Qiskit and the standard libraries define that way are trusted.
    """
    if not (match := _NAME.fullmatch(name)):
        return body
    try:
        gate = _named(match, pins)
    except InputError:
        return body
    if isinstance(body, Block):
        return Block.of(gate, pins) if body.computes(gate) else body
    # Qiskit also numbers a user's own gate if it is called, say, `cx`: that promises nothing.
    is_wide = match["controls"] == "mc" or (match["kind"] == "swap" and pins > 3)
    if isinstance(body, NotClassical) and (is_wide or not match["copy"]):
        return Block.of(gate, pins)
    return body


def _named(match: re.Match[str], pins: int) -> Toffoli | Fredkin:
    targets, prefix = 1 if match["kind"] == "x" else 2, match["controls"]
    needed = 1 if prefix == "mc" else int(prefix[1:]) if prefix[1:].isdigit() else len(prefix)
    check_operands(match[0], pins, needed + targets, or_more=prefix == "mc")
    controls, negative = tuple(range(pins - targets)), POSITIVE
    if match["state"]:
        state = int(match["state"])
        if state >> len(controls):
            raise InputError(f"the number in {brief(match[0])} is too large for its controls")
        negative = frozenset(control for control in controls if not state >> control & 1)
    if targets == 1:
        return Toffoli(controls, pins - 1, negative)
    return Fredkin(controls, (pins - 2, pins - 1), negative)
