"""Checks of the arguments that several functions share."""

import os
from numbers import Integral, Real

from revsat.errors import InputError

_MOST_JOBS = 1024


def seconds(time_limit: object) -> float:
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return float(time_limit)


def whole_seed(seed: object) -> int:
    if not isinstance(seed, Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    return int(seed) % (1 << 64)


def cores(jobs: object) -> int:
    """None stands for all that this process may use."""
    if jobs is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if not isinstance(jobs, Integral) or not 1 <= int(jobs) <= _MOST_JOBS:
        raise InputError(f"jobs must be a whole number from 1 to {_MOST_JOBS:,}, not {jobs!r}")
    return int(jobs)
