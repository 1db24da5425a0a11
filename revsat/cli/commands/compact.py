"""`revsat compact`."""

import typer

from revsat.cli.common import (
    CircuitPath,
    Confidence,
    Constants,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Locate,
    Models,
    Output,
    Quiet,
    TestsPath,
    TimeLimit,
    note,
    say,
    say_json,
)
from revsat.cli.report import hand_over, wrong_responses


def compact(
    circuit: CircuitPath,
    tests: TestsPath,
    model: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    locate: Locate = False,
    confidence: Confidence = 0.99,
    time_limit: TimeLimit = 10,
    output: Output = None,
    format: Format = None,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Keep the smallest subset of the vectors that has their coverage.

    If a response is wrong the status is 1, and no set is written.

    \b
    Example:
      revsat compact specs/circuits/adder4.real tests.txt -o fewer.txt
    """
    from revsat.api.compact import compact
    from revsat.api.declarations import applied
    from revsat.api.result import admit_set
    from revsat.cli.files import check_inputs, check_results
    from revsat.formats import load, read_tests

    check_inputs(circuit, tests)
    silent = check_results(output, [circuit, tests], as_json)
    admit_set(output, model or "stuck-at")
    loaded, hold_constants, ignore_garbage = applied(
        load(circuit, format), hold_constants, ignore_garbage, constant, garbage
    )
    result = compact(
        loaded,
        read_tests(tests, loaded),
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        constant=constant,
        garbage=garbage,
        locate=locate,
        confidence=confidence,
        time_limit=time_limit,
    )
    if not result.mismatches:
        return hand_over(result, output, as_json, quiet, silent)
    if as_json:
        say_json(result.to_json())
    else:
        (note if silent else say)(f"{wrong_responses(len(result.mismatches))} No set is written.")
    raise typer.Exit(1)
