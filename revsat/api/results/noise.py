"""The shots and allowed wrong shots of `--noise`, and what the verdict says of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from revsat import limits
from revsat.api.results.percent import rounded_down
from revsat.api.results.record import Record
from revsat.engines.shots.noise import Noise, Threshold
from revsat.engines.shots.tables import Floats, Table
from revsat.errors import InputError, counted
from revsat.formats import Tests
from revsat.logic.bits import NONE, Indices


def against_noise(
    record: Record, by_chance: Table, certain: Table | None, tests: Tests | None = None
) -> Record:
    """The thresholds of the `tests` stand if they suffice. Otherwise it gets some that do.

    `certain` has the faults, if any, that a vector shows in every shot or in none. There may be
    millions, and they are looked at only if a given vector has too few shots to catch them alone.
    """
    noise = Noise(record.plan.noise or 0, record.plan.confidence, len(record.vectors))
    lost, firsts, chances = _sorted_out(noise, by_chance)

    def catching(thresholds: Sequence[Threshold]) -> float:
        least = noise.catching(chances, thresholds)
        if certain is None:
            return least
        alone = min((noise.catching(np.ones((1, 1)), [t]) for t in set(thresholds)), default=1)
        if alone < noise.confidence:
            shown = (table[table.any(axis=1)] for _, table in certain)
            alone = min((noise.catching(table, thresholds) for table in shown), default=1)
        return min(least, alone)

    if thresholds := _given(noise, tests):
        passing, caught = noise.passing(thresholds), catching(thresholds)
        record = record.noting(given_confidence=(reached := min(passing, caught)))
        if reached < noise.confidence:
            record, thresholds = record.objecting(_shortfall(passing, caught)), []
    if not thresholds:
        thresholds = noise.thresholds(chances)
        reached = min(noise.passing(thresholds), catching(thresholds))
    record = replace(
        record,
        shots=tuple(each.shots for each in thresholds),
        allowed_wrong=tuple(each.allowed_wrong for each in thresholds),
        lost_in_noise=record.undetected.only(lost),
        confidence=reached,
    )
    if curve := record.fields.get("curve"):
        uncounted = np.bincount(firsts, minlength=len(curve)).cumsum()
        record = record.noting(curve=(curve - uncounted).tolist())
    if "detected" in record.fields:
        record = record.noting(detected=record.detected)
    return record.noting(*_promise(record, noise.rate, reached))


def _sorted_out(noise: Noise, table: Table) -> tuple[Indices, Indices, Floats]:
    """The faults lost in noise, the first vector that shows each, and the rows of the others."""
    lost, firsts, rows = [NONE], [NONE], [np.zeros((0, noise.vectors))]
    for faults, chances in table if noise.vectors else ():
        faint = noise.lost(chances := np.asarray(chances, float))
        lost.append(faults[faint])
        firsts.append((chances[faint] > 0).argmax(axis=1))
        rows.append(np.unique(chances[~faint & chances.any(axis=1)], axis=0))
    return np.sort(np.concatenate(lost)), np.concatenate(firsts), np.concatenate(rows)


def _given(noise: Noise, tests: Tests | None) -> list[Threshold]:
    if not tests or not (shots := tests.counted_shots()):
        return []
    if max(shots) > limits.JUDGED_SHOTS:
        cause = f"with noise, a vector may have at most {limits.JUDGED_SHOTS:,} shots"
        raise InputError(cause, tests.file, tests.lines[shots.index(max(shots))])
    if tests.allowed_wrong is None:
        return noise.allowing(shots)
    return list(map(Threshold, shots, tests.allowed_wrong))


def _shortfall(passing: float, caught: float) -> str:
    if passing < caught:
        return (
            "Too few wrong shots are allowed: by those in the file, a good device passes with a "
            f"confidence of {rounded_down(passing)} only"
        )
    return f"Too few shots: those in the file reach a confidence of {rounded_down(caught)} only"


def _promise(record: Record, rate: float, confidence: float) -> Iterator[str]:
    lost = len(record.lost_in_noise)
    faults = "other " * bool(lost) + ("testable" if record.complete else "detected")
    if lost:
        yield "Faults lost in noise are too faint under these vectors, and do not count as detected"
    if record.shots:
        yield (
            f"With {counted(sum(record.shots), 'shot')} in all, a good device passes and each "
            f"{faults} fault is caught with confidence {rounded_down(confidence)}, assuming one "
            f"fault, and noise in at most {100 * rate:.12g}% of shots"
        )
