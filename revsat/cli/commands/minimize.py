"""`revsat minimize`."""

import os
import sys
from typing import Annotated, Any

import typer

from revsat.cli.common import (
    Constants,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Models,
    Quiet,
    Seed,
    TimeLimit,
    note,
)
from revsat.cli.progress import status_line
from revsat.cli.report import hand_over
from revsat.errors import InputError

_CERTIFYING = 60  # seconds at least, as a checkable proof takes longer than the search for it


def minimize(
    circuits: Annotated[
        list[str],
        typer.Argument(
            metavar="CIRCUIT...",
            help="A .real, .tfc, .qc, .qasm or Quipper file, or - for stdin. Several, or a folder, "
            "make a batch.",
        ),
    ],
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
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Total cores (default all).")
    ] = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    max_wires: Annotated[
        int, typer.Option("--max-wires", metavar="M", help="For decompose: 1 to 12 wires a part.")
    ] = 8,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write the set: a test file, or by extension .json, .csv or .v (a "
            "testbench). For a batch, its table as .csv or .jsonl, from which it can resume.",
        ),
    ] = None,
    certificate: Annotated[
        str | None, typer.Option("--certificate", metavar="FILE", help="Write what verify needs.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run as a batch on this Dask cluster."),
    ] = None,
    format: Format = None,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Find the smallest complete test set, and a proof that none is smaller.

    \b
    Examples:
      revsat minimize specs/circuits/adder4.real
      revsat minimize specs/circuits/adder4.real -m cell -t 60 -o tests.csv
      revsat minimize specs/circuits -o table.csv
    """
    options = {
        "model": model or "stuck-at",
        "method": method,
        "time_limit": time_limit,
        "seed": seed,
        "jobs": jobs,
        "hold_constants": hold_constants,
        "ignore_garbage": ignore_garbage,
        "max_wires": max_wires,
    }
    if constant or garbage:
        options |= {"constant": constant, "garbage": garbage}
    is_folder = circuits[0] != "-" and os.path.isdir(circuits[0])  # noqa: PTH112 - never raises
    if len(circuits) == 1 and not is_folder and scheduler is None:
        raise typer.Exit(_one(circuits[0], format, options, output, certificate, as_json, quiet))
    if certificate is not None:
        raise InputError("a certificate is for one circuit; run each with its own --certificate")
    from revsat.cli.batch import batch

    raise typer.Exit(batch(circuits, options | {"format": format}, scheduler, output, as_json))


def _one(
    path: str,
    format: str | None,
    options: dict[str, Any],
    output: str | None,
    certificate: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    from revsat.api.minimize import minimize
    from revsat.api.result import Interrupted
    from revsat.cli.files import check_results
    from revsat.formats import load

    silent = check_results(output, [path], as_json, certificate)
    circuit, status = load(path, format), 0
    try:
        with status_line() as progress:
            result = minimize(circuit, **options, progress=progress)
    except Interrupted as interrupted:
        result, status = interrupted.result, 130
    hand_over(result, output, as_json, quiet, silent)
    status = status or int(not result.complete)
    if certificate is not None and status:
        cause = "the run was interrupted" if result.complete else "the set is not complete"
        note(f"note: no certificate was written, as {cause}")
    elif certificate is not None:
        from revsat.api.certify import certify

        sys.stdout.flush()
        certify(result, time_limit=max(options["time_limit"], _CERTIFYING)).save(certificate)
    return status
