"""`revsat compact`."""

from revsat.cli.common import (
    CircuitPath,
    Format,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Models,
    Output,
    TestsPath,
    TimeLimit,
    say_json,
)
from revsat.cli.report import note_unused, say_result


def compact(
    circuit: CircuitPath,
    tests: TestsPath,
    model: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    time_limit: TimeLimit = 10,
    output: Output = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Keep the smallest subset of the vectors that has their coverage.

    \b
    Example:
      revsat compact specs/circuits/adder4.real tests.txt -o fewer.txt
    """
    from revsat.api.compact import compact
    from revsat.formats import check_output, load, read_tests

    if output is not None:
        check_output(output, circuit, tests)
    loaded = load(circuit, format)
    result = compact(
        loaded,
        read_tests(tests, loaded),
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        time_limit=time_limit,
    )
    note_unused(loaded, hold_constants, ignore_garbage)
    if output is not None:
        result.save(output)
    if as_json:
        say_json(result.to_json())
    else:
        say_result(result)
