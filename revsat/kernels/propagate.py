"""Fault simulation: whether the signals that a fault flips change an observed output.

Only the cone of the observed outputs is run, on a row for each wire. Faults that flip the same
wires at one cut have one *site*, and differ only in the cube that excites them. There are three
arrangements:

- `by_fault` has one vector and a fault in each lane. A flip passes unchanged through a gate that
  another control blocks, so all faults that flip a wire between two gates that are sensitive to it
  share a lane, as in critical path tracing.
- `by_vector` has 64 vectors and one site in each word: parallel-pattern single-fault propagation.
- `by_output` runs backwards from each value that the unobserved outputs could have instead. A fault
  is masked just when it leads into one of those runs. That suits few unobserved outputs.
"""

from typing import Any, NamedTuple

from numpy import uint32, uint64

from revsat.kernels.simd import (
    LANES,
    ONE,
    WORDS,
    ZERO,
    any_lane,
    bit,
    compiled,
    load,
    random_word,
    store,
)
from revsat.kernels.simulate import Logic, conjunction, forwards
from revsat.logic.bits import Bits, Indices, Words

_UNSEEN, _SEEN, _UNASSIGNED = 0, 1, -1  # two lanes whose verdicts are known, and no lane yet


class Cone(NamedTuple):
    """The signals that the observed outputs depend on, numbered afresh."""

    faulty: Logic  # with a row for each wire
    signals: Indices  # their numbers in the whole netlist
    reads: Indices  # the controls as literals of the whole netlist
    bases: Indices  # and likewise the bases
    lasts: Indices  # the last of these signals on each wire
    observed: Indices  # wires
    unobserved: Indices  # wires


class Faults(NamedTuple):
    """The cubes and the `FaultEffects` of a task, as a kernel can take them."""

    starts: Indices
    literals: Indices
    cuts: Indices  # in the cone
    firsts: Indices  # where the flips of each fault begin
    wires: Indices
    guard_starts: Indices
    guards: Indices
    plain: Bits  # whether no flip has a guard


class Responses(NamedTuple):
    """What `by_vector` gives besides detections: the errors, or else a hash of them, or neither."""

    errors: Words  # by observed output, fault and word; or empty
    salts: Words  # by observed output and word; empty for neither
    signatures: Words
    lanes: Words  # that hold vectors
    seed: Words


class Space(NamedTuple):
    good: Words  # by signal
    state: Words  # by wire
    events: Indices  # rows of (cut, wire, word) that flip the lanes in `masks`
    masks: Words
    slots: Indices  # for each word of `state`: the first and last places of its faults; and a rank
    cursors: Indices  # for each word of vectors, the next place
    wrong: (
        Words  # a tree of ORs: row i is that of 2i and 2i + 1, and the wires' errors are its leaves
    )
    values: Bits  # by signal, of one vector
    current: Indices  # the signal on each wire
    shared: Indices  # the lane of a flip of each wire
    excited: Indices  # the places of the faults that one vector excites
    lanes: Indices  # the lane of each of those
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
def holds(values: Bits, starts: Indices, literals: Indices, index: Any) -> int:
    met = 1
    for at in range(starts[uint64(index)], starts[uint64(index + 1)]):
        literal = uint32(literals[uint64(at)])
        met &= values[uint32(literal >> 1)] ^ literal
    return met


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
        values[signal] = space.good[signal, lane >> 6] >> uint64(lane & 63) & ONE
    for wire in range(len(shared)):
        space.current[wire], shared[wire] = cone.lasts[wire], _UNSEEN
    for wire in cone.observed:
        shared[wire] = _SEEN
    space.verdicts[0] = bit(_SEEN)
    count = 0
    for place in range(len(chosen)):  # without a branch, which would be a coin toss
        space.excited[uint64(count)], met[place] = place, 0
        count += holds(values, faults.starts, faults.literals, chosen[place])
    cut, event, lane = len(cone.bases), len(space.masks), LANES
    for rank in range(count - 1, -1, -1):
        fault = uint64(chosen[uint64(space.excited[uint64(rank)])])
        while cut > faults.cuts[fault]:
            cut -= 1
            step_back(cone, space, cut)
        flip, stop, first = faults.firsts[fault], faults.firsts[fault + ONE], event
        if faults.plain[fault] and stop == flip + 1:
            space.lanes[uint64(rank)] = known = shared[uint32(faults.wires[uint64(flip)])]
            if known != _UNASSIGNED:
                continue
        for each in range(flip, stop):
            if holds(values, faults.guard_starts, faults.guards, each):
                first -= 1
                note(space, first, cut, faults.wires[each], lane % LANES >> 6, bit(lane))
        known = shared[space.events[first, 1]] if first == event - 1 else _UNASSIGNED
        if first == event or known != _UNASSIGNED:
            space.lanes[rank] = _UNSEEN if first == event else known
            continue
        if first == event - 1:
            shared[space.events[first, 1]] = lane
        space.lanes[rank], event, lane = lane, first, lane + 1
        if lane % LANES == 0 or 2 * event < len(space.masks):
            judge_lanes(cone, space, cut, event, (lane - 1) // LANES)
            event, lane = len(space.masks), lane + -lane % LANES
    if event < len(space.masks):
        judge_lanes(cone, space, cut, event, (lane - 1) // LANES)
    for rank in range(count):
        verdicts, shift = space.verdicts[uint64(space.lanes[rank] >> 6)], space.lanes[rank] & 63
        met[uint64(space.excited[rank])] = verdicts >> uint64(shift) & ONE


@compiled
def lanes_of(good: Words, starts: Indices, literals: Indices, index: int, word: int) -> Any:
    lanes = ~ZERO
    for at in range(starts[index], starts[index + 1]):
        lanes &= good[literals[at] >> 1, word] ^ ZERO - uint64(literals[at] & 1)
    return lanes


@compiled
def excited_at_all(faults: Faults, space: Space, chosen: Indices, met: Bits) -> None:
    for place, fault in enumerate(chosen):
        met[place] = any_lane(conjunction(space.good, faults.starts, faults.literals, fault))


@compiled
def same_site(faults: Faults, one: int, other: int) -> bool:
    a, b, count = (
        faults.firsts[one],
        faults.firsts[other],
        faults.firsts[one + 1] - faults.firsts[one],
    )
    same = faults.cuts[one] == faults.cuts[other] and faults.firsts[other + 1] - b == count
    same = same and faults.plain[one] and faults.plain[other]
    for flip in range(count if same else 0):
        same = same and faults.wires[a + flip] == faults.wires[b + flip]
    return bool(same)


@compiled
def take_site(
    faults: Faults, space: Space, chosen: Indices, wanted: Indices, met: Words, slot: int
) -> bool:
    """Gives a slot the next site that its word excites, and notes in `met` the lanes that do."""
    word, found = slot % met.shape[1], False
    first = place = space.cursors[word]
    while place < len(chosen) and (not found or same_site(faults, chosen[first], chosen[place])):
        fault, lanes = chosen[place], ZERO
        if wanted[place] >> word & 1:
            lanes = lanes_of(space.good, faults.starts, faults.literals, fault, word)
        if lanes and not faults.plain[fault]:
            flipping = ZERO
            for flip in range(faults.firsts[fault], faults.firsts[fault + 1]):
                flipping |= lanes_of(space.good, faults.guard_starts, faults.guards, flip, word)
            lanes &= flipping
        met[place, word] = lanes
        if lanes and not found:
            first, found = place, True
        place += 1
    space.cursors[word] = space.slots[slot, 1] = place
    space.slots[slot, 0] = first if found else place
    return found


@compiled
def by_vector(
    cone: Cone,
    faults: Faults,
    space: Space,
    chosen: Indices,
    wanted: Indices,
    met: Words,
    out: Responses,
) -> None:
    """The lanes that detect each chosen fault, in the words whose bits are set in `wanted`.

    `good` repeats its words to fill a row.
    """
    slots, cut = space.slots, cone.faulty.width + 1
    for word in range(WORDS):
        space.cursors[word] = 0
    for wire in range(len(space.current)):
        space.current[wire] = wire
    while True:
        count = events = 0
        for slot in range(WORDS):
            if take_site(faults, space, chosen, wanted, met, slot):
                rank, count = count, count + 1
                while rank and slots[slots[rank - 1, 2], 0] > slots[slot, 0]:
                    slots[rank, 2], rank = slots[rank - 1, 2], rank - 1
                slots[rank, 2] = slot
        if not count:
            return
        for slot in slots[:count, 2]:
            fault = chosen[slots[slot, 0]]
            for flip in range(faults.firsts[fault], faults.firsts[fault + 1]):
                lanes = lanes_of(space.good, faults.guard_starts, faults.guards, flip, slot)
                note(space, events, faults.cuts[fault], faults.wires[flip], slot, lanes)
                events += 1
        while cut < space.events[0, 0]:
            space.current[cone.faulty.rows[cut]], cut = cone.signals[cut], cut + 1
        for wire in range(len(space.current)):
            store(space.state, wire, load(space.good, 2 * space.current[wire]))
        run(cone, space, cut, 0, events)
        judge_slots(cone, space, met, out)


@compiled
def judge_slots(cone: Cone, space: Space, met: Words, out: Responses) -> None:
    wrong = load(space.good, 0)
    for wire in cone.observed:
        error = load(space.state, 2 * wire) ^ load(space.good, 2 * cone.lasts[wire])
        store(space.state, wire, error)
        wrong = wrong | error
    store(space.wrong, 1, wrong)
    for slot in range(WORDS):
        word = slot % met.shape[1]
        for place in range(space.slots[slot, 0], space.slots[slot, 1]):
            met[place, word] &= space.wrong[1, slot]
            for output in range(len(out.salts) if met[place, word] else 0):
                lanes = space.state[uint32(cone.observed[output]), slot] & met[place, word]
                lanes &= out.lanes[word]
                if len(out.errors):
                    out.errors[output, place, word] = lanes
                elif lanes:
                    out.seed[0] = lanes ^ out.salts[output, word]
                    out.signatures[place] += random_word(out.seed)


@compiled
def toggle(tree: Words, wire: int, lanes: Any) -> None:
    """Changes the error of a wire, and with it the ORs above."""
    node = len(tree) // 2 + wire
    row = load(tree, 2 * node) ^ lanes
    store(tree, node, row)
    while node > 1:
        row, node = row | load(tree, 2 * (node ^ 1)), node >> 1
        store(tree, node, row)


@compiled
def by_output(cone: Cone, faults: Faults, space: Space, chosen: Indices, met: Words) -> None:
    """The lanes that detect each chosen fault. `met` has whole rows."""
    logic, tree, good, state = cone.faulty, space.wrong, space.good, space.state
    for place in range(len(chosen)):
        store(met, place, conjunction(good, faults.starts, faults.literals, chosen[place]))
        space.lanes[place] = place and same_site(faults, chosen[place - 1], chosen[place])
    for flipped in range(1 << len(cone.unobserved)):
        for wire in range(len(state)):
            store(state, wire, load(good, 2 * cone.lasts[wire]))
        for node in range(len(tree)):
            store(tree, node, load(good, 0))
        for rank, wire in enumerate(cone.unobserved):
            store(state, wire, load(state, 2 * wire + (flipped >> rank & 1)))
            toggle(tree, wire, load(good, flipped >> rank & 1))
        cut, place = len(cone.bases), len(chosen) - 1
        while place >= 0:
            fault = chosen[place]
            while cut > faults.cuts[fault]:
                cut -= 1
                wire, active = (
                    logic.rows[cut],
                    conjunction(state, logic.starts, logic.controls, cut),
                )
                store(state, wire, load(state, 2 * wire) ^ active)
                toggle(tree, wire, active ^ conjunction(good, logic.starts, cone.reads, cut))
            differs = load(tree, 2)
            for again in range(2):  # the flips cancel the errors where they are the same
                for flip in range(faults.firsts[fault], faults.firsts[fault + 1]):
                    guard = conjunction(good, faults.guard_starts, faults.guards, flip)
                    toggle(tree, faults.wires[flip], guard)
                if not again:
                    differs = load(tree, 2)
            masked, more = any_lane(differs ^ load(good, 1)), True
            while more:
                if masked:
                    store(met, place, load(met, 2 * place) & differs)
                more, place = space.lanes[place] != 0, place - 1
