"""`revsat draw`."""

import re
import shutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from revsat.cli.options import (
    CircuitPath,
    Constants,
    Format,
    Garbage,
    HoldConstants,
    IgnoreGarbage,
    Models,
    option,
)
from revsat.cli.printing import note, say
from revsat.errors import InputError

if TYPE_CHECKING:
    from revsat.faults.fault import Fault


def draw(
    path: CircuitPath,
    levels: Annotated[bool, option("--levels", "Show levels as dotted lines.")] = False,
    sites: Annotated[bool, option("--sites", "Show the stuck-at fault sites.")] = False,
    vector: Annotated[
        str | None, option("--vector BITS", "Show this input's values along the wires.")
    ] = None,
    missed: Annotated[
        str | None, option("--missed TESTS", "Mark the faults that these vectors miss.")
    ] = None,
    models: Models = None,
    hold_constants: HoldConstants = False,
    ignore_garbage: IgnoreGarbage = False,
    constant: Constants = None,
    garbage: Garbage = None,
    window: Annotated[
        str | None, option("--window A:B", "Show only gates A to B, counted from 1.")
    ] = None,
    output: Annotated[
        str | None, option("--output -o FILE", "Write .svg, or .tex for quantikz.")
    ] = None,
    format: Format = None,
) -> None:
    """Draw a circuit, in the terminal, as SVG or for LaTeX.

    Gates stand under their numbers. A missed fault is marked ! on a wire, and [ ] at a gate.

    \b
    Examples:
      revsat draw specs/circuits/adder4.real --window 10:13
      revsat draw specs/circuits/full-adder.real --levels --sites --vector 1010 -o adder.svg
    """
    from revsat.api.draw import draw
    from revsat.api.plans.declarations import constants, held_while_reading, names
    from revsat.circuit import declared
    from revsat.cli.files import check_inputs
    from revsat.formats import check_output, load, read_tests, write_text

    check_inputs(path, missed)
    if missed is None and (models or ignore_garbage):
        raise InputError("--model and --ignore-garbage need --missed TESTS")
    if output is not None:
        if output != "-" and not output.lower().endswith((".svg", ".tex")):
            raise InputError("the name must end in .svg or .tex; for text, use > FILE", output)
        check_output(output, path, *filter(None, [missed]))
    ends = None if window is None else _ends(window)
    held = held_while_reading(hold_constants, constant)
    circuit = declared(load(path, format, held=held), constants(constant), names(garbage))
    faults: Sequence[Fault] = ()
    if missed is not None:
        from revsat.api.check import check

        faults = check(
            circuit,
            read_tests(missed, circuit),
            model=models or "stuck-at",
            hold_constants=hold_constants,
            ignore_garbage=ignore_garbage,
            constant=constant,
            garbage=garbage,
        ).missed
        if not faults:
            note("The vectors miss no fault that can be tested, so none is marked.")
    diagram = draw(circuit, levels=levels, sites=sites, vector=vector, missed=faults, window=ends)
    if output is None:
        say(*diagram.text(shutil.get_terminal_size().columns, sys.stdout.encoding).split("\n"))
    else:
        write_text(output, diagram.quantikz if output.lower().endswith(".tex") else diagram.svg)


def _ends(window: str) -> tuple[int | None, int | None]:
    found = re.fullmatch(r"(\d{0,18}):(\d{0,18})", window)
    if not found:
        raise InputError(f"--window takes gate numbers as in 10:40, 10: or :40, not {window!r}")
    first, last = (int(end) if end else None for end in found.groups())
    return first, last
