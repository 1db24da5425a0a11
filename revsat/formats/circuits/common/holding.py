"""Circuits that are classical only while their constants are held.

Every input counts at first, so holding constants never changes the gates of a circuit that is
classical without. Only if that fails are blocks cut on the patterns that the constants let through.
"""

import shlex
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from revsat.circuit import Circuit, declared
from revsat.circuit.declaring import Declared, Kind, naming
from revsat.errors import InputError, Note, kept_warnings, warn
from revsat.formats.circuits.common.definitions import Body, Call
from revsat.quantum.cutter import Held, NotClassical, Undecided

_Maker: TypeAlias = Callable[[Circuit, Held | None], Kind]

# A refusal must be quick, so the search for constants that would do is bounded.
_SEARCHED_GATES = 20_000
_SEARCHED_SECONDS = 2.0


def cut(make: _Maker[Kind], header: Circuit, body: Body, name: str, held: Declared | None) -> Kind:
    """What `make` gives for every input, or else for those that obey the constants."""
    try:
        return make(header, None)
    except (NotClassical, Undecided) as error:
        refusal = error
    with kept_warnings() as warnings:
        header = declared(replace(header, name=name), _by_name(header, held or {}), ())
    if held is not None and (wires := _fixed(header.constants)):
        try:
            circuit = make(header, header.constants)
        except (NotClassical, Undecided) as error:
            refusal = error
        else:
            for warning in warnings:
                warn(str(warning))
            shown = naming(header, wires)
            warn(f"{name}: it is read as it acts while {shown:.200} is held, and only so", Note)
            return circuit
    for call, line in zip(body.steps, body.step_lines, strict=True):
        is_misnamed = line == refusal.line and isinstance(call, Call) and call.body.misnomer
        if is_misnamed and isinstance(refusal, NotClassical):
            cause = f"the body of {is_misnamed} is not classical, whatever its name"
            raise InputError(f"{cause}: {refusal.cause}", line=line)
    advice = _advice(make, header, held, isinstance(refusal, Undecided), body.size)
    raise type(refusal)(refusal.cause + advice, line=refusal.line)


def _by_name(header: Circuit, held: Declared) -> dict[str, int]:
    """A number that is no wire's is passed over: it is a certificate's, whose verifier objects."""
    numbered: dict[str | int, str] = dict(enumerate(header.wires))
    return {
        name: bit for key, bit in held.items() if isinstance(name := numbered.get(key, key), str)
    }


def _fixed(constants: Held) -> list[int]:
    return [wire for wire, value in enumerate(constants) if value is not None]


def _advice(
    make: _Maker[Kind], header: Circuit, held: Declared | None, is_wide: bool, size: int
) -> str:
    def fits(zeros: set[int]) -> bool:
        try:
            make(header, tuple(0 if w in zeros else c for w, c in enumerate(header.constants)))
        except (NotClassical, Undecided):
            return False
        return True

    own = _fixed(header.constants) if held is None else []
    if is_wide or size > _SEARCHED_GATES:
        way = "give --hold-constants" if own else "declare them, as in --constant NAME=0"
        return f". If it is meant to run with ancillas that are constant, {way}"
    deadline = time.process_time() + _SEARCHED_SECONDS
    if own and fits(set()):
        shown = naming(header, own)
        return f". It is classical while {shown:.200} is constant: give --hold-constants"
    free = [wire for wire, value in enumerate(header.constants) if value is None]
    zeros, parts = set(free), [free] if len(free) > 1 and fits(set(free)) else []
    while parts and time.process_time() < deadline:  # ancillas tend to come last, and are kept
        part = parts.pop()
        if part is not free and len(part) < len(zeros) and fits(zeros.difference(part)):
            zeros.difference_update(part)
        elif len(part) > 1:
            parts += part[len(part) // 2 :], part[: len(part) // 2]
    if parts or len(zeros) == len(free):
        return ""
    shown = naming(header, zeros)
    option = f"--constant {shlex.quote(shown + '=0')}"
    return f". It is classical while {shown} is 0: if that is so, give {option}"
