"""`revsat minimize`."""

from typing import Annotated

import typer

from revsat.cli.common import (
    CircuitPath,
    Format,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Models,
    Output,
    Seed,
    TimeLimit,
    say_json,
)
from revsat.cli.progress import status_line
from revsat.cli.report import note_unused, say_result


def minimize(
    circuit: CircuitPath,
    model: Models = None,
    method: Annotated[
        str,
        typer.Option(
            "--method", metavar="NAME", help="auto, sat, search, ilp, decompose, greedy or levels."
        ),
    ] = "auto",
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Cores to use (default all).")
    ] = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    max_wires: Annotated[
        int, typer.Option("--max-wires", metavar="M", help="For decompose: wires a sub-circuit.")
    ] = 8,
    output: Output = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Find the smallest complete test set, and a proof that none is smaller.

    \b
    Examples:
      revsat minimize specs/circuits/adder4.real
      revsat minimize specs/circuits/adder4.real -m cell -t 60 -o tests.csv
    """
    from revsat.api.minimize import minimize
    from revsat.api.result import Interrupted
    from revsat.formats import check_output, load

    if output is not None:
        check_output(output, circuit)
    loaded, status = load(circuit, format), 0
    try:
        with status_line() as progress:
            result = minimize(
                loaded,
                model or "stuck-at",
                method=method,
                time_limit=time_limit,
                seed=seed,
                jobs=jobs,
                hold_constants=hold_constants,
                ignore_garbage=ignore_garbage,
                max_wires=max_wires,
                progress=progress,
            )
    except Interrupted as interrupted:
        result, status = interrupted.result, 130
    note_unused(loaded, hold_constants, ignore_garbage)
    if output is not None:
        result.save(output)
    if as_json:
        say_json(result.to_json())
    else:
        say_result(result)
    raise typer.Exit(status or int(not result.complete))
