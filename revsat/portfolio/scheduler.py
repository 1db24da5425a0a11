"""Shares cores among engines, a slice at a time.

Work comes in *streams*. A stream is a series of stages, each a list of jobs, and its next stage is
asked for when no job of the last one matters any more. Streams run side by side.

The next slice goes to the job that has had least of its share, and progress halves what a job has
been charged. On one core the charge is in slices and not in seconds, so that the order of events
never depends on the clock.
"""

import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from revsat.portfolio.report import log
from revsat.portfolio.tuning import GIL_TURN, HEAD_START, SLICE
from revsat.threads import now, started


@dataclass(eq=False)
class Job:
    """Each of its `slices` says whether it made progress. It matters while `urgency` is not 0."""

    name: str
    share: float
    slices: Generator[bool, None, None]
    urgency: Callable[[], float]
    charge: float = 0.0
    busy: bool = False
    begun: bool = False


Stream: TypeAlias = Iterator[list[Job]]


@dataclass(eq=False)
class _Stage:
    stream: Stream
    jobs: list[Job] = field(default_factory=list)
    served: float = 0.0  # where its jobs had got to, so that the next ones do not jump the queue
    busy: bool = False


def schedule(
    streams: list[Stream], cores: int, over: Callable[[], bool], warn: Callable[[str], None]
) -> None:
    """Returns when it is `over`, or the streams have ended. A slice under way is not waited for."""
    scheduler = _Scheduler(streams, cores > 1, over, warn)
    with _quick_turns():
        threads = [started(scheduler.work) for _ in range(cores)]
        for thread in threads:
            thread.add_done_callback(lambda _: scheduler.ended.set())
        scheduler.ended.wait()
    scheduler.close()
    for thread in threads:
        if thread.done():
            thread.result()


@contextmanager
def _quick_turns() -> Iterator[None]:
    """After each short call of SAT or of a kernel, a thread waits so long for the GIL."""
    usual = sys.getswitchinterval()
    if usual > GIL_TURN * 1.1:  # else a run in another thread has set it, and will set it back
        sys.setswitchinterval(GIL_TURN)
    try:
        yield
    finally:
        if usual > GIL_TURN * 1.1:
            sys.setswitchinterval(usual)


class _Scheduler:
    def __init__(
        self,
        streams: list[Stream],
        timed: bool,
        over: Callable[[], bool],
        warn: Callable[[str], None],
    ) -> None:
        self._stages = [_Stage(stream) for stream in streams]
        self._timed, self._over, self._warn = timed, over, warn
        self._turn, self.ended = threading.Condition(), threading.Event()

    def work(self) -> None:
        while claim := self._claim():
            stage, job = claim
            if job:
                self._serve(stage, job)
            else:
                self._advance(stage)

    def _claim(self) -> tuple[_Stage, Job | None] | None:
        """A job for a slice, or a stage that has run out of them."""
        with self._turn:
            while self._stages and not self._over():
                idle = {}
                for stage in (stage for stage in self._stages if not stage.busy):
                    wanted = {job: urgency for job in stage.jobs if (urgency := job.urgency())}
                    if not wanted:
                        stage.busy = True
                        return stage, None
                    for job, urgency in wanted.items():
                        if not job.busy:
                            idle[stage, job] = (job.charge + SLICE) / job.share / urgency
                if idle:
                    stage, job = min(idle, key=idle.__getitem__)
                    job.busy = True
                    return stage, job
                self._turn.wait()
            return None

    def _advance(self, stage: _Stage) -> None:
        with self._turn:
            idle, stage.jobs = [job for job in stage.jobs if not job.busy], []
        for job in idle:
            job.slices.close()
        jobs = next(stage.stream, None)
        with self._turn:
            for job in jobs or ():
                job.charge = stage.served * job.share
            if jobs and len(jobs) > 1:
                jobs[0].charge -= HEAD_START
            stage.jobs, stage.busy = jobs or [], False
            if jobs is None and stage in self._stages:
                self._stages.remove(stage)
            self._turn.notify_all()

    def _serve(self, stage: _Stage, job: Job) -> None:
        start = now()
        try:
            progress = next(job.slices, None)
        except Exception as error:
            cause, progress = str(error) or type(error).__name__, None
            log.info("the %s engine stopped", job.name, exc_info=True)
            self._warn(f"the {job.name} engine stopped ({cause}); others go on")
        with self._turn:
            timed = self._timed and job.begun  # a first slice mostly loads code
            job.charge += now() - start if timed else SLICE
            job.charge /= 2 if progress else 1
            job.busy, job.begun = False, True
            stage.served = max(0, job.charge / job.share)
            if ended := progress is None or job not in stage.jobs or not self._stages:
                stage.jobs = [other for other in stage.jobs if other is not job]
            self._turn.notify_all()
        if ended:
            job.slices.close()

    def close(self) -> None:
        with self._turn:
            idle = [job for stage in self._stages for job in stage.jobs if not job.busy]
            self._stages = []
            self._turn.notify_all()
        for job in idle:
            job.slices.close()
