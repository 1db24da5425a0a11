"""The options and arguments that several commands take."""

from typing import Annotated, Any

import typer

from revsat.cli.printing import showing_the_log
from revsat.faults.models.by_name import NAMES


def option(usage: str, help: str, **more: Any) -> Any:
    """`usage` has its flags, and then the name of its value if it takes one."""
    *flags, last = words = usage.split()
    if last.startswith("-"):
        return typer.Option(*words, help=help, **more)
    return typer.Option(*flags, metavar=last, help=help, **more)


def argument(name: str, help: str) -> Any:
    return typer.Argument(metavar=name, help=help)


CircuitPath = Annotated[
    str, argument("CIRCUIT", "A .real, .tfc, .qc, .qasm, .kmx or Quipper file, or - for stdin.")
]
TestsPath = Annotated[str, argument("TESTS", "A file of test vectors, or - for stdin.")]
Format = Annotated[
    str | None,
    option("--format NAME", "The circuit's format: real, tfc, qc, qasm, kmx or quipper."),
]
Models = Annotated[
    list[str] | None,
    option(
        "--model -m NAME",
        f"A fault model: {', '.join(NAMES)}. The first is the default. Repeatable.",
    ),
]
HoldConstants = Annotated[
    bool, option("--hold-constants", "Constant inputs keep the file's values.")
]
IgnoreGarbage = Annotated[bool, option("--ignore-garbage", "Garbage outputs are not observed.")]
Constants = Annotated[
    list[str] | None,
    option(
        "--constant NAME=BIT",
        "Declare a wire or register constant, and so hold constants. Repeatable.",
    ),
]
Garbage = Annotated[
    list[str] | None,
    option(
        "--garbage NAME", "Declare a wire or register garbage, and so ignore garbage. Repeatable."
    ),
]
Assume = Annotated[
    list[str] | None,
    option("--assume EXPR", "Allow only inputs for which it holds: 'a < p'. Repeatable."),
]
Let = Annotated[
    list[str] | None, option("--let NAME=EXPR", "Name a value: 'p=2**16-15'. Repeatable.")
]
Register = Annotated[
    list[str] | None,
    option(
        "--register NAME=WIRES",
        "Make a number of wires, lowest bit first: 'a=q[3..0]' or a=x,y,z. Repeatable.",
    ),
]
Jobs = Annotated[int | None, option("--jobs -j N", "Cores (default and most: all).")]
Dictionary = Annotated[
    str | None, option("--dictionary FILE", "Write each fault's responses, as .csv or .json.")
]
Quiet = Annotated[bool, option("--quiet -q", "Print the verdict alone.")]
Json = Annotated[bool, option("--json", "Print one JSON object a line.")]
TimeLimit = Annotated[float, option("--time-limit -t SECONDS", "When to stop trying.")]
Output = Annotated[
    str | None,
    option(
        "--output -o FILE",
        "Also write the set: a test file, or by extension .json, .csv, .tsv, .cases or .v.",
    ),
]
Seed = Annotated[int, option("--seed N", "Seed of the random choices.")]
MaxVectors = Annotated[
    int | None, option("--max-vectors K", "Detect the most faults with K vectors.")
]
Plot = Annotated[str | None, option("--plot FILE", "Draw coverage against vectors, as .svg.")]
Locate = Annotated[bool, option("--locate", "The responses must also tell the faults apart.")]
Confidence = Annotated[
    float, option("--confidence P", "The least chance that shots catch a fault.")
]
Noise = Annotated[float | None, option("--noise P", "Allow for noise in this share of the shots.")]


def _log(context: typer.Context, asked: bool) -> None:
    if asked:
        context.with_resource(showing_the_log())


Verbose = Annotated[bool, option("--verbose -v", "Log each stage and each gain.", callback=_log)]
