"""A run explains itself in the log: a line for each stage and each gain, in fixed columns."""

import logging

from revsat.faults.targets import Targets
from revsat.portfolio.referee import Referee
from revsat.threads import now

log = logging.getLogger("revsat")

_COLUMNS = "%8s  %-26s %7s %7s %10s"


def step(begun: float, what: str) -> None:
    """A line of a job that has no set to improve, such as `check`."""
    log.info("%8.2f  %s", now() - begun, what)


class Report:
    def __init__(self, begun: float) -> None:
        self._begun, self._last = begun, (-1, -1, -1)

    def heading(self, problem: Targets) -> None:
        sizes = problem.count, len(problem.netlist), len(problem.inputs.free)
        log.info("%s: %d faults, %d signals, %d free inputs", problem.name, *sizes)
        log.info(_COLUMNS, "seconds", "[stage] or engine", "size", "bound", "undecided")

    def stage(self, name: str, referee: Referee) -> None:
        self._line(f"[{name}]", _figures(referee))

    def gain(self, engine: str, referee: Referee) -> None:
        if (figures := _figures(referee)) != self._last:
            self._line(engine, figures)

    def _line(self, what: str, figures: tuple[int, int, int]) -> None:
        self._last = figures
        log.info(_COLUMNS, f"{now() - self._begun:.2f}", what, *figures)


def _figures(referee: Referee) -> tuple[int, int, int]:
    return len(referee.best.vectors), referee.bound.size, len(referee.best.unresolved)
