"""What the experiments share: options, tables, and results that survive an interruption."""

import argparse
import csv
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from rich.console import Console
from rich.progress import track

from revsat.errors import InputError

Record: TypeAlias = dict[str, Any]
Step = TypeVar("Step")
TABLES = Path(__file__).parents[2] / "reference"


def corpus() -> Path | None:
    """The folder of public circuits, if REVSAT_CORPUS names one."""
    folder = os.environ.get("REVSAT_CORPUS")
    if folder and not Path(folder).is_dir():
        raise InputError("REVSAT_CORPUS must name the folder of public circuits", folder)
    return Path(folder) if folder else None


def rows_of(name: str) -> list[Record]:
    """The rows of a reference table."""
    lines = (TABLES / f"{name}.tsv").read_text().splitlines()
    return list(csv.DictReader([line for line in lines if line[:1] != "#"], delimiter="\t"))


def parser(
    description: str | None, quick: str | None = None, *, resumes: bool = True
) -> argparse.ArgumentParser:
    """`quick` is the help of --quick, for a script that has a short form."""
    made = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    if quick:
        made.add_argument("--quick", action="store_true", help=quick)
    made.add_argument("--seed", type=int, default=0, help="of the random choices (default 0)")
    if resumes:
        made.add_argument(
            "--results",
            type=Path,
            default=Path("results"),
            metavar="FOLDER",
            help="keeps each result as it comes, so that a run resumes (default results)",
        )
    return made


def progress(steps: Sequence[Step], title: str) -> Iterable[Step]:
    """The steps, with a bar if standard error is a terminal."""
    console = Console(stderr=True)
    return track(steps, title, console=console) if console.is_terminal else steps


def measured(path: Path, jobs: Sequence[Record], measure: Callable[..., Record]) -> list[Record]:
    """Each job joined with `measure(**job)`, which is called only if the file lacks that job.

    A job holds every setting that bears on its result, so runs with other settings share a file.
    """
    done = _recorded(path)
    waiting = [job for job in jobs if _key(job) not in done]
    with path.open("a") as file:
        for job in progress(waiting, path.stem):
            done[_key(job)] = measure(**job)
            print(json.dumps([job, done[_key(job)]]), file=file, flush=True)
    return [job | done[_key(job)] for job in jobs]


def _key(job: Mapping[str, object]) -> str:
    return json.dumps(job, sort_keys=True)


def _recorded(path: Path) -> dict[str, Record]:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    whole, end, cut_short = path.read_bytes().rpartition(b"\n")
    try:
        done = {_key(job): result for job, result in map(json.loads, whole.splitlines())}
    except (ValueError, TypeError):
        raise InputError(
            "these are not an experiment's results; move the file", str(path)
        ) from None
    if cut_short:
        path.write_bytes(whole + end)
    return done


def table(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, aligned so that it reads in a terminal too: words left, and numbers right."""
    cells = [[str(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    sides = [">" if cell[:1].isdigit() else "<" for cell in cells[-1]]
    cells.insert(1, [(":" * (s == ">")).rjust(w, "-") for s, w in zip(sides, widths, strict=True)])
    layout = " | ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return "\n".join(f"| {layout.format(*row)} |" for row in cells)


def run(main: Callable[[], int]) -> None:
    """Ends the script with the exit statuses of `revsat`, and without a traceback."""
    try:
        sys.exit(main())
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
