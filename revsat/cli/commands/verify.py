"""`revsat verify`."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.common import CircuitPath, Format, Json, note, say, say_json
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.verify import Verification


def verify(
    circuit: CircuitPath,
    certificate: Annotated[
        str, typer.Argument(metavar="CERTIFICATE", help="A file from minimize --certificate.")
    ],
    export: Annotated[
        str | None,
        typer.Option(
            metavar="FOLDER", help="Also write each refuted formula and its proof, for any checker."
        ),
    ] = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Check a certificate without trusting the engines. The status is 1 if a claim fails.

    \b
    Example:
      revsat minimize specs/circuits/adder4.real --certificate adder4.json
      revsat verify specs/circuits/adder4.real adder4.json
    """
    from revsat.api.verify import verify
    from revsat.cli.files import check_inputs
    from revsat.formats import load

    check_inputs(circuit, certificate)
    loaded = load(circuit, format)
    verification = verify(loaded, certificate, export=export)
    if as_json:
        say_json({"circuit": loaded.name, **verification.to_json()})
    else:
        for line in _report(verification):
            say(line)
    if verification.exported:
        formulas = counted(len(verification.exported) // 2, "formula")
        note(f"note: wrote {formulas} to {export}, as NAME.cnf with the proof in NAME.drat")
    elif export and verification.valid:
        note("note: nothing was exported, as no claim of this certificate rests on a DRAT proof")
    raise typer.Exit(int(not verification.valid))


def _report(found: "Verification") -> Iterator[str]:
    size = counted(found.size, "vector")
    declared = [f"--constant {each}" for each in found.constant or ()]
    declared += [f"--garbage {each}" for each in found.garbage or ()]
    if found.complete and declared:
        yield f"Assumed by the certificate, and not in the circuit's file: {' '.join(declared)}."
    if found.complete:
        inputs = "constants held" if found.hold_constants else "every input driven"
        outputs = "garbage ignored" if found.ignore_garbage else "every output observed"
        models = " and ".join(found.models)
        yield f"Complete: every testable {models} fault is detected, with {inputs} and {outputs}."
    if found.classes is not None:
        classes = f"{found.classes:,} class{'es' * (found.classes != 1)}"
        yield f"Locating: the responses tell apart all the faults that any can, in {classes}."
    if found.shots is not None and found.confidence is not None:
        least = Decimal(repr(found.confidence)).quantize(Decimal("1e-6"), ROUND_FLOOR).normalize()
        yield (
            f"Confidence {least}: with {counted(sum(found.shots), 'shot')} in all, each testable "
            "fault is caught with at least that chance."
        )
    if not found.valid:
        yield f"Invalid certificate: {found.reason}."
        return
    yield f"Lower bound {found.lower_bound:,}: {found.reason}."
    purpose = " for locating" * bool(found.locate)
    if found.minimal:
        yield f"Verified: {size}, complete and minimal{purpose}."
    else:
        yield f"Verified: {size}, at least {found.lower_bound:,} needed; complete{purpose}."
