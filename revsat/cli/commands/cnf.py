"""`revsat cnf`."""

from typing import Annotated

import typer

from revsat.cli.common import (
    CircuitPath,
    Constants,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Models,
    TimeLimit,
)
from revsat.cli.report import note_unused


def cnf(
    circuit: CircuitPath,
    size: Annotated[int, typer.Option("--size", metavar="K", help="The number of vectors.")],
    model: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    time_limit: TimeLimit = 10,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to stdout.")
    ] = "-",
    format: Format = None,
) -> None:
    """Write a DIMACS formula that is satisfiable exactly when K vectors suffice.

    \b
    Example:
      revsat cnf specs/circuits/adder4.real --size 2 -o adder4.cnf
    """
    from revsat.api.declarations import applied
    from revsat.api.dimacs import cnf
    from revsat.formats import check_output, load, write_text
    from revsat.formats.files.extensions import check_extension

    check_output(output, circuit)
    check_extension(output, "a formula", ["cnf", "dimacs"])
    loaded, hold_constants, ignore_garbage = applied(
        load(circuit, format), hold_constants, ignore_garbage, constant, garbage
    )
    text = cnf(
        loaded,
        size,
        model or "stuck-at",
        hold_constants=hold_constants,
        ignore_garbage=ignore_garbage,
        time_limit=time_limit,
    )
    note_unused(loaded, hold_constants, ignore_garbage)
    write_text(output, text)
