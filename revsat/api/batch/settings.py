"""What every file of a batch is asked: checked once, and spelled out for the record."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from revsat import __version__
from revsat.api import arguments, declarations
from revsat.errors import InputError
from revsat.faults.fault import Model
from revsat.faults.models.by_name import QUANTUM, Models, resolved
from revsat.formats.circuits.loading import READERS
from revsat.portfolio.methods import METHODS


@dataclass(frozen=True)
class Settings:
    """`runs` has the keywords of `minimize` for each result of a file.

    It is by the model's name with `each_model`, and has the one key None otherwise.
    """

    runs: dict[str | None, dict[str, Any]]
    format: str | None

    @classmethod
    def of(
        cls,
        model: Models = "stuck-at",
        *,
        each_model: bool = False,
        method: str = "auto",
        time_limit: float = 10,
        seed: int = 0,
        hold_constants: bool = False,
        ignore_garbage: bool = False,
        constant: declarations.Constant = None,
        garbage: declarations.Garbage = None,
        confidence: float = 0.99,
        locate: bool = False,
        max_wires: int = 8,
        format: str | None = None,
    ) -> "Settings":
        models, confidence = resolved(model), arguments.confidence(confidence)
        if method not in METHODS:
            raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
        if format is not None and format.lower().removeprefix(".") not in READERS:
            raise InputError(f"cannot read format {format!r}; choose from {', '.join(READERS)}")
        always = {
            "method": method,
            "time_limit": arguments.seconds(time_limit),
            "seed": arguments.whole_seed(seed),
            "hold_constants": bool(hold_constants),
            "ignore_garbage": bool(ignore_garbage),
            "max_wires": arguments.subcircuit_wires(max_wires),
        }
        # These stay out unless they are used, so that older journals have the same keys.
        optional = {
            "constant": declarations.constants(constant),
            "garbage": declarations.names(garbage),
            "locate": bool(locate),
        }
        shared = always | {name: value for name, value in optional.items() if value}

        def run(*chosen: str | Model) -> dict[str, Any]:
            chance = {"confidence": confidence} if QUANTUM in chosen else {}
            return {"model": chosen} | shared | chance

        if each_model:
            return cls({_name(each): run(each) for each in models}, format)
        return cls({None: run(*models)}, format)

    @property
    def each_model(self) -> bool:
        return None not in self.runs

    @property
    def models(self) -> list[str | Model]:
        return [model for run in self.runs.values() for model in run["model"]]

    def recorded(self) -> dict[str, str | float]:
        """What a table needs to be made again."""
        options = {name: value for run in self.runs.values() for name, value in run.items()}
        return {
            "models": " ".join(map(_name, self.models)),
            "flags": shlex.join(self._flags(options)),
            "time_limit": options["time_limit"],
            "seed": options["seed"],
            "version": __version__,
        }

    def _flags(self, options: dict[str, Any]) -> Iterator[str]:
        switches = options | {"each_model": self.each_model}
        for name in "each_model", "hold_constants", "ignore_garbage", "locate":
            if switches.get(name):
                yield "--" + name.replace("_", "-")
        for name, bit in options.get("constant", {}).items():
            yield f"--constant={name}={bit}"
        for name in options.get("garbage", ()):
            yield f"--garbage={name}"
        if "confidence" in options:
            yield f"--confidence={options['confidence']}"
        if self.format:
            yield f"--format={self.format}"
        yield f"--method={options['method']}"
        if options["method"] == "decompose":
            yield f"--max-wires={options['max_wires']}"


def _name(model: str | Model) -> str:
    return model.name if isinstance(model, Model) else model
