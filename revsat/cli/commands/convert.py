"""`revsat convert`."""

from typing import Annotated

from revsat.cli.options import CircuitPath, Constants, Format, HoldConstants, argument, option


def convert(
    circuit: CircuitPath,
    output: Annotated[str, argument("OUT", "The file to write, or - for stdout.")],
    hold_constants: HoldConstants = False,
    constant: Constants = None,
    format: Format = None,
    to: Annotated[
        str | None,
        option(
            "--to NAME",
            "The format to write, in place of OUT's extension: real, tfc, qc, "
            "qasm (OpenQASM 2, or 3 for a measured circuit), qasm3, kmx, bench, "
            "flt (the fault list for a .bench) or v (Verilog).",
        ),
    ] = None,
) -> None:
    """Write a circuit in another format, with a warning of what that cannot hold.

    \b
    Examples:
      revsat convert specs/circuits/adder4.real adder4.qasm
      revsat convert specs/circuits/adder4.real - --to tfc
    """
    from revsat.api.plans.declarations import applied
    from revsat.formats import check_output, save
    from revsat.formats.circuits.loading import output_format

    check_output(output, circuit)
    to = output_format(output, to)
    read, _, _ = applied(circuit, hold_constants, False, constant, None, format)
    save(read, output, to)
