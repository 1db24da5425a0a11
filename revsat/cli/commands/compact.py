"""`revsat compact`."""

import typer

from revsat.cli.options import (
    CircuitPath,
    Format,
    Json,
    MaxVectors,
    Output,
    Plot,
    Quiet,
    TestsPath,
    TimeLimit,
    Verbose,
)
from revsat.cli.planning import EVERYTHING, planning
from revsat.cli.printing import note, say, say_json
from revsat.cli.report import hand_over, wrong_responses
from revsat.plan import Plan


@planning(EVERYTHING)
def compact(
    circuit: CircuitPath,
    tests: TestsPath,
    plan: Plan,
    time_limit: TimeLimit = 10,
    max_vectors: MaxVectors = None,
    output: Output = None,
    plot: Plot = None,
    format: Format = None,
    quiet: Quiet = False,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Keep the smallest subset of the vectors that has their coverage.

    If a response is wrong the status is 1, and no set is written.

    \b
    Example:
      revsat compact specs/circuits/adder4.real tests.txt -o fewer.txt
    """
    from revsat.api.compact import subset_of
    from revsat.api.outputs import Outputs
    from revsat.api.plans.building import loaded_any
    from revsat.api.results.files import admit_set
    from revsat.cli.files import check_results, outliving_the_reader
    from revsat.formats import read_tests

    others = Outputs(plot)
    silent = check_results(output, [circuit, tests], as_json, others)
    read, plan = loaded_any(circuit, plan, format)
    admit_set(output, read, plan)
    record = subset_of(
        read, plan, read_tests(tests, read), time_limit, max_vectors, *others.features
    )
    if not record.mismatches:
        with outliving_the_reader():
            hand_over(record, output, as_json, quiet, silent)
            others.save(record)
    elif as_json:
        say_json(record.to_json())
    else:
        (note if silent else say)(f"{wrong_responses(len(record.mismatches))} No set is written.")
    raise typer.Exit(int(bool(record.mismatches or record.objections)))
