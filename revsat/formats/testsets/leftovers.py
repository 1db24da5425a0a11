"""The columns of a table that its header gives no meaning. No bits or shots may go by unnoticed."""

import re
from collections.abc import Callable, Sequence

from revsat.circuit import AnyCircuit
from revsat.errors import InputError, warn
from revsat.formats.files.source import brief
from revsat.formats.testsets.headers import Header
from revsat.formats.testsets.shots import is_count


class Leftovers:
    """Gathers their cells row by row, since only a whole column tells bits from row numbers."""

    def __init__(self, circuit: AnyCircuit, header: Header, file: str, line: int) -> None:
        self._circuit, self._header, self._file, self._line = circuit, header, file, line
        self._cells: dict[int, list[str]] = {column: [] for column in header.spare}
        run = rf"([01xX] ?){{{circuit.width}}}"
        self._bits = re.compile(rf"(?i)[01](\.0)?|true|false|{run}" if header.names_wires else run)

    def add(self, cells: Sequence[str]) -> None:
        for column, found in self._cells.items():
            if cells[column].strip("xX-"):
                found.append(cells[column])

    def judge(self) -> None:
        """Refuses a column that may be a response, and warns of one that cannot be."""
        header = self._header
        for column in header.unknown:
            if not self._mostly(column, self._bits.fullmatch):
                continue
            name = self._name(column)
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

    def doubt(self) -> InputError | None:
        """About the first column that may be one of shots."""
        for column in self._cells:
            if self._mostly(column, is_count):
                cause = (
                    f"{self._name(column)} holds numbers that may be shots; head one column "
                    "`shots`, and head this one `id` if it is to be skipped"
                )
                return InputError(cause, self._file, self._line)
        return None

    def _name(self, column: int) -> str:
        heading = self._header.spare[column]
        return f"column `{brief(heading)}`" if heading else f"column {column + 1}"

    def _has(self, place: int | None) -> bool:
        """Whether the bit at that place in a row comes from some column."""
        bits = 1 if self._header.names_wires else self._circuit.width
        return place is not None and place < bits * len(self._header.kept)

    def _mostly(self, column: int, fits: Callable[[str], object]) -> bool:
        """Whether most of its cells fit, unless they only number the rows."""
        cells = self._cells[column]
        counting = ([str(first + row) for row in range(len(cells))] for first in (0, 1))
        if column < min(self._header.kept) and cells in counting:
            return False
        return 2 * sum(bool(fits(cell)) for cell in cells) > len(cells)
