"""What the commands share: their options, and how they write."""

import json
import sys
from collections.abc import Mapping
from typing import Annotated

import typer

from revsat.errors import printable
from revsat.faults.models.by_name import NAMES

CircuitPath = Annotated[
    str,
    typer.Argument(
        metavar="CIRCUIT", help="A .real, .tfc, .qc, .qasm, .kmx or Quipper file, or - for stdin."
    ),
]
TestsPath = Annotated[
    str, typer.Argument(metavar="TESTS", help="A file of test vectors, or - for stdin.")
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="The circuit's format: real, tfc, qc, qasm, kmx or quipper.",
    ),
]
Models = Annotated[
    list[str] | None,
    typer.Option(
        "--model",
        "-m",
        metavar="NAME",
        help=f"A fault model: {', '.join(NAMES)}. The first is the default. Repeatable.",
    ),
]
HoldConstants = Annotated[
    bool, typer.Option("--hold-constants", help="Constant inputs keep the file's values.")
]
IgnoreGarbage = Annotated[
    bool, typer.Option("--ignore-garbage", help="Garbage outputs are not observed.")
]
Constants = Annotated[
    list[str] | None,
    typer.Option(
        "--constant",
        metavar="NAME=BIT",
        help="Declare a wire or register constant, and so hold constants. Repeatable.",
    ),
]
Garbage = Annotated[
    list[str] | None,
    typer.Option(
        "--garbage",
        metavar="NAME",
        help="Declare a wire or register garbage, and so ignore garbage. Repeatable.",
    ),
]
Assume = Annotated[
    list[str] | None,
    typer.Option(
        "--assume",
        metavar="EXPR",
        help="Allow only inputs for which it holds: 'a < p'. Repeatable.",
    ),
]
Let = Annotated[
    list[str] | None,
    typer.Option("--let", metavar="NAME=EXPR", help="Name a value: 'p=2**16-15'. Repeatable."),
]
Register = Annotated[
    list[str] | None,
    typer.Option(
        "--register",
        metavar="NAME=WIRES",
        help="Make a number of wires, lowest bit first: 'a=q[3..0]' or a=x,y,z. Repeatable.",
    ),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="Cores (default and most: all).")
]
Dictionary = Annotated[
    str | None,
    typer.Option(
        "--dictionary", metavar="FILE", help="Write each fault's responses, as .csv or .json."
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Print the verdict alone.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
TimeLimit = Annotated[
    float, typer.Option("--time-limit", "-t", metavar="SECONDS", help="When to stop trying.")
]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write the set: a test file, or by extension .json, .csv, .tsv, .cases or .v.",
    ),
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Seed of the random choices.")]


def say(*lines: str) -> None:
    """Results, on standard output. No text within a line can start another."""
    print("\n".join(map(printable, lines)))


def note(text: str) -> None:
    """A remark or an error, on one line of standard error."""
    print(printable(text), file=sys.stderr)


def say_json(fields: Mapping[str, object]) -> None:
    print(json.dumps({"version": 1, **fields}), flush=True)
