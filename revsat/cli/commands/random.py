"""`revsat random`."""

from typing import Annotated

import typer

from revsat.cli.common import Seed


def random(
    wires: Annotated[int, typer.Option("--wires", metavar="N", help="How many wires.")],
    gates: Annotated[int, typer.Option("--gates", metavar="L", help="How many gates.")],
    seed: Seed = 0,
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            show_default=False,
            help="Write it to a file instead, in the format of the extension.",
        ),
    ] = "-",
) -> None:
    """Print a random circuit of NOT, CNOT and Toffoli gates as .real, drawn as in the paper.

    \b
    Example:
      revsat random --wires 8 --gates 100 --seed 1 > random.real
    """
    from revsat.circuit import random_circuit
    from revsat.formats import check_output, save
    from revsat.formats.circuits.loading import output_format
    from revsat.formats.files.reading import extension

    check_output(output)
    format = output_format(output) if extension(output) else "real"
    save(random_circuit(wires, gates, seed), output, format)
