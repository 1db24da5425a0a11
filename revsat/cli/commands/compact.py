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
)
from revsat.cli.report import hand_over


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
    from revsat.cli.files import check_inputs, check_results
    from revsat.formats import load, read_tests

    check_inputs(circuit, tests)
    quiet = check_results([output], [circuit, tests], as_json)
    loaded = load(circuit, format)
    result = compact(
        loaded,
        read_tests(tests, loaded),
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        time_limit=time_limit,
    )
    hand_over(result, output, as_json, quiet)
