"""The fault models by name."""

from collections.abc import Iterable
from typing import TypeAlias

from revsat.errors import InputError
from revsat.faults.fault import Model
from revsat.faults.models.extra_control import ExtraControl
from revsat.faults.models.fault_list import FaultList, UserList
from revsat.faults.models.local import Cell, MissingControl, MissingGate, StuckAt
from revsat.faults.models.pairs import Bridging, MissingRun
from revsat.faults.models.quantum import QUANTUM as QUANTUM
from revsat.faults.models.quantum import MissingQuantumGate
from revsat.logic.signals import Signals

Models: TypeAlias = str | Model | Iterable[str | Model]

BUILT_IN: dict[str, type[FaultList]] = {
    "stuck-at": StuckAt,
    "cell": Cell,
    "missing-gate": MissingGate,
    "missing-control": MissingControl,
    "extra-control": ExtraControl,
    "missing-run": MissingRun,
    "bridging": Bridging,
}
"""The models whose faults have an effect on bits."""

NAMES = (*BUILT_IN, QUANTUM)

# The literature's names: single, partial and multiple missing gate; missing and additional control.
ALIASES = {
    "smgf": "missing-gate",
    "pmgf": "missing-control",
    "smcf": "missing-control",
    "sacf": "extra-control",
    "mmgf": "missing-run",
}


def resolved(models: Models) -> tuple[str | Model, ...]:
    """Each model once, in the order given, with built-in ones under their own names."""
    given = (
        list(models) if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    )
    if not given:
        raise InputError(f"no fault model was given; choose from {', '.join(NAMES)}")
    return tuple(dict.fromkeys(_resolved(model) for model in given))


def _resolved(model: str | Model) -> str | Model:
    if isinstance(model, Model):
        if model.name in NAMES or model.name in ALIASES:
            raise InputError(f"'{model.name}' names a built-in model; give yours another name")
        return model
    name = str(model).lower()
    name = ALIASES.get(name, name)
    if name not in NAMES:
        raise InputError(f"unknown fault model {model!r}; choose from {', '.join(NAMES)}")
    return name


def refuse_quantum(models: Models, job: str) -> None:
    """For the jobs that need the one response that a faulty circuit gives."""
    if QUANTUM in resolved(models):
        raise InputError(
            f"{job} cannot serve the model {QUANTUM}, whose faults show only by chance; "
            "use the model missing-gate"
        )


def fault_list(model: str | Model, signals: Signals, masked: bool) -> FaultList:
    if isinstance(model, Model):
        return UserList(signals, masked, model)
    return (MissingQuantumGate if model == QUANTUM else BUILT_IN[model])(signals, masked)
