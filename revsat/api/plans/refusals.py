"""The one table of what cannot be combined.

A feature is an option by the name that a user types, a command, or something in a file. What a
fault model cannot serve is in its own record.
"""

from typing import NamedTuple

from revsat.errors import InputError
from revsat.faults.models.by_name import refuse
from revsat.plan import Plan

CERTIFICATE, DICTIONARY, PLOT = "--certificate", "--dictionary", "--plot"
TESTBENCH, HIDDEN_OUTPUTS = "a testbench", "X in a response"
MEASURED = "a measured circuit"


class _Refusal(NamedTuple):
    """The `feature` cannot be combined with any of the `others`."""

    feature: str
    others: tuple[str, ...]
    reason: str


_REFUSALS = (
    _Refusal(
        MEASURED,
        ("--ignore-garbage", "--garbage", HIDDEN_OUTPUTS),
        "whose test must see every qubit and the phase; observe all outputs",
    ),
    _Refusal(
        MEASURED,
        ("--locate", DICTIONARY, CERTIFICATE, TESTBENCH, "diagnose", "inject", "cnf"),
        "whose faults show only by chance; leave it out",
    ),
    _Refusal(
        "--assume",
        (CERTIFICATE,),
        "as the verifier reads no expressions; leave out one of the two",
    ),
    _Refusal(
        "--assume",
        ("--locate",),
        "as faults are told apart by any vector; leave out one of the two",
    ),
    _Refusal(
        "--noise",
        (CERTIFICATE, TESTBENCH),
        "as it has no place for the wrong shots that are allowed; leave out one of the two",
    ),
    _Refusal(
        "--noise",
        ("--locate",),
        "which tells a faulty device from a good one, but not one fault from another; "
        "leave out one of the two",
    ),
    _Refusal(
        "--max-vectors",
        ("--locate", "--extend", CERTIFICATE),
        "which asks for the most faults, and not for a complete set; leave out one of the two",
    ),
    _Refusal(
        "--extend",
        ("--locate", CERTIFICATE),
        "whose bound is only on the vectors to add for detection; leave out one of the two",
    ),
    _Refusal(
        HIDDEN_OUTPUTS,
        ("--locate", DICTIONARY),
        "as every row must show the same outputs; declare the hidden ones with --garbage, or give "
        "the vectors without responses",
    ),
)


def admit(plan: Plan, *features: str) -> None:
    """Refuses the plan if it cannot be served together with these features."""
    present = [*plan.used, *features]
    for feature in present:
        if feature != "--ignore-garbage":  # which is harmless if the circuit has none
            refuse(plan.chosen, feature)
    for feature, others, reason in _REFUSALS:
        for other in others if feature in present else ():
            if other in present:
                raise InputError(f"{other} cannot serve {feature}, {reason}")
