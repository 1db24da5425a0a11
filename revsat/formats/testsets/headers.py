"""The header row of a table of tests: which column is which wire."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from revsat.circuit import AnyCircuit
from revsat.errors import InputError, printable
from revsat.formats.files.source import brief
from revsat.formats.testsets.shots import heads_allowed, heads_shots

_INPUT = re.compile(r"(?:in|input)[ :_.](.+)|(.+)[ :_.]in", re.I)
_OUTPUT = re.compile(r"(?:out|output)[ :_.](.+)|(.+)(?:[ :_.]out|['’])", re.I)
_VECTOR = re.compile(r"((test|input)[ _]?)?(vector|pattern|input|in|stimulus)s?", re.I)
_RESPONSE = re.compile(r"(response|output|out|expected|observed|result)s?([ _]\w+)?", re.I)
_ASIDE = re.compile(r"|#|n[or]?\.?|number|id|index|step|test|name|(note|remark|comment)s?", re.I)
_LABEL = re.compile(r"#|no\.?|nr\.?|id|index|step|test|name", re.I)  # its numbers count nothing
_DIVIDERS = {"|", "/", "->", "=>", "→"}


@dataclass(frozen=True)
class Header:
    """`inputs` and `outputs` give each wire's place among the bits of a row; None if it has none.

    A row of as many cells as the header has `columns` holds its bits in the `kept` ones. `unknown`
    has the headings of the others that are not plainly remarks, and `repeated` says which of those
    name something a second time. `spare` has all that may yet hold shots, remarks included.
    """

    inputs: Sequence[int]
    outputs: Sequence[int | None]
    columns: int = 0
    kept: Sequence[int] = ()
    names_wires: bool = False
    unknown: Mapping[int, str] = field(default_factory=dict)
    repeated: Sequence[int] = ()
    shots: int | None = None
    allowed_wrong: int | None = None
    spare: Mapping[int, str] = field(default_factory=dict)


def in_order(places: Sequence[int]) -> Header:
    """The header of rows that have a vector and then a response, both in the same order."""
    return Header(places, [len(places) + place for place in places])


def headings(circuit: AnyCircuit) -> list[str]:
    """The header that revsat writes. The first word keeps a name from starting a formula."""
    names = [re.sub(" $", r"\\x20", printable(name)) for name in circuit.wires]
    return [f"{side} {name}".strip() for side in ("in", "out") for name in names]


def splits(line: str) -> Iterator[list[str]]:
    """The ways to cut a line into cells, the likeliest first and by spaces last."""
    for delimiter in sorted("\t;,", key=line.count, reverse=True):
        if delimiter in line:
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                yield [cell.strip() for cell in cells]
    yield _words(line)


def _words(line: str) -> list[str]:
    return [word for word in line.split() if word not in _DIVIDERS]


class Headers:
    """Recognises the header rows that fit a circuit."""

    def __init__(self, circuit: AnyCircuit) -> None:
        self._wires = circuit.wires
        self._own = {heading: place for place, heading in enumerate(headings(circuit))}
        self._exact = {name: wire for wire, name in enumerate(circuit.wires)}
        folded = {name.casefold(): wire for name, wire in self._exact.items()}
        self._folded = folded if len(folded) == circuit.width else {}
        self._labels: dict[str, list[int]] = {}  # several outputs may share one, such as `g`
        for wire, label in enumerate(circuit.labels.outputs):
            self._labels.setdefault(label.casefold(), []).append(wire)

    def is_own(self, line: str) -> bool:
        """Whether it is the header that revsat writes."""
        return any(self._own.keys() <= set(cells) for cells in splits(line))

    def match(self, line: str, *, strict: bool) -> Header | None:
        """The header that the line is. If `strict`, one that misses some wires is an error."""
        if _VECTOR.fullmatch(" ".join(line.split())):
            return None  # the title `Test vectors` is not two columns
        fullest: dict[int, int] = {}
        for cells in self._cuts(line):
            inputs, outputs = self._columns(cells)
            if len(inputs) == len(self._wires):
                header = self._by_wire(cells, inputs, outputs)
                if (
                    cells != _words(line)
                    or not header.unknown
                    or 2 * len(outputs) > len(self._wires)
                ):
                    return header  # and not a sentence that happens to name the wires
            elif by_vector := self._by_vector(cells):
                return by_vector
            elif 2 * (len(inputs) + len(outputs)) >= sum(map(bool, cells)) > 1:
                fullest = max(fullest, inputs, key=len)
        if strict and fullest:
            missing = next(name for wire, name in enumerate(self._wires) if wire not in fullest)
            raise InputError(f"the header has no column for wire {brief(missing)}; name every wire")
        return None

    def _cuts(self, line: str) -> Iterator[list[str]]:
        for cells in splits(line):
            if 0 < len(cells) <= 2 and all(sorted(c) == sorted(self._wires) for c in cells):
                yield list("".join(cells))  # one-letter names, run together as the bits are
            yield cells

    def _wire(self, name: str) -> int | None:
        return self._exact.get(name, self._folded.get(name.casefold()))

    def _marked(self, pattern: re.Pattern[str], cell: str) -> int | None:
        match = pattern.fullmatch(cell)
        return self._wire((match[1] or match[2]).strip()) if match else None

    def _columns(self, cells: list[str]) -> tuple[dict[int, int], dict[int, int]]:
        """The column of each input and each output. A name is the input first, then the output."""
        inputs: dict[int, int] = {}
        outputs: dict[int, int] = {}
        is_own = self._own.keys() <= set(cells)
        for column, cell in enumerate(cells):
            if is_own:
                if cell in self._own:
                    side, own = divmod(self._own[cell], len(self._wires))
                    (inputs, outputs)[side].setdefault(own, column)
            elif (wire := self._wire(cell)) is not None:
                (outputs if wire in inputs else inputs).setdefault(wire, column)
            elif (wire := self._marked(_INPUT, cell)) is not None:
                inputs.setdefault(wire, column)
            elif (wire := self._marked(_OUTPUT, cell)) is not None:
                outputs.setdefault(wire, column)
            elif labelled := self._labels.get(cell.casefold()):
                outputs.setdefault(
                    next((w for w in labelled if w not in outputs), labelled[0]), column
                )
        return inputs, outputs

    def _by_wire(self, cells: list[str], inputs: dict[int, int], outputs: dict[int, int]) -> Header:
        width = len(self._wires)
        kept = sorted(inputs.values())
        after = range(kept[-1] + 1, kept[-1] + 1 + width)
        named = [cell for cell in cells[after.start : after.stop] if not _is_counting(cell)]
        if not outputs and len(named) == width:  # the outputs, under names of the user's own
            outputs = dict(zip(sorted(inputs, key=inputs.__getitem__), after, strict=True))
        kept += sorted(outputs.values())
        place = {column: place for place, column in enumerate(kept)}
        places = [place[inputs[wire]] for wire in range(width)]
        found = [place[outputs[wire]] if wire in outputs else None for wire in range(width)]
        header = _headed(
            cells, kept, Header(places, found if outputs else in_order(places).outputs)
        )
        repeated = [at for at, cell in header.unknown.items() if any(self._columns([cell]))]
        return replace(header, names_wires=True, repeated=repeated)

    def _by_vector(self, cells: list[str]) -> Header | None:
        """The header of a table that has a whole vector in one cell."""
        vector, response, aside = (
            [column for column, cell in enumerate(cells) if kind.fullmatch(cell)]
            for kind in (_VECTOR, _RESPONSE, _ASIDE)
        )
        kept = vector[-1:] + response[-1:]
        if not vector or len(vector + response + aside) + sum(map(_is_counting, cells)) < len(
            cells
        ):
            return None
        header = _headed(cells, kept, in_order(range(len(self._wires))))
        return replace(header, repeated=vector[:-1] + response[:-1])


def _is_counting(heading: str) -> bool:
    return heads_shots(heading) or heads_allowed(heading)


def _headed(cells: list[str], kept: list[int], bits: Header) -> Header:
    """The header of those bits, with what the other columns are."""
    left = {column: cells[column] for column in sorted(set(range(len(cells))) - set(kept))}
    shots, allowed = (
        [column for column, cell in left.items() if heads(cell)]
        for heads in (heads_shots, heads_allowed)
    )
    for columns in shots, allowed:
        if len(columns) == 1:  # of two, neither is taken on trust
            del left[columns[0]]
    return replace(
        bits,
        columns=len(cells),
        kept=kept,
        unknown={
            column: cell for column, cell in left.items() if not cell or not _ASIDE.fullmatch(cell)
        },
        shots=shots[0] if len(shots) == 1 else None,
        allowed_wrong=allowed[0] if len(allowed) == 1 else None,
        spare={column: cell for column, cell in left.items() if not _LABEL.fullmatch(cell)},
    )
