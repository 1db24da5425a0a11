"""The table of fault models. It loads without NumPy, for the help and for `info`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import comb
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from revsat.errors import InputError
from revsat.faults.fault import Model

if TYPE_CHECKING:
    from revsat.faults.models.fault_list import FaultList
    from revsat.logic.signals import Signals


class Counts(NamedTuple):
    """Of a circuit: `sizes` has the number of gates for each number of pins."""

    wires: int
    sizes: Mapping[int, int]
    controls: int
    written: int
    """The gates as the file writes them, before quantum gates are gathered into blocks."""

    @property
    def gates(self) -> int:
        return sum(self.sizes.values())

    @property
    def pins(self) -> int:
        return sum(size * count for size, count in self.sizes.items())


@dataclass(frozen=True)
class FaultModel:
    name: str
    help: str
    faults: str | Model
    """Its `FaultList` in this folder, as `module:class`; or a user's model."""
    count: Callable[[Counts], int] | None = field(default=None, compare=False)
    """With every output observed."""
    aliases: tuple[str, ...] = ()
    each_answer: str | None = None
    """The list to use when responses matter, if one of `faults` stands for several responses."""
    in_paper: bool = False
    """Whether the paper's bounds, constructions and decomposition serve it."""
    by_chance: bool = False
    """Whether its faults are of quantum gates as written, and so need shots and a confidence."""
    refuses: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The message for each use that it cannot serve."""

    def kind(self, each_answer: bool = False) -> "type[FaultList]":
        path = (each_answer and self.each_answer) or self.faults
        kind: type[FaultList] = resolve_name(f"{__package__}.{path}")
        return kind

    def listed(self, signals: "Signals", each_answer: bool) -> "FaultList":
        from revsat.faults.models.fault_list import UserList

        if isinstance(self.faults, Model):
            return UserList(signals, self.faults)
        return self.kind(each_answer)(signals)


QUANTUM = "missing-quantum-gate"

_TABLE = (
    FaultModel(
        "stuck-at",
        "A wire is stuck at 0 or 1, at a gate's pin or an output.",
        "local:StuckAt",
        lambda counts: 2 * (counts.wires + counts.pins),
        in_paper=True,
    ),
    FaultModel(
        "cell",
        "A gate answers one input pattern wrongly.",
        "local:Cell",
        lambda counts: sum(count << size for size, count in counts.sizes.items()),
        each_answer="local:CellAnswers",
        in_paper=True,
    ),
    FaultModel(
        "missing-gate",
        "A gate is absent.",
        "local:MissingGate",
        lambda counts: counts.gates,
        aliases=("smgf",),
    ),
    FaultModel(
        "missing-control",
        "A gate has lost one of its controls.",
        "local:MissingControl",
        lambda counts: counts.controls,
        aliases=("pmgf", "smcf"),
    ),
    FaultModel(
        "extra-control",
        "A gate has gained a control.",
        "extra_control:ExtraControl",
        lambda counts: counts.wires * counts.gates - counts.pins,
        aliases=("sacf",),
    ),
    FaultModel(
        "missing-run",
        "Consecutive gates are absent.",
        "pairs:MissingRun",
        lambda counts: comb(counts.gates + 1, 2),
        aliases=("mmgf",),
    ),
    FaultModel(
        "bridging",
        "Two wires are shorted, as an AND or as an OR.",
        "pairs:Bridging",
        lambda counts: (counts.gates + 1) * comb(counts.wires, 2) * 2,
    ),
    FaultModel(
        QUANTUM,
        "One quantum gate, as the file writes it, is absent.",
        "quantum:MissingQuantumGate",
        lambda counts: counts.written,
        by_chance=True,
        refuses={
            **dict.fromkeys(
                ("--ignore-garbage", "X in a response"),
                f"the model {QUANTUM} needs every output observed, so it serves neither "
                "--ignore-garbage, --garbage nor a response with X; observe all outputs",
            ),
            **{
                use: f"{use} cannot serve the model {QUANTUM}, whose faults show only by chance; "
                "use the model missing-gate"
                for use in ("--locate", "--dictionary", "diagnose", "inject", "a testbench")
            },
        },
    ),
)

MODELS = {model.name: model for model in _TABLE}
NAMES = tuple(MODELS)
BUILT_IN = tuple(name for name in MODELS if not MODELS[name].by_chance)
"""The models whose faults have an effect on bits."""
_SPELLINGS = MODELS | {alias: model for model in _TABLE for alias in model.aliases}

Models: TypeAlias = str | Model | Iterable[str | Model | FaultModel]


def records(models: Models) -> tuple[FaultModel, ...]:
    """Each model once, in the order given."""
    given = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    if not (found := tuple(dict.fromkeys(map(_record, given)))):
        raise InputError(f"no fault model was given; choose from {', '.join(NAMES)}")
    return found


def _record(model: object) -> FaultModel:
    if isinstance(model, FaultModel):
        return model
    if isinstance(model, Model):
        if model.name in _SPELLINGS:
            raise InputError(f"'{model.name}' names a built-in model; give yours another name")
        return FaultModel(model.name, "A model of the user's own.", model)
    if str(model).lower() not in _SPELLINGS:
        raise InputError(f"unknown fault model {model!r}; choose from {', '.join(NAMES)}")
    return _SPELLINGS[str(model).lower()]


def resolved(models: Models) -> tuple[str | Model, ...]:
    """As `records`, in the form that users give: built-in ones under their own names."""
    return tuple(r.faults if isinstance(r.faults, Model) else r.name for r in records(models))


def refuse(models: Models, use: str, file: str | None = None) -> None:
    """Raises if one of the models cannot serve this use."""
    for model in records(models):
        if use in model.refuses:
            raise InputError(model.refuses[use], file)
