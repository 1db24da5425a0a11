"""`revsat minimize`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from revsat.api.arguments import CERTIFYING, is_many
from revsat.cli.common import (
    Confidence,
    Constants,
    Dictionary,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Json,
    Locate,
    Models,
    Quiet,
    Seed,
    TimeLimit,
    note,
)
from revsat.cli.progress import status_line
from revsat.cli.report import hand_over
from revsat.errors import InputError

if TYPE_CHECKING:
    from revsat.circuit import Circuit

_TYPESET = ("tex", "md")  # only a table has these formats, so they make a batch of one file too
_INTERRUPTED = 130
_DECLARING = ("hold_constants", "ignore_garbage", "constant", "garbage")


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
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Cores (default and most: all).")
    ] = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    locate: Locate = False,
    confidence: Confidence = 0.99,
    dictionary: Dictionary = None,
    max_wires: Annotated[
        int, typer.Option("--max-wires", metavar="M", help="For decompose: 1 to 12 wires a part.")
    ] = 8,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write the set: a test file, or by extension .json, .csv, .tsv or "
            "Verilog (.v). For a batch, its table as .tex, .md, .csv, .tsv or .jsonl, from which "
            "it can resume.",
        ),
    ] = None,
    certificate: Annotated[
        str | None,
        typer.Option(
            "--certificate",
            metavar="PATH",
            help="Write what verify needs: a file, or for a batch a folder of them.",
        ),
    ] = None,
    as_batch: Annotated[
        bool, typer.Option("--batch", help="Make a batch, and so a table, even of one file.")
    ] = False,
    each_model: Annotated[
        bool, typer.Option("--each-model", help="A batch with a result for each --model.")
    ] = False,
    tests: Annotated[
        str | None,
        typer.Option("--tests", metavar="FOLDER", help="A batch that keeps each test file here."),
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
    from revsat.cli.files import outliving_the_reader
    from revsat.formats.files.reading import extension

    options = {
        "model": model or "stuck-at",
        "method": method,
        "time_limit": time_limit,
        "seed": seed,
        "jobs": jobs,
        "hold_constants": hold_constants,
        "ignore_garbage": ignore_garbage,
        "constant": constant,
        "garbage": garbage,
        "locate": locate,
        "confidence": confidence,
        "max_wires": max_wires,
    }
    is_batch = as_batch or each_model or tests is not None or scheduler is not None
    is_batch |= len(circuits) > 1 or is_many(circuits[0]) or extension(output or "") in _TYPESET
    if not is_batch:
        files = output, certificate, dictionary
        with outliving_the_reader():
            status = _one(circuits[0], format, options, *files, as_json, quiet)
        raise typer.Exit(status)
    if dictionary is not None:
        raise InputError("a dictionary is for one circuit; run each with its own --dictionary")
    from revsat.cli.batch import batch

    options |= {"format": format, "each_model": each_model}
    options |= {"tests": tests, "certificate": certificate}
    raise typer.Exit(batch(circuits, options, scheduler, output, as_json, quiet))


def _one(
    path: str,
    format: str | None,
    options: dict[str, Any],
    output: str | None,
    certificate: str | None,
    dictionary: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    from revsat.api.declarations import applied
    from revsat.api.minimize import minimize
    from revsat.api.result import Interrupted, admit_set
    from revsat.cli.files import check_results
    from revsat.formats import load

    silent = check_results(output, [path], as_json, certificate, dictionary)
    admit_set(output, options["model"])
    declaration = (options[name] for name in _DECLARING)
    circuit, held, hidden = applied(load(path, format), *declaration)
    status = 0
    write_dictionary = (
        None if dictionary is None else _writer(dictionary, circuit, options["model"], held, hidden)
    )
    try:
        with status_line() as progress:
            result = minimize(circuit, **options, progress=progress)
    except Interrupted as interrupted:
        result, status = interrupted.result, _INTERRUPTED
    hand_over(result, output, as_json, quiet, silent)
    status = status or int(not result.complete)
    if certificate is not None and status:
        cause = "the run was interrupted" if result.complete else "the set is not complete"
        note(f"note: no certificate was written, as {cause}")
    elif certificate is not None:
        from revsat.api.certify import certify

        certify(result, time_limit=max(options["time_limit"], CERTIFYING)).save(certificate)
    if write_dictionary and status == _INTERRUPTED:
        note("note: no dictionary was written, as the run was interrupted")
    elif write_dictionary:
        write_dictionary(result.vectors)
    return status


def _writer(
    path: str, circuit: "Circuit", model: Any, held: bool, hidden: bool
) -> Callable[[Sequence[str]], None]:
    """A dictionary is refused before the search, but written after the set, lest it cost that."""
    from revsat.api.claims import admitted
    from revsat.faults.problem import Problem
    from revsat.locating.dictionary import write_dictionary

    problem = admitted(Problem(circuit, model, held, hidden), locate=False, dictionary=path)
    return partial(write_dictionary, path, problem)
