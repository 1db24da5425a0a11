"""A first set, fast: the best of many random vectors, each aimed at an open fault.

By controllability a fault's condition can be forced where it stands and run backwards to the
inputs. With free inputs every vector taken for stuck-at faults detects at least half of the open
ones, which is Proposition 3c. Held inputs spoil the aim, so hard faults may then be left open.
"""

from collections.abc import Callable

import numpy as np

from revsat import kernels
from revsat.logic.bits import Bits, Indices, Words, integers_of, unpacked, words_of
from revsat.logic.inputs import FREE
from revsat.logic.task import Task

_COMPILED_FROM = 50_000  # controls; below this, loading numba costs more than it saves
_SAMPLE = 1 << 22  # cubes times lanes that are scored in one round
_PRUNED = 1 << 25  # cubes times vectors
_AIMED = 16  # open stuck-at cubes, above which aiming gains little and lanes are used again
_VAIN_ROUNDS = 2


def greedy(task: Task, rng: np.random.Generator, late: Callable[[], bool] = bool) -> Bits:
    netlist, cubes = task.netlist, task.cubes
    newest, lengths = cubes.newest, cubes.lengths
    balanced = (lengths == 1) & (newest > 0) & (newest < netlist.reversible)
    halving = balanced.all() and len(task.free) == netlist.width
    large = len(netlist.controls.literals) >= _COMPILED_FROM
    sweep, lanes = (_compiled_sweep, 1024) if large else (_sweep, 256)
    found = [np.zeros((0, netlist.width), np.uint8)]
    unmet, vain, signals = np.flatnonzero(~task.idle[newest]), 0, None
    while len(unmet) and vain < _VAIN_ROUNDS and not late():
        sample = rng.choice(unmet, min(len(unmet), _SAMPLE // lanes), replace=False)
        if signals is None:
            hardest = sample[np.argsort(-lengths[sample], kind="stable")]
            # An eighth of the lanes stay purely random, as the proof of halving needs.
            signals = sweep(task, _aims(task, np.resize(hardest, lanes - lanes // 8)), lanes, rng)
        picks = best_columns(unpacked(cubes.met(signals, sample), lanes), falling_to=0.8)
        mask = words_of([sum(1 << lane for lane in picks)], lanes)[0]
        used = np.flatnonzero(mask) if picks else np.zeros(1, np.int64)
        left = unmet[~(cubes.met(signals[:, used], unmet) & mask[used]).any(axis=1)]
        vain = 0 if picks else vain + 1
        taken = picks and (not halving or len(left) <= len(unmet) >> len(picks))
        if taken:
            found.append(unpacked(signals[1 : netlist.width + 1], lanes).T[picks])
            unmet = left
        if not (taken and halving and len(unmet) > _AIMED):
            signals = None
    needed = int(np.bincount(newest[task.idle[newest]]).max(initial=0))
    found.append(np.tile(task.held == 1, (max(needed - sum(map(len, found)), 0), 1)))
    return with_idle(task, np.concatenate(found))


def with_idle(task: Task, vectors: Bits) -> Bits:
    """The vectors with the idle inputs at 0 and 1 in turn, so that two of them serve those."""
    idle = np.flatnonzero(task.idle)
    if len(idle):
        asked = np.zeros(len(task.netlist), np.uint8)
        asked[task.cubes.literals >> 1] = 1 - (task.cubes.literals & 1)
        vectors = vectors.copy()
        vectors[:, idle - 1] = asked[idle] ^ np.arange(len(vectors))[:, None] & 1
    return vectors


def best_columns(table: Bits, falling_to: float = 0.0) -> list[int]:
    """A greedy cover of the rows, stopped when a gain falls to this share of the first."""
    gains = table.sum(axis=0, dtype=np.int32)
    enough = falling_to * gains.max(initial=0)
    unmet = np.ones(len(table), bool)
    picks = []
    while gains.max(initial=0) > enough:
        picks.append(int(gains.argmax()))
        met = unmet & table[:, picks[-1]].view(bool)
        gains -= table[met].sum(axis=0, dtype=np.int32)
        unmet ^= met
    return picks


def pruned(task: Task, vectors: Bits) -> Bits:
    """The vectors, less some that the others make needless."""
    if len(task.cubes) * len(vectors) > _PRUNED:
        return vectors
    return vectors[irredundant(unpacked(task.met(vectors), len(vectors)))]


def irredundant(table: Bits) -> list[int]:
    """Columns that cover all that the table does, none of which can be left out."""
    picks = best_columns(table)
    columns = np.ascontiguousarray(table.T[picks])
    counts, kept = columns.sum(axis=0, dtype=np.int32), []
    for pick, column in zip(picks, columns, strict=True):
        if (counts[column.view(bool)] == 1).any():
            kept.append(pick)
        else:
            counts -= column
    return sorted(kept)


def _aims(task: Task, targets: Indices) -> Indices:
    """Rows of (cut, literal, lane), the last cut first, that force target i in lane i."""
    cubes, netlist = task.cubes.take(targets), task.netlist
    signals = cubes.literals >> 1
    forcible = (signals > 0) & (signals < netlist.reversible)
    cuts = np.maximum(np.maximum.reduceat(signals * forcible, cubes.starts[:-1]), netlist.width) + 1
    lanes = np.repeat(np.arange(len(targets)), cubes.lengths)
    aims = np.stack([cuts[lanes], cubes.literals, lanes], axis=1)[forcible]
    return aims[np.argsort(-aims[:, 0], kind="stable")]


def _random_outputs(task: Task, lanes: int, rng: np.random.Generator) -> tuple[Indices, Words]:
    outputs = np.flatnonzero(task.netlist.successors() == task.netlist.reversible)
    return outputs, rng.integers(1 << 64, size=(len(outputs), lanes // 64), dtype=np.uint64)


def _sweep(task: Task, aims: Indices, lanes: int, rng: np.random.Generator) -> Words:
    """Random outputs, steered back to the inputs and then simulated, on Python's integers."""
    netlist, ones = task.netlist, (1 << lanes) - 1
    values = [0] * len(netlist)
    outputs, words = _random_outputs(task, lanes, rng)
    for signal, value in zip(outputs.tolist(), integers_of(words), strict=True):
        values[signal] = value
    cut = netlist.reversible
    for stop, literal, lane in aims.tolist():
        if stop < cut:
            netlist.undo(values, lanes, cut, stop)
            cut = stop
        values[literal >> 1] = (values[literal >> 1] | 1 << lane) ^ (literal & 1) << lane
    netlist.undo(values, lanes, cut, netlist.width + 1)
    held = enumerate(task.held.tolist(), 1)
    inputs = [values[signal] if value == FREE else ones * value for signal, value in held]
    return words_of(netlist.simulate(inputs, lanes), lanes)


def _compiled_sweep(task: Task, aims: Indices, lanes: int, rng: np.random.Generator) -> Words:
    logic, rows = (
        kernels.simulate.logic_of(task.netlist),
        kernels.simd.aligned_rows(len(task.netlist)),
    )
    outputs, words = _random_outputs(task, lanes, rng)
    rows[outputs] = words
    kernels.simulate.steer_backwards(logic, rows, aims)
    held = np.flatnonzero(task.held != FREE)
    rows[held + 1] = (-task.held[held, None]).astype(np.uint64)
    kernels.simulate.forwards(logic, rows, logic.width + 1, len(rows))
    return rows
