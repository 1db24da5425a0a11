"""A result as a person reads it. All but the vectors is a comment, so it is a test file too."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from revsat.cli.common import inert, note, say, say_json
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.result import Result
    from revsat.circuit import Circuit

NAMES_SHOWN = 20
_LINE = 100  # cells, past which the bits are written without spaces
_TALLEST_NAME = 12


def note_unused(circuit: "Circuit", hold_constants: bool, ignore_garbage: bool) -> None:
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
    if names:
        yield f"{heading} ({len(names):,}):"
        yield from (f"  {name}" for name in (names if everything else names[:NAMES_SHOWN]))
        if len(names) > NAMES_SHOWN and not everything:
            yield f"  and {len(names) - NAMES_SHOWN:,} more, which --json lists"


def hand_over(result: "Result", output: str | None, as_json: bool, quiet: bool) -> None:
    """Saves the result and, unless `quiet`, prints it: even if the saving fails."""
    note_unused(result.circuit, result.hold_constants, result.ignore_garbage)
    try:
        if output is not None:
            result.save(output)
    finally:
        if as_json:
            say_json(result.to_json())
        elif not quiet:
            say_result(result)


def say_result(result: "Result") -> None:
    circuit = result.circuit
    sizes = counted(circuit.width, "wire"), counted(len(circuit.gates), "gate")
    faults = counted(result.faults, f"{' and '.join(result.models)} fault")
    _comment(f"{circuit.name}: {', '.join(sizes)}, {faults}")
    if result.vectors:
        say("\n".join(["", *_table(circuit.wires, result.vectors, result.responses), ""]))
    else:
        from revsat.formats.testsets.tables import wires_comment

        say(wires_comment(circuit))  # which tells a set of no vectors from an empty file
    _comment(*listing("Untestable faults", result.untestable))
    _comment(*listing("Faults neither detected nor proved untestable", result.undetected))
    _comment(f"{result.verdict}.")
    if result.smallest_subset is not None:
        proved = "No smaller subset" if result.smallest_subset else "Perhaps a smaller subset"
        _comment(f"{proved} of the given vectors detects the same faults.")
    if result.complete:
        _comment(f"Lower bound: {result.reason}.")
    if result.covers_multiple_faults:
        _comment("Every multiple stuck-at fault is detected too (Proposition 2).")


def _comment(*texts: str) -> None:
    for text in texts:
        say("# " + text.replace("\n", "\\n"))


def _table(wires: Sequence[str], vectors: Sequence[str], responses: Sequence[str]) -> Iterator[str]:
    names = [inert(wire).replace("\n", "\\n") for wire in wires]
    if 2 * len(" ".join(names)) + 6 <= _LINE:
        widths, gap, headings = [len(name) for name in names], " ", [names]
    else:
        widths, gap = [1] * len(names), ""
        headings = [list(row) for row in zip_longest(*names, fillvalue=" ")]
        if len(headings) > _TALLEST_NAME:
            yield f"# Wires, from the left: {' '.join(names)}"
            headings = []

    def cells(texts: Sequence[str]) -> str:
        return gap.join(text.ljust(width) for text, width in zip(texts, widths, strict=True))

    def row(mark: str, left: str, right: str) -> str:
        return f"{mark} {left:<{max(len(cells(vectors[0])), 6)}}    {right}".rstrip()

    yield row("#", "vector", "response")
    yield from (row("#", cells(heading), cells(heading)) for heading in headings)
    yield from (row(" ", cells(a), cells(b)) for a, b in zip(vectors, responses, strict=True))
