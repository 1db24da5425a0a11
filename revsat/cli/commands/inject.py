"""`revsat inject`."""

from typing import Annotated

from revsat.cli.options import CircuitPath, Format, Json, TestsPath, option
from revsat.cli.planning import EVERYTHING, planning
from revsat.cli.printing import say_json
from revsat.plan import Plan


@planning(EVERYTHING)
def inject(
    circuit: CircuitPath,
    tests: TestsPath,
    faults: Annotated[
        list[str], option("--fault NAME", "A fault, as check names it. Repeat it for several.")
    ],
    plan: Plan,
    output: Annotated[
        str | None,
        option(
            "--output -o FILE",
            "Write here instead: a test file, or by extension .json, .csv or .tsv.",
        ),
    ] = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Print the vectors with the responses of a faulty circuit, as diagnose reads them.

    \b
    Example:
      revsat inject specs/circuits/adder4.real tests.txt --fault "gate 3 wire b0 stuck-at-1"
    """
    import json

    from revsat.api.inject import injected
    from revsat.api.plans.building import loaded
    from revsat.cli.files import check_results
    from revsat.formats import read_tests, write_tests, write_text
    from revsat.formats.files.reading import extension
    from revsat.formats.testsets.saving import JSON

    check_results(output, [circuit, tests], as_json)
    read, plan = loaded(circuit, plan, format, job="inject")
    given = read_tests(tests, read)
    vectors, responses = given.vectors, injected(read, plan, faults, given)
    fields = {
        "version": 1,
        "circuit": read.name,
        "wires": read.wires,
        **plan.to_json(),
        "injected": faults,
        "vectors": vectors,
        "responses": responses,
    }
    if output is not None and extension(output) in JSON:
        write_text(output, json.dumps(fields) + "\n")
    elif output is not None or not as_json:
        comments = [
            f"options: {plan.options}",
            *(f"{read.name} with the fault: {f}" for f in faults),
        ]
        write_tests(output or "-", read, vectors, responses, comments)
    if as_json:
        say_json(fields)
