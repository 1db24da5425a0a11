"""`revsat check`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.common import (
    CircuitPath,
    Format,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Models,
    TestsPath,
    TimeLimit,
    note,
    say,
    say_json,
)
from revsat.cli.report import NAMES_SHOWN, listing, note_unused
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.check import Coverage
    from revsat.formats import Tests


def check(
    circuit: CircuitPath,
    tests: TestsPath,
    model: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    detail: Annotated[
        bool, typer.Option("--detail", help="List every fault, with the vectors that detect it.")
    ] = False,
    time_limit: TimeLimit = 10,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Show which faults the vectors miss. The status is 1 if any, or if a response is wrong.

    \b
    Example:
      revsat check specs/circuits/adder4.real tests.txt -m stuck-at -m missing-gate
    """
    from revsat.api.check import check
    from revsat.cli.files import check_inputs
    from revsat.formats import load, read_tests

    check_inputs(circuit, tests)
    loaded = load(circuit, format)
    given = read_tests(tests, loaded)
    coverage = check(
        loaded,
        given,
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        time_limit=time_limit,
    )
    note_unused(loaded, hold_constants, ignore_garbage)
    for line in _mismatches(coverage, given):
        note(line)
    if as_json:
        say_json(
            coverage.to_json() | ({"detections": dict(coverage.detections())} if detail else {})
        )
    else:
        for line in _report(coverage, detail):
            say(line)
    raise typer.Exit(int(not coverage.complete or bool(coverage.mismatches)))


def _mismatches(coverage: "Coverage", given: "Tests") -> Iterator[str]:
    for index in coverage.mismatches[:NAMES_SHOWN]:
        yield (
            f"warning: {given.file}, line {given.lines[index]}: the response "
            f"{given.responses[index]} differs from the fault-free {coverage.responses[index]}"
        )


def _report(coverage: "Coverage", detail: bool) -> Iterator[str]:
    if detail:
        yield "Faults, and the vectors that detect them (numbered from 1):"
        for name, vectors in coverage.detections():
            yield f"  {name}: {' '.join(str(index + 1) for index in vectors) or 'none'}"
    yield from listing("Untestable faults", coverage.untestable, detail)
    yield from listing("Undetected faults", coverage.undetected, detail)
    if coverage.undecided:
        yield f"For {coverage.undecided:,} of those, time ran out before a test or a proof of none."
    if coverage.mismatches:
        wrong = counted(len(coverage.mismatches), "given response")
        yield f"{wrong} did not match the fault-free circuit; see revsat diagnose."
    verdict = "Complete" if coverage.complete else "Incomplete"
    faults = counted(coverage.faults, f"{' and '.join(coverage.models)} fault")
    rest = f", and {len(coverage.untestable):,} untestable" if coverage.untestable else ""
    size = counted(len(coverage.vectors), "vector")
    yield f"{verdict}: {coverage.detected:,} of {faults} detected by {size}{rest}."
