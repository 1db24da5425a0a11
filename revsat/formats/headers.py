"""The header row of a table of tests: which column is which wire."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.formats.fitting import escaped
from revsat.formats.source import brief

_INPUT = re.compile(r"(?:in|input)[\s:_.]+(.+)|(.+?)[\s:_.]+in", re.IGNORECASE)
_OUTPUT = re.compile(r"(?:out|output)[\s:_.]+(.+)|(.+?)(?:[\s:_.]+out|['’])", re.IGNORECASE)
_VECTOR = re.compile(r"(test[ _]?)?(vector|pattern|input|in|stimulus)s?", re.IGNORECASE)
_RESPONSE = re.compile(r"(response|output|out|expected|observed)s?", re.IGNORECASE)
_DIVIDERS = {"|", "/", "->", "=>", "→"}


@dataclass(frozen=True)
class Header:
    """`inputs` and `outputs` give each wire's place among the bits of a row; None if it has none.

    A row of as many cells as the header has `columns` holds its bits only in the `kept` ones.
    """

    inputs: Sequence[int]
    outputs: Sequence[int | None]
    columns: int = 0
    kept: Sequence[int] = ()


def in_order(places: Sequence[int]) -> Header:
    """The header of rows that have a vector and then a response, both in the same order."""
    return Header(places, [len(places) + place for place in places])


def splits(line: str) -> Iterator[list[str]]:
    """The ways to cut a line into cells, the likeliest first."""
    for delimiter in sorted("\t;,", key=line.count, reverse=True):
        if delimiter in line:
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                yield [cell.strip() for cell in cells]
    yield [word for word in line.split() if word not in _DIVIDERS]


class Headings:
    """Recognises the header rows that fit a circuit."""

    def __init__(self, circuit: Circuit) -> None:
        self._wires = circuit.wires
        names = [escaped(name).strip() for name in circuit.wires]
        folded = {name.casefold(): wire for wire, name in enumerate(names)}
        self._folded = folded if len(folded) == len(names) else {}
        self._exact = {name: wire for wire, name in enumerate(names)}
        self._labels = {label: wire for wire, label in enumerate(circuit.labels.outputs)}

    def header(self, line: str, *, strict: bool) -> Header | None:
        """The header that the line is. If `strict`, one that misses some wires is an error."""
        fullest: dict[int, int] = {}
        for cells in self._cuts(line):
            inputs, outputs = self._columns(cells)
            if len(inputs) == len(self._wires):
                return self._by_wire(len(cells), inputs, outputs)
            if not inputs and (header := self._by_vector(cells)):
                return header
            if 2 * (len(inputs) + len(outputs)) >= sum(map(bool, cells)) > 1:
                fullest = max(fullest, inputs, key=len)
        if strict and fullest:
            missing = next(name for wire, name in enumerate(self._wires) if wire not in fullest)
            raise InputError(f"the header has no column for wire {brief(missing)}; name every wire")
        return None

    def _cuts(self, line: str) -> Iterator[list[str]]:
        for cells in splits(line):
            yield cells
            if len(cells) <= 2 and all(sorted(c) == sorted(self._wires) for c in cells):
                yield list("".join(cells))  # one-letter names, run together as the bits are

    def _wire(self, name: str) -> int | None:
        return self._exact.get(name, self._folded.get(name.casefold()))

    def _marked(self, pattern: re.Pattern[str], cell: str) -> int | None:
        match = pattern.fullmatch(cell) if len(cell) < 1000 else None
        return self._wire(match[1] or match[2]) if match else None

    def _columns(self, cells: list[str]) -> tuple[dict[int, int], dict[int, int]]:
        """The column of each input and each output. A name is the input first, then the output."""
        inputs: dict[int, int] = {}
        outputs: dict[int, int] = {}
        for column, cell in enumerate(cells):
            if (wire := self._wire(cell)) is not None:
                (outputs if wire in inputs else inputs).setdefault(wire, column)
            elif (wire := self._marked(_INPUT, cell)) is not None:
                inputs.setdefault(wire, column)
            elif (wire := self._marked(_OUTPUT, cell)) is not None:
                outputs.setdefault(wire, column)
            elif cell in self._labels:
                outputs.setdefault(self._labels[cell], column)
        return inputs, outputs

    def _by_wire(self, columns: int, inputs: dict[int, int], outputs: dict[int, int]) -> Header:
        wires = range(len(self._wires))
        kept = sorted([*inputs.values(), *outputs.values()])
        place = {column: place for place, column in enumerate(kept)}
        places = [place[inputs[wire]] for wire in wires]
        if outputs:
            found = [place[outputs[wire]] if wire in outputs else None for wire in wires]
            return Header(places, found, columns, kept)
        if columns - kept[-1] > len(wires):  # the outputs, under names of the user's own
            kept += range(kept[-1] + 1, kept[-1] + 1 + len(wires))
        return Header(places, in_order(places).outputs, columns, kept)

    def _by_vector(self, cells: list[str]) -> Header | None:
        """The header of a table that has a whole vector in one cell."""
        vector = [column for column, cell in enumerate(cells) if _VECTOR.fullmatch(cell)]
        response = [column for column, cell in enumerate(cells) if _RESPONSE.fullmatch(cell)]
        if not vector:
            return None
        plain = in_order(range(len(self._wires)))
        return Header(plain.inputs, plain.outputs, len(cells), vector[-1:] + response[-1:])
