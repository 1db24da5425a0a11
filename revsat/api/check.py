"""The fault coverage of anyone's vectors."""

from collections.abc import Iterable
from dataclasses import asdict
from operator import ne
from typing import Any

from revsat.api.outputs import Outputs
from revsat.api.plans import arguments
from revsat.api.plans.building import loaded_any, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.plans.drawing import RandomTests, chosen_tests
from revsat.api.plans.expressions import Named, Texts
from revsat.api.results.coverage import Coverage
from revsat.api.results.curves import with_curve
from revsat.api.results.grading import as_tests, graded
from revsat.api.results.presented import record_of
from revsat.api.results.shots import with_shots
from revsat.circuit import AnyCircuit
from revsat.errors import counted
from revsat.faults.models.by_name import Models
from revsat.formats import Tests
from revsat.formats.files.reading import FilePath
from revsat.plan import Plan
from revsat.threads import now


def check(
    circuit: Any,
    vectors: Iterable[str] | Tests | None = None,
    model: Models = "stuck-at",
    *,
    random: int | None = None,
    seed: int = 0,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    locate: bool = False,
    confidence: float = 0.99,
    noise: float | None = None,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
    dictionary: FilePath | None = None,
    time_limit: float = 10,
    plot: FilePath | None = None,
) -> Coverage:
    """Find which faults the vectors detect. They may come from `read_tests`.

    A vector with a response detects only on the outputs that the response shows. The `time_limit`
    is for deciding whether the faults that the vectors miss can be detected at all, and with
    `locate` whether those that they confuse can be told apart.

    In place of vectors, `random` grades so many uniformly random allowed ones, with one shot each.
    """
    declared = hold_constants, ignore_garbage, constant, garbage
    plan = planned(model, *declared, locate, confidence, noise, assume, let, register)
    given, outputs = chosen_tests(vectors, random, seed), Outputs(plot, dictionary=dictionary)
    outputs.check()
    coverage = coverage_of(*loaded_any(circuit, plan), given, time_limit, *outputs.features)
    outputs.save(record_of(coverage))
    return coverage


def coverage_of(
    circuit: AnyCircuit,
    plan: Plan,
    vectors: Iterable[str] | Tests | RandomTests,
    time_limit: float,
    *features: str,
) -> Coverage:
    deadline, drawn = now() + arguments.seconds(time_limit), {}
    if isinstance(vectors, RandomTests):
        drawn, vectors = asdict(vectors), vectors.drawn(circuit, plan)
    tests = as_tests(vectors, circuit)
    record, problem, rows, shown = graded(circuit, plan, tests, deadline, *features)
    record = with_curve(record, problem, rows, features).noting(**drawn)
    if hiding := sum(map(ne, shown, record.responses)):
        hidden = f"X hides outputs in {counted(hiding, 'response')}; nothing is detected on those"
        record = record.noting(hidden)
    return Coverage.of(with_shots(record, problem, deadline, tests, rows), problem, rows)
