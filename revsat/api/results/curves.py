"""The order of a new set, its coverage curve and plot, and the causes of its untestable faults."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from revsat.api.plans.refusals import PLOT
from revsat.api.results.record import Record
from revsat.coverage.causes import CAUSES, causes
from revsat.coverage.curve import CURVE_FAULTS, curve, has_curve, ordered
from revsat.errors import in_words, warn
from revsat.faults.targets import Targets
from revsat.formats import write_text
from revsat.formats.files.reading import FilePath
from revsat.logic.bits import strings_of


def in_order(record: Record, problem: Targets, fixed: int = 0) -> Record:
    """With the vectors that detect the most first, after the `fixed` ones."""
    order = ordered(problem, record.vectors, fixed)
    return replace(
        record,
        vectors=tuple(record.vectors[index] for index in order),
        responses=tuple(record.responses[index] for index in order),
    )


def with_curve(
    record: Record, problem: Targets, rows: Sequence[str], features: Sequence[str], seed: int = 0
) -> Record:
    """`rows` are its vectors as the problem takes them. A plot needs the curve of random ones."""
    if not has_curve(problem):
        return record.noting(curve=None)
    record = record.noting(curve=curve(problem, rows))
    if PLOT in features:
        # A stream of its own, or `check --random` would be drawn beside itself.
        drawn = problem.inputs.uniform(len(rows), np.random.default_rng([seed, 1]))
        record = record.noting(random_curve=curve(problem, strings_of(drawn)))
    return record


def with_causes(record: Record, problem: Targets, deadline: float) -> Record:
    found = causes(problem, record.untestable.indices, deadline)
    counts = {cause: len(faults) for cause, faults in found.items()}
    listed = in_words([f"{count:,} {CAUSES[cause]}" for cause, count in counts.items() if count])
    record = replace(record, causes={c: record.untestable.only(each) for c, each in found.items()})
    return record.noting(*[f"Untestable: {listed}"] * bool(listed), untestable_causes=counts)


def save_plot(record: Record, path: FilePath) -> None:
    from revsat.api.results.plot import plotted

    if record.fields["curve"] is None:
        warn(f"no plot was written, as a curve is counted for at most {CURVE_FAULTS:,} faults")
        return
    title = f"{record.circuit.name}: {' and '.join(record.plan.models)} faults"
    curves = record.fields["curve"], record.fields["random_curve"]
    write_text(path, plotted(title, record.faults, len(record.untestable), *curves))
