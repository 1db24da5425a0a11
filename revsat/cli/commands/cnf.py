"""`revsat cnf`."""

from typing import Annotated

import typer

from revsat.cli.common import (
    CircuitPath,
    Format,
    TimeLimit,
)
from revsat.cli.options import FAULTS, Verbose, planning
from revsat.cli.report import note_unused
from revsat.plan import Plan


@planning(FAULTS)
def cnf(
    circuit: CircuitPath,
    size: Annotated[int, typer.Option("--size", metavar="K", help="The number of vectors.")],
    plan: Plan,
    time_limit: TimeLimit = 10,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to stdout.")
    ] = "-",
    format: Format = None,
    verbose: Verbose = False,
) -> None:
    """Write a DIMACS formula that is satisfiable exactly when K vectors suffice.

    \b
    Example:
      revsat cnf specs/circuits/adder4.real --size 2 -o adder4.cnf
    """
    from revsat.api.dimacs import cnf
    from revsat.api.plans.building import loaded
    from revsat.formats import check_output, write_text
    from revsat.formats.files.extensions import check_extension

    check_output(output, circuit)
    check_extension(output, "a formula", ["cnf", "dimacs"])
    read, plan = loaded(circuit, plan, format, job="cnf")
    held, hidden = plan.hold_constants, plan.ignore_garbage
    text = cnf(
        read, size, plan.chosen, hold_constants=held, ignore_garbage=hidden, time_limit=time_limit
    )
    note_unused(read, held, hidden)
    write_text(output, text)
