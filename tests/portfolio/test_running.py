"""How a run shares its time, keeps its clock and talks to its workers."""

import pickle
from collections import Counter
from dataclasses import dataclass
from itertools import count

import pytest

import revsat
from revsat import threads
from revsat.portfolio.scheduler import Job, schedule
from revsat.processes import pickled


def turns_of(*jobs, total=120):
    """Each job is a name, a share, and what it says of a slice, given the slice's number."""
    turns, warnings = Counter(), []

    def slices(name, progress):
        for number in count():
            turns[name] += 1
            yield progress(number)

    stage = [Job(name, share, slices(name, said), lambda: 1) for name, share, said in jobs]
    schedule([iter([stage])], 1, lambda: turns.total() >= total, warnings.append)
    return turns, warnings


def never(_):
    return False


def test_slices_follow_the_shares():
    turns, _ = turns_of(("large", 3, never), ("small", 1, never))
    assert turns["large"] == pytest.approx(90, abs=3)


def test_progress_earns_more_slices():
    turns, _ = turns_of(("vain", 1, never), ("useful", 1, lambda number: number % 10 == 9))
    assert turns["useful"] > 2 * turns["vain"] > 0


def test_an_engine_that_fails_costs_a_warning_and_the_others_go_on():
    turns, warnings = turns_of(("faulty", 1, lambda number: 1 / (2 - number)), ("sound", 1, never))
    assert turns == {"faulty": 3, "sound": 117}
    assert warnings == ["the faulty engine stopped (division by zero); others go on"]


def test_the_clock_stands_still_while_kernels_compile(monkeypatch):
    seconds = [100.0]
    monkeypatch.setattr(threads, "time", type("Time", (), {"monotonic": lambda: seconds[0]}))
    clock, shown = threads._Clock(), []
    for change in 1, 1, -1, -1:
        clock.pause(change)
        seconds[0] += 5
        shown.append(clock())
    assert shown == [100, 100, 100, 105]


@dataclass
class Owner:
    part: object
    other: int = 0


class Meddler:
    """As another thread would, it caches something on its owner while that is being sent."""

    def __reduce__(self):
        vars(self.owner)["cached"] = 1
        return str, ("part",)


def test_a_task_can_be_sent_while_another_thread_caches_on_it():
    owner = Owner(Meddler())
    owner.part.owner = owner
    assert pickle.loads(pickled(print, owner))[1] == (Owner("part"),)


def test_idle_wires_cost_no_vector():
    circuit = revsat.Circuit([f"w{wire}" for wire in range(100_000)], [revsat.Toffoli((0,), 1)])
    result = revsat.minimize(circuit)
    assert len(result.vectors) == 3 and result.minimal
