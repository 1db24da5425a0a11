"""`revsat random`."""

from typing import Annotated

from revsat.cli.options import Seed, option


def random(
    wires: Annotated[int, option("--wires N", "How many wires.")],
    gates: Annotated[int, option("--gates L", "How many gates.")],
    seed: Seed = 0,
    output: Annotated[
        str,
        option(
            "--output -o FILE",
            "Write it to a file instead, in the format of the extension.",
            show_default=False,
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
