"""The columns of a table that its header gives no meaning. None of bits may go by unnoticed."""

import re
from collections.abc import Sequence

from revsat.circuit import Circuit
from revsat.errors import InputError, warn
from revsat.formats.files.source import brief
from revsat.formats.testsets.headers import Header


class Leftovers:
    """Gathers their cells row by row, since only a whole column tells bits from row numbers."""

    def __init__(self, circuit: Circuit, header: Header, file: str, line: int) -> None:
        self._circuit, self._header, self._file, self._line = circuit, header, file, line
        self._cells: dict[int, list[str]] = {column: [] for column in header.unknown}
        run = rf"([01xX] ?){{{circuit.width}}}"
        self._bits = re.compile(rf"(?i)[01](\.0)?|true|false|{run}" if header.names_wires else run)

    def add(self, cells: Sequence[str]) -> None:
        for column, found in self._cells.items():
            if cells[column].strip("xX-"):
                found.append(cells[column])

    def judge(self) -> None:
        """Refuses a column that may be a response, and warns of one that cannot be."""
        header = self._header
        for column, cells in self._cells.items():
            if not self._holds_bits(column, cells):
                continue
            heading = header.unknown[column]
            name = f"column `{brief(heading)}`" if heading else f"column {column + 1}"
            if column in header.repeated:
                cause = f"{name} holds bits for which there is another column too; keep only one"
            elif unseen := [wire for wire, at in enumerate(header.outputs) if not self._has(at)]:
                wire = brief(self._circuit.wires[unseen[0]])
                cause = (
                    f"{name} holds bits but names no wire, and the output of wire {wire} has no "
                    f"column; head it `out {wire}` if it is that, or `note` to have it skipped"
                )
            else:
                warn(f"{self._file}: {name} holds bits but names no wire, and is skipped")
                continue
            raise InputError(cause, self._file, self._line)

    def _has(self, place: int | None) -> bool:
        """Whether the bit at that place in a row comes from some column."""
        bits = 1 if self._header.names_wires else self._circuit.width
        return place is not None and place < bits * len(self._header.kept)

    def _holds_bits(self, column: int, cells: list[str]) -> bool:
        counting = ([str(first + row) for row in range(len(cells))] for first in (0, 1))
        if column < min(self._header.kept) and cells in counting:
            return False
        return 2 * sum(self._bits.fullmatch(cell) is not None for cell in cells) > len(cells)
