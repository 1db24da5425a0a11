"""`revsat inject`."""

from typing import Annotated

import typer

from revsat.cli.common import CircuitPath, Format, Garbage, IgnoreGarbage, Json, TestsPath, say_json


def inject(
    circuit: CircuitPath,
    tests: TestsPath,
    faults: Annotated[
        list[str],
        typer.Option(
            "--fault", metavar="NAME", help="A fault, as check names it. Repeat it for several."
        ),
    ],
    ignore_garbage: IgnoreGarbage = False,
    garbage: Garbage = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write here instead: a test file, or by extension .json, .csv or .tsv.",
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

    from revsat.api.inject import inject
    from revsat.cli.files import check_inputs, check_results
    from revsat.formats import load, read_tests, write_tests, write_text
    from revsat.formats.files.reading import extension
    from revsat.formats.testsets.saving import JSON

    check_inputs(circuit, tests)
    check_results(output, [circuit, tests], as_json)
    loaded = load(circuit, format)
    vectors = read_tests(tests, loaded).vectors
    responses = inject(loaded, faults, vectors, ignore_garbage=ignore_garbage, garbage=garbage)
    fields = {
        "version": 1,
        "circuit": loaded.name,
        "wires": loaded.wires,
        "injected": faults,
        "vectors": vectors,
        "responses": responses,
    }
    if output is not None and extension(output) in JSON:
        write_text(output, json.dumps(fields) + "\n")
    elif output is not None or not as_json:
        comments = [f"{loaded.name} with the fault: {fault}" for fault in faults]
        write_tests(output or "-", loaded, vectors, responses, comments)
    if as_json:
        say_json(fields)
