"""Tests as rows of bits: our test file and CSV, what people type, Atalanta's and ABC's patterns.

A row is a vector and perhaps its response. Titles and a header may come before the first row.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from revsat import limits
from revsat.circuit import Circuit
from revsat.errors import InputError, warn
from revsat.formats.fitting import escaped, quoted_names, unquoted_names
from revsat.formats.headers import Header, Headings, in_order, splits
from revsat.formats.rows import VERSION, Row, check_version, positions
from revsat.formats.source import Source, brief, counted

_COMMENT = re.compile(r'"?(#|\*|//)')
_REMARK = re.compile(r'"?(#|//).*')
_NUMBERING = re.compile(r"((test|vector|pattern)\s*)?[0-9]+(:|[.)]\s)", re.IGNORECASE)
_GAPS = re.compile(r"->|=>|[\s,;|/→\"'‘’“”=\[\]()]")
_STAMP = re.compile(r"# revsat tests, version ([0-9]{1,9})\b")
_WIRES = re.compile(r"# wires: (\[.*\])")
_ATALANTA_NAMES = re.compile(r"\* Primary (in|out)puts\s*:")
_ATALANTA_FAULT = re.compile(r"\S+ /[01]")


def read(source: Source, circuit: Circuit) -> list[Row]:
    preamble = _Preamble(circuit, source.name)
    rows: list[Row] = []
    paired = False
    lone_bits = None
    for text in source:
        if (not rows and preamble.takes(text)) or not (groups := preamble.groups(text)):
            continue
        rows.append(_row(groups, preamble.header, source.number))
        if len(rows) > limits.VECTORS:
            raise InputError(f"it has more than the limit of {limits.VECTORS:,} vectors")
        if circuit.width == 2 == len(groups):
            # `1,1` is one vector, unless other rows show that it once was `01,01`.
            paired |= len(groups[0]) == 2
            lone_bits = lone_bits or (len(groups[0]) == 1 and source.error(_too_short(1, 2)))
            if paired and lone_bits:
                raise lone_bits
    if not rows and not preamble.is_of_tests:
        raise InputError("it has no vectors; give one a line, as 0s and 1s", source.name)
    return rows


class _Preamble:
    """What the lines before the first vector say about the rows."""

    def __init__(self, circuit: Circuit, file: str) -> None:
        self.header = in_order(range(circuit.width))
        self.is_of_tests = False
        self._circuit, self._file = circuit, file
        self._headings = Headings(circuit)
        self._named = self._listing = False
        self._ports: list[str] = []  # the inputs and outputs that Atalanta lists

    def takes(self, text: str) -> bool:
        """Whether the line is no vector, but a comment, a title or a header."""
        if _COMMENT.match(text):
            self._comment(text)
            return True
        if self._listing:
            self._ports.append(text)
            return True
        if not "".join(self.groups(text)).strip("01X"):
            return False
        if header := self._headings.header(text, strict=not _is_vector_like(text)):
            self._adopt(header)
        elif _is_vector_like(text):
            return False
        elif not self._named and self._fits(text):
            warn(f"{self._file}: `{brief(text)}` names no wire, so the bits are matched in order")
        return True

    def _comment(self, text: str) -> None:
        self._listing = bool(_ATALANTA_NAMES.match(text))
        if text.startswith("* Test patterns"):
            self.header = self._headings.header(" ".join(self._ports), strict=False) or self.header
        elif stamp := _STAMP.match(text.lstrip('"')):
            check_version(int(stamp[1]))
            self.is_of_tests = True
        elif (match := _WIRES.match(text)) and (names := unquoted_names(match[1])):
            self.header = in_order(positions(names, self._circuit, self._file))
            self._named = True
        elif not self._named:
            # `#` may head a column of row numbers, or hide a header from other programs.
            line = text if re.match(r'"?#"?[,;\t]', text) else text.lstrip("#*/ ")
            header = self._headings.header(line, strict=False)
            if header and (line == text or len(header.kept) == header.columns):
                self.header = header

    def _adopt(self, header: Header) -> None:
        """A title such as `Test vectors` must not displace the names of the wires."""
        names_wires = len(header.kept) >= self._circuit.width
        if names_wires or not self._named:
            self.header = header
        self._named |= names_wires
        self.is_of_tests |= names_wires

    def _fits(self, text: str) -> bool:
        cells = next(splits(text))
        width = self._circuit.width
        return width > 1 and all(cells) and len(cells) in (width, 2 * width)

    def groups(self, text: str) -> list[str]:
        """The runs of bits on a line, or whatever stands in their place."""
        if _COMMENT.match(text) or (self._ports and _ATALANTA_FAULT.fullmatch(text)):
            return []
        if not text.strip("01 "):
            return self._kept(text.split())
        if numbering := _NUMBERING.match(text):
            text = text[numbering.end() :]
        bare = _REMARK.sub("", text)
        for line in (text, bare):
            cells = next(splits(line))
            if len(cells) == self.header.columns != len(self.header.kept):
                bare = _REMARK.sub("", " ".join(self._kept(cells)))
                break
        return _GAPS.sub(" ", bare).upper().replace("-", "X").split()

    def _kept(self, cells: list[str]) -> list[str]:
        if len(cells) != self.header.columns:
            return cells
        return [cells[column] for column in self.header.kept]


def _is_vector_like(text: str) -> bool:
    """Whether it is more likely a mistyped vector than a title, and so must not be skipped."""
    signs = [sign for sign in _REMARK.sub("", text) if sign.isalnum()]
    if not signs:
        return False
    bits = sum(sign in "01" for sign in signs)
    return 2 * bits > len(signs) or not "".join(signs).strip("0123456789xXoOlIeE")


def _row(groups: list[str], header: Header, line: int) -> Row:
    width, bits = len(header.inputs), "".join(groups)
    if bits.strip("01X"):
        raise _not_bits(next(group for group in groups if group.strip("01X")))
    both = width + sum(place is not None for place in header.outputs)
    # One or two runs are a vector and its response, however well their lengths add up.
    if len(groups) <= 2 and len(bits) > len(groups):
        for group in groups:
            if len(group) != width:
                raise _wrong_length(group, width)
    if len(bits) not in (width, both) or (len(bits) == width <= max(header.inputs)):
        raise _wrong_length(bits, width, separated=len(groups) > 1)
    vector = "".join([bits[place] for place in header.inputs])
    if len(bits) == width:
        return Row(vector, None, line)
    return Row(vector, "".join(["X" if p is None else bits[p] for p in header.outputs]), line)


def _not_bits(group: str) -> InputError:
    if re.fullmatch(r"[0-9.]+E\+?[0-9]+", group):
        return InputError(
            f"a spreadsheet has rounded the vector to the number {brief(group)}; "
            "format the column as text, or give each bit a column"
        )
    return InputError(f"expected bits (0, 1 or X), not {brief(group)}; start a remark with #")


def _wrong_length(bits: str, width: int, *, separated: bool = False) -> InputError:
    if len(bits) < width and not separated and re.fullmatch("0|1[01]*", bits):
        return InputError(_too_short(len(bits), width))
    return InputError(
        f"found {counted(len(bits), 'bit')}, but the circuit has {counted(width, 'wire')}; "
        "a vector has one bit a wire, and so has its response"
    )


def _too_short(bits: int, width: int) -> str:
    return (
        f"found {counted(bits, 'bit')}, but the circuit has {width:,} wires; if a spreadsheet "
        "dropped leading zeros, format the column as text, or give each bit a column"
    )


def write(
    circuit: Circuit, tests: Iterable[tuple[str, str]], comments: Sequence[str]
) -> Iterator[str]:
    yield f"# revsat tests, version {VERSION}"
    yield f"# wires: {quoted_names(circuit.wires)}"
    yield from (f"# {escaped(comment)}" for comment in comments)
    yield from (f"{vector} {response}" for vector, response in tests)


def write_csv(circuit: Circuit, tests: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A bit a cell has no leading zeros to lose, and no heading can start a formula."""
    names = [escaped(name).replace('"', '""') for name in circuit.wires]
    mark = "" if "".join(names).isascii() else "\ufeff"  # or Excel assumes a legacy code page
    yield mark + ",".join(f'"{side} {name}"' for side in ("in", "out") for name in names)
    yield from (",".join(vector + response) for vector, response in tests)
