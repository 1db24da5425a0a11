"""Checks of the arguments that several functions share, and the default of `jobs`."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path, PurePosixPath

from revsat import limits
from revsat.errors import InputError, counted, warn

CERTIFYING = 60  # seconds at least, as a checkable proof takes longer than the search for it
_SUBCIRCUIT = "the wires of a sub-circuit (--max-wires)"
_MOST_JOBS = 1024
_FAR_TOO_MANY = 4  # jobs for each core, past which the cap is worth a warning
_MEMBERSHIPS, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


@dataclass(frozen=True)
class Search:
    """How a set is sought. `Plan` says what it is to test."""

    method: str = "auto"
    time_limit: float = 10.0
    seed: int = 0
    cores: int = 1
    max_wires: int = 8
    max_vectors: int | None = None

    @property
    def features(self) -> list[str]:
        """For the table of what cannot be combined."""
        return ["--max-vectors"] * bool(self.max_vectors)

    @classmethod
    def of(
        cls,
        method: str,
        time_limit: object,
        seed: object,
        jobs: object,
        max_wires: object,
        max_vectors: object = None,
    ) -> "Search":
        from revsat.portfolio.methods import METHODS

        if method not in METHODS:
            raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
        wires = _up_to(limits.SUBCIRCUIT_WIRES, max_wires, _SUBCIRCUIT)
        return cls(
            method, seconds(time_limit), whole_seed(seed), cores(jobs), wires, budget(max_vectors)
        )


def seconds(time_limit: object) -> float:
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return float(time_limit)


def whole_seed(seed: object) -> int:
    if not isinstance(seed, Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    return int(seed) % (1 << 64)


def confidence(chance: object) -> float:
    if not isinstance(chance, Real) or not 0 < float(chance) < 1:
        raise InputError(f"the confidence must be above 0 and below 1, as 0.99 is, not {chance!r}")
    return float(chance)


def noise(share: object) -> float:
    if not isinstance(share, Real) or not 0 <= float(share) <= limits.NOISE:
        raise InputError(
            f"the noise must be a share of the shots from 0 to {limits.NOISE}, not {share!r}"
        )
    return float(share)


def budget(max_vectors: object) -> int | None:
    return None if max_vectors is None else _up_to(limits.VECTORS, max_vectors, "--max-vectors")


def job_count(jobs: object) -> int:
    return _up_to(_MOST_JOBS, jobs, "jobs")


def _up_to(most: int, value: object, name: str) -> int:
    if not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}")
    return int(value)


def is_folder(name: str) -> bool:
    return name != "-" and os.path.isdir(name)  # noqa: PTH112 - Path raises on an overlong name


def is_pattern(name: str) -> bool:
    """Whether it is one such as `*.real` that the shell left alone, as those of Windows do."""
    return ("*" in name or "?" in name) and not os.path.lexists(name)


def is_many(name: str) -> bool:
    """Whether the name stands for any number of files."""
    return is_folder(name) or is_pattern(name)


def cores(jobs: object) -> int:
    """`jobs`, capped at the cores that this process may use. None stands for all of those."""
    usable = usable_cores()
    asked = usable if jobs is None else job_count(jobs)
    if asked > _FAR_TOO_MANY * usable:
        warn(f"{asked:,} jobs are capped at the {counted(usable, 'core')} that revsat may use")
    return min(asked, usable)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    present = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([present, *_quotas()])


def _quotas() -> Iterator[int]:
    """The cores, rounded up, that this process's cgroups allow, and those above them."""
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIPS.read_text("utf-8", "surrogateescape").splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers:  # version 2
                root, files = _CGROUPS, ["cpu.max"]
            elif "cpu" in controllers.split(","):
                root, files = _CGROUPS / "cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
            else:
                continue
            group = PurePosixPath(path.lstrip("/"))
            for folder in group, *group.parents:  # a container may see its group as the root
                yield from _quota([root / folder / file for file in files])


def _quota(files: list[Path]) -> Iterator[int]:
    """Nothing where there is no quota, which is written as `max` or -1."""
    with suppress(OSError, ValueError):
        quota, period = map(int, " ".join(file.read_text() for file in files).split())
        if quota > 0 and period > 0:
            yield math.ceil(quota / period)
