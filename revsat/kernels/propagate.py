"""Fault simulation with unobserved outputs: whether flipped signals reach an observed output.

The faulty circuits run on a row for each wire, in one of two arrangements:

- `by_fault` has one vector and a fault in each lane. A flip passes unchanged through a target, and
  through a gate that another control blocks, so all faults that flip a wire between two gates that
  are sensitive to it share a lane.
- `by_vector` has 64 vectors and one fault in each word, which suits few faults.
"""

from typing import Any, NamedTuple

import numpy as np

from revsat.kernels.simd import LANES, ONE, WORDS, ZERO, bit, compiled, load, store
from revsat.kernels.simulate import Logic, forwards
from revsat.logic.bits import Bits, Indices, Words

_UNSEEN, _SEEN, _UNASSIGNED = 0, 1, -1  # two lanes whose verdicts are known, and no lane yet


class Cone(NamedTuple):
    """The signals that the observed outputs depend on, numbered afresh."""

    faulty: Logic  # with a row for each wire
    reads: Indices  # the controls as literals of the whole netlist
    bases: Indices  # and likewise the bases
    lasts: Indices  # the last of these signals on each wire
    observed: Indices  # wires
    free: Indices  # wires


class Faults(NamedTuple):
    """The cubes and the `FaultEffects` of a task, as a kernel can take them."""

    starts: Indices
    literals: Indices
    cuts: Indices  # in the cone
    firsts: Indices  # where the flips of each fault begin
    wires: Indices
    guard_starts: Indices
    guards: Indices


class Space(NamedTuple):
    good: Words  # by signal
    state: Words  # by wire
    events: Indices  # rows of (cut, wire, word) that flip the lanes in `masks`
    masks: Words
    words: Indices  # the word of `good` that each word of `state` starts from
    values: Bits  # by signal, of one vector
    current: Indices  # the signal on each wire
    shared: Indices  # the lane of a flip of each wire
    lanes: Indices  # the lane of each fault
    verdicts: Words  # a bit for each lane that has been run


@compiled
def run(cone: Cone, space: Space, cut: int, first: int, stop: int) -> None:
    """From the cut to the outputs, with these events on the way."""
    for event in range(first, stop + 1):
        then = space.events[event, 0] if event < stop else len(cone.bases)
        forwards(cone.faulty, space.state, cut, then)
        if event < stop:
            space.state[space.events[event, 1], space.events[event, 2]] ^= space.masks[event]
        cut = then


@compiled
def note(space: Space, event: int, cut: int, wire: int, word: int, mask: Any) -> None:
    space.events[event, 0], space.events[event, 1], space.events[event, 2] = cut, wire, word
    space.masks[event] = mask


@compiled
def holds(values: Bits, starts: Indices, literals: Indices, index: int) -> bool:
    met = 1
    for at in range(starts[index], starts[index + 1]):
        met &= values[literals[at] >> 1] ^ literals[at]
        if not met:
            break
    return met != 0


@compiled
def step_back(cone: Cone, space: Space, signal: int) -> None:
    """Passes a gate towards the inputs. A control that it is sensitive to needs a new lane."""
    logic, blockers, blocker = cone.faulty, 0, 0
    space.current[logic.rows[signal]] = cone.bases[signal]
    for at in range(logic.starts[signal], logic.starts[signal + 1]):
        if not (space.values[cone.reads[at] >> 1] ^ cone.reads[at]) & 1:
            blockers, blocker = blockers + 1, at
            if blockers == 2:
                return
    for at in range(logic.starts[signal], logic.starts[signal + 1]):
        wire = logic.controls[at] >> 1
        final = space.shared[wire] == _SEEN and space.current[wire] == cone.lasts[wire]
        if (blockers == 0 or at == blocker) and not final:
            space.shared[wire] = _UNASSIGNED


@compiled
def judge_lanes(cone: Cone, space: Space, cut: int, first: int, block: int) -> None:
    for wire in range(len(space.current)):
        store(space.state, wire, load(space.good, space.values[space.current[wire]]))
    run(cone, space, cut, first, len(space.masks))
    wrong = load(space.good, 0)
    for wire in cone.observed:
        wrong = wrong | load(space.state, 2 * wire + space.values[cone.lasts[wire]])
    store(space.verdicts, block, wrong)


@compiled
def by_fault(
    cone: Cone, faults: Faults, space: Space, chosen: Indices, lane: int, met: Bits
) -> None:
    """Which of the chosen faults, in rising order of cuts, the vector in a lane detects."""
    values, shared = space.values, space.shared
    for signal in range(len(values)):
        values[signal] = space.good[signal, lane >> 6] >> np.uint64(lane & 63) & ONE
    for wire in range(len(shared)):
        space.current[wire], shared[wire] = cone.lasts[wire], _UNSEEN
    for wire in cone.observed:
        shared[wire] = _SEEN
    space.verdicts[0] = bit(_SEEN)
    cut, event, lane = len(cone.bases), len(space.masks), LANES
    for place in range(len(chosen) - 1, -2, -1):
        full = lane % LANES == 0 or 2 * event < len(space.masks)
        if event < len(space.masks) and (full or place < 0):
            judge_lanes(cone, space, cut, event, (lane - 1) // LANES)
            event, lane = len(space.masks), lane + -lane % LANES
        if place < 0:
            break
        fault = chosen[place]
        space.lanes[place] = _UNSEEN
        if not holds(values, faults.starts, faults.literals, fault):
            continue
        while cut > faults.cuts[fault]:
            cut -= 1
            step_back(cone, space, cut)
        first = event
        for flip in range(faults.firsts[fault], faults.firsts[fault + 1]):
            if holds(values, faults.guard_starts, faults.guards, flip):
                first -= 1
                note(space, first, cut, faults.wires[flip], lane % LANES >> 6, bit(lane))
        if first == event - 1:
            wire = space.events[first, 1]
            if shared[wire] != _UNASSIGNED:
                space.lanes[place] = shared[wire]
                continue
            shared[wire] = lane
        if first < event:
            space.lanes[place], event, lane = lane, first, lane + 1
    for place in range(len(chosen)):
        lane = space.lanes[place]
        met[place] = space.verdicts[lane >> 6] >> np.uint64(lane & 63) & ONE


@compiled
def lanes_of(good: Words, starts: Indices, literals: Indices, index: int, word: int) -> Any:
    lanes = ~ZERO
    for at in range(starts[index], starts[index + 1]):
        lanes &= good[literals[at] >> 1, word] ^ ZERO - np.uint64(literals[at] & 1)
    return lanes


@compiled
def judge_words(cone: Cone, space: Space, events: int, count: int, met: Words) -> None:
    for wire in range(len(space.current)):
        store(space.state, wire, load(space.good, 2 * wire))
    for wire in cone.free:
        for slot in range(count):
            space.state[wire, slot] = space.good[wire, space.words[slot]]
    run(cone, space, cone.faulty.width + 1, 0, events)
    for slot in range(count):
        wrong = ZERO
        for wire in cone.observed:
            wrong |= space.state[wire, slot] ^ space.good[cone.lasts[wire], space.words[slot]]
        met[space.lanes[slot]] = wrong


@compiled
def by_vector(
    cone: Cone, faults: Faults, space: Space, chosen: Indices, words: Indices, met: Words
) -> None:
    """The lanes of its word in which each chosen fault, in rising order of cuts, is detected."""
    event = slot = 0
    for place in range(len(chosen)):
        fault, word, first = chosen[place], words[place], event
        met[place] = ZERO
        excited = lanes_of(space.good, faults.starts, faults.literals, fault, word)
        for flip in range(faults.firsts[fault], faults.firsts[fault + 1] if excited else 0):
            lanes = excited & lanes_of(space.good, faults.guard_starts, faults.guards, flip, word)
            if lanes:
                note(space, event, faults.cuts[fault], faults.wires[flip], slot, lanes)
                event += 1
        if event > first:
            space.words[slot], space.lanes[slot], slot = word, place, slot + 1
        if slot == WORDS or (slot and place == len(chosen) - 1):
            judge_words(cone, space, event, slot, met)
            event = slot = 0
