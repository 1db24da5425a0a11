"""A result as a person reads it. All but the vectors is a comment, so it is a test file too."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from revsat.cli.printing import note, say, say_json
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.results.record import Record
    from revsat.circuit import AnyCircuit

NAMES_SHOWN = 20
_GROUP_SHOWN = 4
_COUNTS_SHOWN = 12


def note_unused(circuit: "AnyCircuit", hold_constants: bool, ignore_garbage: bool) -> None:
    """Says so when the file declares constants or garbage that the job does not respect."""
    constants = sum(value is not None for value in circuit.constants) * (not hold_constants)
    garbage = sum(circuit.garbage) * (not ignore_garbage)
    unused = [
        (counted(constants, "constant input"), "--hold-constants"),
        (counted(garbage, "garbage output"), "--ignore-garbage"),
    ][0 if constants else 1 : 2 if garbage else 1]
    if unused:
        declared, flags = (" and ".join(words) for words in zip(*unused, strict=True))
        note(f"note: {circuit.name} declares {declared}, tested like any other without {flags}")


def listing(heading: str, names: Sequence[str], everything: bool = False) -> Iterator[str]:
    everything |= len(names) == NAMES_SHOWN + 1  # the last takes no more room than a count of it
    if names:
        yield f"{heading} ({len(names):,}):"
        yield from (f"  {name}" for name in (names if everything else names[:NAMES_SHOWN]))
        if len(names) > NAMES_SHOWN and not everything:
            yield f"  and {len(names) - NAMES_SHOWN:,} more, which --json lists"


def causes_of(record: "Record") -> dict[str, str]:
    """Why each untestable fault is so."""
    causes = {name: cause for cause, names in record.causes.items() for name in names}
    return {name: causes[name] for name in record.untestable}


def untestable(record: "Record", names: Sequence[str], everything: bool = False) -> Iterator[str]:
    """The dead gates of a measured circuit, Toffoli gates first, and then all if there are more."""
    dead = sorted(record.fields.get("dead_gates", ()), key=lambda gate: not gate["toffoli"])
    lines = [
        (f"line {gate['line']}" if gate["line"] else f"gate {gate['gate']}")
        + f": {gate['instruction']}"
        + f", in {gate['routine']}" * bool(gate["routine"])
        for gate in dead
    ]
    yield from listing("Dead gates, which no allowed input fires", lines, everything)
    if len(names) > len(dead):
        yield from listing("Untestable faults", names, everything)


def confusions(record: "Record", everything: bool = False) -> Iterator[str]:
    groups = record.confused
    lines = ["; ".join(group if everything else _abridged(group)) for group in groups]
    yield from listing("Groups of faults with the same responses", lines, everything)
    if groups and record.located and not record.located.settled:
        yield "Time ran out before those were told apart or proved alike."


def _abridged(group: Sequence[str]) -> Sequence[str]:
    more = len(group) - _GROUP_SHOWN
    return [*group[:_GROUP_SHOWN], f"and {more:,} more"] if more > 0 else group


def hand_over(
    record: "Record", output: str | None, as_json: bool, quiet: bool, silent: bool
) -> None:
    """Saves the set and then prints it, even if the saving fails: unless it is `silent`."""
    from revsat.api.results.files import save_set

    try:
        if output is not None:
            save_set(record, output)
    finally:
        if not quiet:
            note_unused(record.circuit, record.plan.hold_constants, record.plan.ignore_garbage)
        if as_json:
            say_json(record.to_json())
        elif not silent:
            say(*([f"{'. '.join(record.sentences)}."] if quiet else _lines(record)))


def wrong_responses(count: int) -> str:
    wrong = counted(count, "given response")
    return f"{wrong} did not match the fault-free circuit; see revsat diagnose."


def _lines(record: "Record") -> Iterator[str]:
    from revsat.circuit import Circuit
    from revsat.formats.testsets.printed import in_numbers, laid_out
    from revsat.formats.testsets.saving import rows_of, wires_comment

    circuit = record.circuit
    sizes = counted(circuit.width, "wire"), counted(len(circuit.gates), "gate")
    faults = counted(record.faults, f"{' and '.join(record.plan.models)} fault")
    yield f"# {circuit.name}: {', '.join(sizes)}, {faults}"
    yield f"# options: {record.plan.options}"
    yield from (f"# {sentence}." for sentence in record.alarms)
    if record.vectors:
        rows = rows_of(record.vectors, record.responses, record.shots, record.allowed_wrong)
        plain = isinstance(circuit, Circuit)
        table = laid_out(circuit.wires, rows) if plain else in_numbers(circuit, rows)
        yield from ["", *table, ""]
    else:
        yield wires_comment(circuit)  # which tells a set of no vectors from an empty file
    yield from (f"# {line}" for line in _findings(record))


def _findings(record: "Record") -> Iterator[str]:
    yield from untestable(record, record.untestable)
    yield from listing("Missed faults, which other vectors detect", record.missed)
    yield from listing("Faults neither detected nor proved untestable", record.undecided)
    yield from listing("Faults lost in noise", record.lost_in_noise)
    yield from confusions(record)
    yield from (f"{sentence}." for sentence in record.sentences[len(record.alarms) :])
    if curve := record.fields.get("curve"):
        counts = [*curve[:_COUNTS_SHOWN], *["..."] * (len(curve) > _COUNTS_SHOWN)]
        yield f"Faults detected after each vector: {' '.join(map(str, counts))}"
    if record.smallest_subset is not None:
        proved = "No smaller subset" if record.smallest_subset else "Perhaps a smaller subset"
        does = "tells as many faults apart" if record.located else "detects the same faults"
        yield f"{proved} of the given vectors {does}."
    if record.complete and record.bound:
        yield f"Lower bound: {record.bound.reason}."
    if record.covers_multiple_faults:
        yield "Every multiple stuck-at fault is detected too (Proposition 2)."
