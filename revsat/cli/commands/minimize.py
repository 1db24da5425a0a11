"""`revsat minimize`."""

from typing import Annotated

import typer

from revsat.api.plans.arguments import Search, is_many
from revsat.cli.options import (
    Format,
    Jobs,
    Json,
    MaxVectors,
    Plot,
    Quiet,
    Seed,
    TimeLimit,
    Verbose,
    argument,
    option,
)
from revsat.cli.planning import EVERYTHING, planning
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
        argument(
            "CIRCUIT...",
            "A .real, .tfc, .qc, .qasm, .kmx or Quipper file, or - for stdin. Several, or a "
            "folder, make a batch.",
        ),
    ],
    plan: Plan,
    method: Annotated[
        str, option("--method NAME", "auto, sat, search, ilp, decompose, greedy or levels.")
    ] = "auto",
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    jobs: Jobs = None,
    dictionary: Annotated[
        str | None,
        option(
            "--dictionary PATH",
            "Write each fault's responses: as .csv or .json, or for a batch in a folder.",
        ),
    ] = None,
    max_wires: Annotated[int, option("--max-wires M", "For decompose: 1 to 12 wires a part.")] = 8,
    max_vectors: MaxVectors = None,
    extend: Annotated[
        str | None, option("--extend TESTS", "Keep these vectors, and add the fewest.")
    ] = None,
    plot: Plot = None,
    output: Annotated[
        str | None,
        option(
            "--output -o FILE",
            "Also write the set: a test file, or by extension .json, .csv, .tsv, .cases "
            "or .v. For a batch, its table as .tex, .md, .csv, .tsv or .jsonl, from which "
            "it can resume.",
        ),
    ] = None,
    certificate: Annotated[
        str | None,
        option(
            "--certificate PATH",
            "Write what verify needs: a file, or for a batch a folder of them.",
        ),
    ] = None,
    as_batch: Annotated[
        bool, option("--batch", "Make a batch, and so a table, even of one file.")
    ] = False,
    each_model: Annotated[
        bool, option("--each-model", "A batch with a result for each --model.")
    ] = False,
    tests: Annotated[
        str | None, option("--tests FOLDER", "A batch that keeps each test file here.")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler ADDRESS", "Run as a batch on this Dask cluster.")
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
    from revsat.cli.files import check_results, outliving_the_reader
    from revsat.formats.files.reading import extension

    is_batch = as_batch or each_model or tests is not None or scheduler is not None
    is_batch |= len(circuits) > 1 or is_many(circuits[0]) or extension(output or "") in _TYPESET
    search = Search.of(method, time_limit, seed, 1 if is_batch else jobs, max_wires, max_vectors)
    if is_batch and extend is not None:
        raise InputError("--extend serves one circuit, and not a batch; run it on each")
    if is_batch:
        from revsat.api.batch.settings import Settings
        from revsat.cli.batch import batch

        settings = Settings(plan, search, each_model, format)
        kept = {"tests": tests, "plot": plot, "certificate": certificate, "dictionary": dictionary}
        raise typer.Exit(batch(circuits, settings, jobs, kept, scheduler, output, as_json, quiet))
    from revsat.api.minimize import minimized
    from revsat.api.outputs import Outputs
    from revsat.api.plans.building import loaded_any
    from revsat.api.results.files import admit_set

    others = Outputs(plot, certificate, dictionary)
    silent = check_results(output, [circuits[0], extend], as_json, others)
    with outliving_the_reader():
        circuit, plan = loaded_any(circuits[0], plan, format)
        admit_set(output, circuit, plan)
        with status_line() as progress:
            record = minimized(
                circuit, plan, search, *others.features, extend=extend, progress=progress
            )
        hand_over(record, output, as_json, quiet, silent)  # first, lest another file cost the set
        others.save(record, search.time_limit)
    falls_short = not (record.complete or search.max_vectors) or record.objections
    raise typer.Exit(_INTERRUPTED if record.interrupted else int(bool(falls_short)))
