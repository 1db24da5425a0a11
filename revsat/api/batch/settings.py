"""What every file of a batch is asked: checked once, and spelled out for the record."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace

from revsat import __version__
from revsat.api.plans.arguments import Search
from revsat.errors import InputError
from revsat.formats.circuits.loading import READERS
from revsat.plan import Plan


@dataclass(frozen=True)
class Settings:
    plan: Plan
    search: Search
    each_model: bool = False
    format: str | None = None

    def __post_init__(self) -> None:
        if (name := self.format) is not None and name.lower().removeprefix(".") not in READERS:
            raise InputError(f"cannot read format {name!r}; choose from {', '.join(READERS)}")

    @property
    def runs(self) -> dict[str | None, Plan]:
        """The plan for each result of a file: by model with `each_model`, and else under None."""
        plan = self.plan
        if not self.each_model:
            return {None: plan}
        return {
            n: replace(plan, chosen=(m,)) for n, m in zip(plan.models, plan.chosen, strict=True)
        }

    def recorded(self) -> dict[str, str | float]:
        """What a table needs to be made again."""
        return {
            "models": " ".join(self.plan.models),
            "flags": shlex.join(self._flags()),
            "time_limit": self.search.time_limit,
            "seed": self.search.seed,
            "version": __version__,
        }

    def _flags(self) -> Iterator[str]:
        yield from ["--each-model"] * self.each_model
        yield from map("=".join, self.plan.words())
        if self.format:
            yield f"--format={self.format}"
        yield f"--method={self.search.method}"
        if self.search.max_vectors:
            yield f"--max-vectors={self.search.max_vectors}"
        if self.search.method == "decompose":
            yield f"--max-wires={self.search.max_wires}"
