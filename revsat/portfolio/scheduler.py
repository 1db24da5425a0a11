"""Shares cores among engines, a slice at a time.

The next slice goes to the engine that has had least of its share, and progress halves what an
engine has been charged. On one core the charge is in slices and not in seconds, so that the order
of events never depends on the clock.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from revsat.engines.findings import Findings
from revsat.portfolio.parts import Part
from revsat.portfolio.referee import Referee
from revsat.portfolio.tuning import HEAD_START, SLICE
from revsat.threads import started


@dataclass(eq=False)
class Job:
    """An engine at work on a part."""

    name: str
    share: float
    part: Part
    findings: Findings
    charge: float = 0.0
    busy: bool = False
    begun: bool = False


def schedule(jobs: list[Job], cores: int, referee: Referee, warn: Callable[[str], None]) -> None:
    """Returns when no engine is left that matters. A slice under way is not waited for."""
    turn = threading.Condition()

    def claim() -> Job | None:
        with turn:
            while wanted := {job: now for job in jobs if (now := referee.urgency(job.part))}:
                if idle := [job for job in wanted if not job.busy]:
                    job = min(idle, key=lambda job: (job.charge + SLICE) / job.share / wanted[job])
                    job.busy = True
                    return job
                turn.wait()
            return None

    def work() -> None:
        while job := claim():
            start = time.perf_counter()
            progress = _advance(job, referee, warn)
            if ended := progress is None or not referee.urgency(job.part):
                job.findings.close()
            with turn:
                if ended:
                    jobs.remove(job)
                timed = cores > 1 and job.begun  # a first slice mostly loads code
                job.charge += time.perf_counter() - start if timed else SLICE
                job.charge /= 2 if progress else 1
                job.busy, job.begun = False, True
                turn.notify_all()

    if any(referee.urgency(job.part) for job in jobs):
        jobs[0].charge -= HEAD_START
        for _ in range(min(cores, len(jobs))):
            started(work)
    with turn:
        turn.wait_for(lambda: not any(referee.urgency(job.part) for job in jobs))
        idle = [job for job in jobs if not job.busy]
    for job in idle:
        job.findings.close()


def _advance(job: Job, referee: Referee, warn: Callable[[str], None]) -> bool | None:
    """Whether one more slice made progress, or None if the engine has ended."""
    try:
        finding = next(job.findings)
        return finding is not None and referee.consider(job.part, finding)
    except StopIteration:
        return None
    except Exception as error:
        warn(f"the {job.name} engine stopped ({str(error) or type(error).__name__}); others go on")
        return None
