"""`revsat check`."""

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.options import (
    CircuitPath,
    Dictionary,
    Format,
    Json,
    Plot,
    Seed,
    TimeLimit,
    Verbose,
    argument,
    option,
)
from revsat.cli.planning import EVERYTHING, planning
from revsat.cli.printing import say, say_json
from revsat.cli.report import (
    causes_of,
    confusions,
    listing,
    note_unused,
    untestable,
    wrong_responses,
)
from revsat.errors import counted, in_words
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.api.results.coverage import Coverage
    from revsat.api.results.record import Record


@planning(EVERYTHING)
def check(
    circuit: CircuitPath,
    plan: Plan,
    tests: Annotated[
        str | None, argument("[TESTS]", "A file of test vectors, or - for stdin.")
    ] = None,
    random: Annotated[
        int | None, option("--random N", "In place of TESTS: so many random vectors, a shot each.")
    ] = None,
    seed: Seed = 0,
    dictionary: Dictionary = None,
    detail: Annotated[
        bool, option("--detail", "List every fault, with the vectors that detect it.")
    ] = False,
    time_limit: TimeLimit = 10,
    output: Annotated[
        str | None,
        option(
            "--output -o FILE",
            "Write the vectors with their fault-free responses, as minimize writes a set.",
        ),
    ] = None,
    plot: Plot = None,
    format: Format = None,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Show which faults the vectors miss.

    The status is 1 if any, if a response is wrong, or if the file's shots are too few.

    \b
    Examples:
      revsat check specs/circuits/adder4.real tests.txt -m stuck-at -m missing-gate
      revsat check specs/circuits/adder4.real --random 100
    """
    from revsat.api.check import coverage_of
    from revsat.api.outputs import Outputs
    from revsat.api.plans.building import loaded_any
    from revsat.api.plans.drawing import chosen_tests
    from revsat.api.results.files import admit_set, save_set
    from revsat.api.results.presented import record_of
    from revsat.cli.files import check_results
    from revsat.formats import read_tests

    given, others = chosen_tests(tests, random, seed), Outputs(plot, dictionary=dictionary)
    silent = check_results(output, [circuit, tests], as_json, others)
    read, plan = loaded_any(circuit, plan, format)
    admit_set(output, read, plan)
    vectors = read_tests(given, read) if isinstance(given, str) else given
    coverage = coverage_of(read, plan, vectors, time_limit, *others.features)
    record = record_of(coverage)
    if output is not None:
        save_set(record, output)
    others.save(record)
    note_unused(read, plan.hold_constants, plan.ignore_garbage)
    if as_json and detail:
        details = {"detections": dict(coverage.detections()), "causes": causes_of(record)}
        say_json(record.to_json() | details)
    elif as_json:
        say_json(record.to_json())
    elif not silent:
        alarms = (f"{sentence}." for sentence in record.alarms)
        for line in chain(alarms, _details(coverage) if detail else (), _report(record, detail)):
            say(line)
    raise typer.Exit(int(not record.complete or bool(record.mismatches or record.objections)))


def _details(coverage: "Coverage") -> Iterator[str]:
    yield "Faults, and the vectors that detect them (numbered from 1):"
    for name, vectors in coverage.detections():
        yield f"  {name}: {' '.join(str(index + 1) for index in vectors) or 'none'}"


def _report(record: "Record", detail: bool) -> Iterator[str]:
    named = [f"{name}: {cause}" for name, cause in causes_of(record).items()] if detail else None
    yield from untestable(record, named or record.untestable, detail)
    yield from listing("Undetected faults", record.undetected, detail)
    if undecided := len(record.undecided):
        yield f"For {undecided:,} of those, time ran out before a test or a proof of none."
    yield from listing("Faults lost in noise", record.lost_in_noise, detail)
    yield from confusions(record, detail)
    if record.mismatches:
        yield wrong_responses(len(record.mismatches))
    yield from (
        f"{sentence}." for sentence in [_verdict(record), *record.objections[len(record.alarms) :]]
    )
    if record.shots and "random" not in record.fields:
        yield f"Shots for each vector: {' '.join(map(str, record.shots))}."
    if record.allowed_wrong:
        yield f"Wrong shots allowed: {' '.join(map(str, record.allowed_wrong))}."
    yield from (f"{sentence}." for sentence in record.sequel)


def _verdict(record: "Record") -> str:
    verdict = "Complete" if record.complete else "Incomplete"
    faults = counted(record.faults, f"{' and '.join(record.plan.models)} fault")
    size, proved = counted(len(record.vectors), "vector"), len(record.untestable)
    rest = f", and {proved:,} untestable" if proved else ""
    if flags := in_words(record.premises):
        rest += f", with {flags}"
    if record.confused:
        rest += f"; {counted(len(record.confused), 'group')} of faults confused"
    elif record.located:
        rest += f"; {record.classes_in_words} told apart"
    return f"{verdict}: {record.detected:,} of {faults} detected by {size}{rest}"
