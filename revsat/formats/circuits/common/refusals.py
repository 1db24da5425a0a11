"""The reasons for refusing a circuit that several formats share."""

from collections.abc import Sequence

from revsat import limits
from revsat.errors import InputError, counted
from revsat.formats.files.source import brief


def check_distinct(wires: Sequence[int]) -> None:
    if len(set(wires)) < len(wires):
        raise InputError("a wire is used twice in one gate; its pins must be on different wires")


def check_nesting(depth: int) -> None:
    if depth > limits.NESTING:
        raise InputError(f"definitions nest deeper than the limit of {limits.NESTING}")


def check_operands(name: str, given: int, needed: int, *, or_more: bool = False) -> None:
    if given < needed or (given > needed and not or_more):
        count = ("at least " if or_more else "") + counted(needed, "operand")
        raise InputError(f"{brief(name)} needs {count}, not {given}")


class UnknownGate(InputError):
    """A definition may hold such a gate, as long as nothing calls it."""


def recursive(name: str) -> InputError:
    return InputError(f"{brief(name)} is recursive: it calls itself, so it would never end")


def not_a_gate(name: str) -> InputError:
    return InputError(
        f"{brief(name)} is not a reversible gate, so the fault models do not apply; "
        "give only gates, measurements, resets, and `if` on what was measured"
    )
