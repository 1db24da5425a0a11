"""`revsat minimize`."""

from typing import Annotated

import typer

from revsat.api.arguments import CERTIFYING, Search, is_many
from revsat.cli.common import (
    Format,
    Jobs,
    Json,
    Quiet,
    Seed,
    TimeLimit,
    note,
)
from revsat.cli.options import EVERYTHING, MaxVectors, Plot, Verbose, planning
from revsat.cli.progress import status_line
from revsat.cli.report import hand_over
from revsat.errors import InputError
from revsat.plan import Plan

_TYPESET = ("tex", "md")  # only a table has these formats, so they make a batch of one file too
_INTERRUPTED = 130


@planning(EVERYTHING)
def minimize(
    circuits: Annotated[
        list[str],
        typer.Argument(
            metavar="CIRCUIT...",
            help="A .real, .tfc, .qc, .qasm, .kmx or Quipper file, or - for stdin. Several, or a "
            "folder, make a batch.",
        ),
    ],
    plan: Plan,
    method: Annotated[
        str,
        typer.Option(
            "--method", metavar="NAME", help="auto, sat, search, ilp, decompose, greedy or levels."
        ),
    ] = "auto",
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    jobs: Jobs = None,
    dictionary: Annotated[
        str | None,
        typer.Option(
            "--dictionary",
            metavar="PATH",
            help="Write each fault's responses: as .csv or .json, or for a batch in a folder.",
        ),
    ] = None,
    max_wires: Annotated[
        int, typer.Option("--max-wires", metavar="M", help="For decompose: 1 to 12 wires a part.")
    ] = 8,
    max_vectors: MaxVectors = None,
    extend: Annotated[
        str | None,
        typer.Option("--extend", metavar="TESTS", help="Keep these vectors, and add the fewest."),
    ] = None,
    plot: Plot = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write the set: a test file, or by extension .json, .csv, .tsv, .cases "
            "or .v. For a batch, its table as .tex, .md, .csv, .tsv or .jsonl, from which "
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
    verbose: Verbose = False,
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

    is_batch = as_batch or each_model or tests is not None or scheduler is not None
    is_batch |= len(circuits) > 1 or is_many(circuits[0]) or extension(output or "") in _TYPESET
    search = Search.of(method, time_limit, seed, 1 if is_batch else jobs, max_wires, max_vectors)
    if is_batch and (extend, plot) != (None, None):
        option = "--plot" if extend is None else "--extend"
        raise InputError(f"{option} serves one circuit, and not a batch; run it on each")
    if is_batch:
        from revsat.api.batch.settings import Settings
        from revsat.cli.batch import batch

        settings = Settings(plan, search, each_model, format)
        kept = {"tests": tests, "certificate": certificate, "dictionary": dictionary}
        raise typer.Exit(batch(circuits, settings, jobs, kept, scheduler, output, as_json, quiet))
    files = output, certificate, dictionary, extend, plot
    with outliving_the_reader():
        status = _one(circuits[0], format, plan, search, *files, as_json, quiet)
    raise typer.Exit(status)


def _one(
    path: str,
    format: str | None,
    plan: Plan,
    search: Search,
    output: str | None,
    certificate: str | None,
    dictionary: str | None,
    extend: str | None,
    plot: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """The set is handed over first, lest a certificate or a dictionary that fails cost it."""
    from revsat.api.minimize import minimized
    from revsat.api.plans.building import loaded_any
    from revsat.api.plans.refusals import CERTIFICATE
    from revsat.api.results.curves import plot_features, save_plot
    from revsat.api.results.files import admit_set, dictionary_features, save_dictionary
    from revsat.api.results.result import result_of
    from revsat.cli.files import check_inputs, check_results

    check_inputs(path, extend)
    inputs = [path, *filter(None, [extend])]
    silent = check_results(output, inputs, as_json, certificate, dictionary, plot)
    features = dictionary_features(dictionary) + [CERTIFICATE] * (certificate is not None)
    features += plot_features(plot)
    circuit, plan = loaded_any(path, plan, format)
    admit_set(output, circuit, plan)
    with status_line() as progress:
        record = minimized(circuit, plan, search, *features, extend=extend, progress=progress)
    hand_over(record, output, as_json, quiet, silent)
    if plot is not None:
        save_plot(record, plot)
    if certificate is not None and (record.interrupted or not record.complete):
        cause = "the run was interrupted" if record.complete else "the set is not complete"
        note(f"note: no certificate was written, as {cause}")
    elif certificate is not None:
        from revsat.api.certify import certify

        certify(result_of(record), time_limit=max(search.time_limit, CERTIFYING)).save(certificate)
    if dictionary is not None and record.interrupted:
        note("note: no dictionary was written, as the run was interrupted")
    elif dictionary is not None:
        save_dictionary(record, dictionary)
    falls_short = not (record.complete or search.max_vectors)
    return _INTERRUPTED if record.interrupted else int(falls_short or bool(record.objections))
