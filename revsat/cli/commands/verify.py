"""`revsat verify`."""

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.api.plans.arguments import is_folder, is_many
from revsat.cli.options import Format, Json, argument, option
from revsat.cli.printing import note, say, say_json
from revsat.errors import InputError, counted

if TYPE_CHECKING:
    from revsat.api.verify import Verification


def verify(
    circuits: Annotated[
        list[str], argument("CIRCUIT...", "A circuit, or the files and folders of a batch.")
    ],
    certificate: Annotated[
        str, argument("CERTIFICATE", "The file or folder of minimize --certificate.")
    ],
    export: Annotated[
        str | None,
        option(
            "--export FOLDER", "Also write each refuted formula and its proof, for any checker."
        ),
    ] = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Check certificates without trusting the engines. The status is 1 if a claim fails.

    \b
    Example:
      revsat minimize specs/circuits/adder4.real --certificate adder4.json
      revsat verify specs/circuits/adder4.real adder4.json
    """
    if is_folder(certificate):
        raise typer.Exit(_many(circuits, certificate, export, format, as_json))
    if len(circuits) > 1 or is_many(circuits[0]):
        raise InputError(
            "this is no folder; after several circuits, name the folder of their certificates",
            certificate,
        )
    raise typer.Exit(_one(circuits[0], certificate, export, format, as_json))


def _one(
    circuit: str, certificate: str, export: str | None, format: str | None, as_json: bool
) -> int:
    from revsat.api.verify import verify
    from revsat.cli.files import check_inputs
    from revsat.formats.files.reading import shown

    check_inputs(circuit, certificate)
    verification = verify(circuit, certificate, export=export, format=format)
    if as_json:
        say_json({"circuit": shown(circuit), **verification.to_json()})
    else:
        say(*_report(verification))
    if verification.exported:
        formulas = counted(len(verification.exported) // 2, "formula")
        note(f"note: wrote {formulas} to {export}, as NAME.cnf with the proof in NAME.drat")
    elif export and verification.valid:
        note("note: nothing was exported, as no claim of this certificate rests on a DRAT proof")
    return int(not verification.valid)


def _many(
    circuits: list[str], folder: str, export: str | None, format: str | None, as_json: bool
) -> int:
    """Each line opens with a word of ours, so that no file's name can pass for a verdict."""
    from revsat.api.batch.verifying import outcomes

    words, minimal = Counter[str](), 0
    for outcome in outcomes(circuits, folder, format, export):
        if isinstance(found := outcome.found, InputError):
            word, text = "unchecked", str(found)
        elif found.valid:
            word, text = "verified", f"{outcome.certificate}: {_in_short(found)}"
            minimal += found.minimal
        else:
            word, text = "invalid", f"{outcome.certificate}: {found.reason}"
        words[word] += 1
        say_json(outcome.to_json()) if as_json else say(f"{word:9}  {text}")
    if words["verified"] == words.total():
        summary = f"Verified: {counted(words.total(), 'certificate')}, {minimal:,} minimal."
    else:
        counts = ", ".join(f"{words[word]:,} {word}" for word in sorted(words))
        summary = f"Not all verified: {counts}."
    (note if as_json else say)(summary)
    return 2 if words["unchecked"] else int(words["invalid"] > 0)


def _in_short(found: "Verification") -> str:
    options = [f"-m {model}" for model in found.models]
    options += ["--hold-constants"] * found.hold_constants
    options += ["--ignore-garbage"] * found.ignore_garbage
    options += [] if found.confidence is None else [f"--confidence {_floor(found.confidence)}"]
    return f"{_size(found)} ({' '.join([*options, *_declared(found)])})"


def _declared(found: "Verification") -> list[str]:
    constants = [f"--constant {each}" for each in found.constant or ()]
    return constants + [f"--garbage {each}" for each in found.garbage or ()]


def _floor(confidence: float) -> Decimal:
    return Decimal(repr(confidence)).quantize(Decimal("1e-6"), ROUND_FLOOR).normalize()


def _size(found: "Verification") -> str:
    size, purpose = counted(found.size, "vector"), " for locating" * bool(found.locate)
    if found.minimal:
        return f"{size}, complete and minimal{purpose}"
    return f"{size}, at least {found.lower_bound:,} needed; complete{purpose}"


def _report(found: "Verification") -> Iterator[str]:
    if found.complete and (declared := _declared(found)):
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
        least = _floor(found.confidence)
        yield (
            f"Confidence {least}: with {counted(sum(found.shots), 'shot')} in all, each testable "
            "fault is caught with at least that chance."
        )
    if not found.valid:
        yield f"Invalid certificate: {found.reason}."
        return
    yield f"Lower bound {found.lower_bound:,}: {found.reason}."
    yield f"Verified: {_size(found)}."
