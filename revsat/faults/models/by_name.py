"""The fault models by name."""

from collections.abc import Iterable
from typing import TypeAlias

from revsat.errors import InputError
from revsat.faults.fault import Model
from revsat.faults.models.fault_list import FaultList, UserList
from revsat.faults.models.local import Cell, ExtraControl, MissingControl, MissingGate, StuckAt
from revsat.faults.models.pairs import Bridging, MissingRun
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
        raise InputError(f"no fault model was given; choose from {', '.join(BUILT_IN)}")
    return tuple(dict.fromkeys(_resolved(model) for model in given))


def _resolved(model: str | Model) -> str | Model:
    if isinstance(model, Model):
        if model.name in BUILT_IN or model.name in ALIASES:
            raise InputError(f"'{model.name}' names a built-in model; give yours another name")
        return model
    name = str(model).lower()
    name = ALIASES.get(name, name)
    if name not in BUILT_IN:
        raise InputError(f"unknown fault model {model!r}; choose from {', '.join(BUILT_IN)}")
    return name


def fault_list(model: str | Model, signals: Signals, masked: bool) -> FaultList:
    if isinstance(model, Model):
        return UserList(signals, masked, model)
    return BUILT_IN[model](signals, masked)
