"""`revsat universal`."""

from typing import Annotated

import typer

from revsat.cli.options import Json, argument, option
from revsat.cli.printing import note, say, say_json
from revsat.errors import InputError, warn


def universal(
    library: Annotated[
        str, option("--library C|NCT|U", "CNOT gates; NOT, CNOT and Toffoli; or any gates.")
    ],
    wires: Annotated[int, option("--wires N", "How many wires.")],
    tests: Annotated[str | None, argument("[TESTS]", "Vectors to check, or - for stdin.")] = None,
    output: Annotated[
        str | None, option("--output -o FILE", "Write a circuit that defeats TESTS.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Give or check a stuck-at test set for every circuit of a gate library.

    Without TESTS it prints a smallest such set. With TESTS the status is 1 if some circuit of the
    library has a fault that they miss, and -o writes that circuit.

    \b
    Examples:
      revsat universal --library C --wires 8
      revsat universal --library NCT --wires 4 tests.txt -o defeating.real
    """
    from revsat.paper.libraries import library_named

    if tests is not None:
        _check(library_named(library), wires, tests, output, as_json)
    elif output is None:
        _give(library_named(library), wires, as_json)
    else:
        raise InputError("-o writes a circuit that defeats TESTS; to save the set, use > FILE")


def _give(library: str, wires: int, as_json: bool) -> None:
    from revsat.paper.libraries import complete_set

    vectors = complete_set(library, wires)
    if as_json:
        say_json({"library": library, "width": wires, "vectors": vectors})
    else:
        say(f"# A smallest ({library},{wires})-complete set: {len(vectors):,} vectors")
        say(*vectors)


def _check(library: str, wires: int, tests: str, output: str | None, as_json: bool) -> None:
    from revsat.formats import check_output, read_tests, save
    from revsat.formats.circuits.loading import output_format
    from revsat.paper.libraries import bare_wires, defeating_circuit, missed_fault, shortfall

    if output is not None:
        check_output(output, tests)
        output_format(output)
    given = read_tests(tests, bare_wires(wires))
    if any("X" in (response or "") for response in given.responses):
        warn(f"{given.file} has X in its responses, but the verdict is for observing every output")
    vectors = given.vectors
    reason, missed = shortfall(library, wires, vectors), None
    if output is not None and (circuit := defeating_circuit(library, wires, vectors)):
        save(circuit, output)
        missed = missed_fault(circuit, vectors).name
    if as_json:
        verdict = {"complete": reason is None, "reason": reason, "missed": missed}
        say_json({"library": library, "width": wires, **verdict})
    elif reason is None:
        say(f"The set is ({library},{wires})-complete: no {library} circuit defeats it.")
    else:
        say(f"Some {library} circuit defeats the set: {reason}.")
        if missed:
            say(f"Wrote {output}, in which the set misses {missed}.")
        else:
            note("To write such a circuit, add -o FILE.real")
    if reason:
        raise typer.Exit(1)
