"""`revsat cnf`."""

from typing import Annotated

from revsat.cli.options import CircuitPath, Format, TimeLimit, Verbose, option
from revsat.cli.planning import FAULTS, planning
from revsat.cli.report import note_unused
from revsat.plan import Plan


@planning(FAULTS)
def cnf(
    circuit: CircuitPath,
    size: Annotated[int, option("--size K", "The number of vectors.")],
    plan: Plan,
    time_limit: TimeLimit = 10,
    output: Annotated[str, option("--output -o FILE", "Write here, not to stdout.")] = "-",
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
