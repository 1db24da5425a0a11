"""`revsat check`."""

from collections.abc import Iterator
from itertools import chain
from operator import ne
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.common import (
    CircuitPath,
    Confidence,
    Constants,
    Dictionary,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Locate,
    Models,
    TestsPath,
    TimeLimit,
    say,
    say_json,
)
from revsat.cli.report import confusions, listing, note_unused, wrong_responses
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.check import Coverage


def check(
    circuit: CircuitPath,
    tests: TestsPath,
    model: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    locate: Locate = False,
    confidence: Confidence = 0.99,
    dictionary: Dictionary = None,
    detail: Annotated[
        bool, typer.Option("--detail", help="List every fault, with the vectors that detect it.")
    ] = False,
    time_limit: TimeLimit = 10,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Show which faults the vectors miss.

    The status is 1 if any, if a response is wrong, or if the file's shots are too few.

    \b
    Example:
      revsat check specs/circuits/adder4.real tests.txt -m stuck-at -m missing-gate
    """
    from revsat.api.check import check
    from revsat.api.declarations import applied
    from revsat.cli.files import check_inputs
    from revsat.formats import check_output, load, read_tests

    check_inputs(circuit, tests)
    if dictionary is not None:
        check_output(dictionary, circuit, tests)
    loaded, hold_constants, ignore_garbage = applied(
        load(circuit, format), hold_constants, ignore_garbage, constant, garbage
    )
    coverage = check(
        loaded,
        read_tests(tests, loaded),
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        constant=constant,
        garbage=garbage,
        locate=locate,
        confidence=confidence,
        dictionary=dictionary,
        time_limit=time_limit,
    )
    note_unused(loaded, hold_constants, ignore_garbage)
    too_few = coverage.given_confidence is not None and coverage.given_confidence < confidence
    if as_json:
        say_json(
            coverage.to_json() | ({"detections": dict(coverage.detections())} if detail else {})
        )
    else:
        for line in chain(_findings(coverage, detail), _verdict(coverage, too_few)):
            say(line)
    raise typer.Exit(int(not coverage.complete or bool(coverage.mismatches) or too_few))


def _findings(coverage: "Coverage", detail: bool) -> Iterator[str]:
    from revsat.faults.lazy_names import Names

    if detail:
        yield "Faults, and the vectors that detect them (numbered from 1):"
        for name, vectors in coverage.detections():
            yield f"  {name}: {' '.join(str(index + 1) for index in vectors) or 'none'}"
    untestable = Names(coverage._problem, coverage._untestable)
    yield from listing("Untestable faults", untestable, detail)
    yield from listing("Undetected faults", Names(coverage._problem, coverage._missed), detail)
    if coverage.undecided:
        yield f"For {coverage.undecided:,} of those, time ran out before a test or a proof of none."
    yield from confusions(coverage, detail)
    if coverage.mismatches:
        yield wrong_responses(len(coverage.mismatches))
    if hiding := sum(map(ne, coverage._shown, coverage.responses)):
        yield f"X hides outputs in {counted(hiding, 'response')}; nothing is detected on those."


def _verdict(coverage: "Coverage", too_few_shots: bool) -> Iterator[str]:
    from revsat.api.claims import in_words, rounded_down

    verdict = "Complete" if coverage.complete else "Incomplete"
    faults = counted(coverage.faults, f"{' and '.join(coverage.models)} fault")
    size, untestable = counted(len(coverage.vectors), "vector"), len(coverage._untestable)
    rest = f", and {untestable:,} untestable" if untestable else ""
    if flags := in_words(coverage._assumptions.flag_options):
        rest += f", with {flags}"
    if coverage.confused:
        rest += f"; {counted(len(coverage.confused), 'group')} of faults confused"
    elif coverage.locate:
        rest += f"; {coverage._classes_in_words} told apart"
    yield f"{verdict}: {coverage.detected:,} of {faults} detected by {size}{rest}."
    if too_few_shots:
        reached = rounded_down(coverage.given_confidence or 0)
        yield f"Too few shots: those in the file reach a confidence of {reached} only."
    if coverage.shots:
        yield f"Shots for each vector: {' '.join(map(str, coverage.shots))}."
    yield from (f"{sentence}." for sentence in coverage._on_quantum_gates(coverage.complete))
