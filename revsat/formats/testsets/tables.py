"""Tests as rows of bits: our test file and CSV, what people type, Atalanta's and ABC's patterns.

A row is a vector and perhaps its response. Titles and a header may come before the first row.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from revsat import limits
from revsat.circuit import Circuit
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.common.fitting import escaped, quoted_names, unquoted_names
from revsat.formats.files.source import Source, brief
from revsat.formats.testsets.headers import Header, Headers, headings, in_order, splits
from revsat.formats.testsets.rows import VERSION, Row, check_version, positions

_BITS = "01Xx-"
_HASH = r"#(?!N/A|[A-Z/0]+[!?])"  # a spreadsheet's #DIV/0! is a damaged cell, not a comment
_COMMENT = re.compile(rf'"?({_HASH}|\*|//)')
_REMARK = re.compile(rf'"?({_HASH}|//).*')
_NUMBERING = re.compile(r"((test|vector|pattern)\s*)?[0-9]+(:|[.)]\s)", re.IGNORECASE)
_GAPS = re.compile(r"->|=>|(?<=\b[01])\.0\b|[\s,;|/→\"'‘’“”=\[\]()]")
_RULE = re.compile(r"[-+|:=_,;\"\s]+|```\w*")
_STAMP = re.compile(r'"?#\s*revsat\s+tests,\s*version\s+([0-9]{1,9})')
_WIRES = re.compile(r"#\s*wires:\s*(\[.*\])")
_ATALANTA_PORTS = re.compile(r"\*\s*Primary\s+(in|out)puts", re.IGNORECASE)
_ATALANTA_PATTERNS = re.compile(r"\*\s*Test\s+patterns", re.IGNORECASE)
_ATALANTA_FAULT = re.compile(r"\S+\s+/[01]")


def read(source: Source, circuit: Circuit) -> list[Row]:
    layout = _Layout(circuit, source.name)
    rows: list[Row] = []
    paired, lone_bits = False, None
    for text in source:
        if (not rows and layout.learns(text)) or not (groups := layout.groups(text)):
            continue
        rows.append(_row(groups, layout.header, source.number))
        if len(rows) > limits.VECTORS:
            raise InputError(f"it has more than the limit of {limits.VECTORS:,} vectors")
        if circuit.width == 2 == len(groups):
            # `1,1` is one vector, unless other rows show that it once was `01,01`.
            paired |= len(groups[0]) == 2
            if len(groups[0]) == 1:
                lone_bits = lone_bits or source.error(_too_short(1, 2))
            if paired and lone_bits:
                raise lone_bits
    if not rows and not layout.is_named:
        raise InputError("it has no vectors; give one a line, as 0s and 1s", source.name)
    return rows


class _Layout:
    """What the lines before the first vector say about the rows."""

    def __init__(self, circuit: Circuit, file: str) -> None:
        self.header = in_order(range(circuit.width))
        self.is_named = False
        self._circuit, self._file = circuit, file
        self._headers = Headers(circuit)
        self._listing = False
        self._ports: list[str] = []  # the inputs and outputs that Atalanta lists

    def learns(self, text: str) -> bool:
        """Whether the line is no vector, but a comment, a title or a header."""
        if _COMMENT.match(text):
            self._comment(text)
            return True
        if self._listing:
            self._ports.append(text)
            return True
        groups = _groups(_unnumbered(text))
        if not "".join(groups).strip(_BITS):
            return False
        runs = sum(not group.strip("01") for group in groups)
        is_vector = 2 * runs > (0 if self.header.columns else len(groups))
        is_vector |= _is_mistyped(groups, self._circuit.width)
        if header := self._headers.match(text, strict=not is_vector):
            self._adopt(header)
        elif is_vector:
            return False
        elif not self.is_named and self._has_a_cell_a_wire(text):
            warn(f"{self._file}: `{brief(text)}` names no wire, so the bits are matched in order")
        return True

    def _comment(self, text: str) -> None:
        self._listing = bool(_ATALANTA_PORTS.match(text))
        if stamp := _STAMP.match(text):
            check_version(int(stamp[1]))
        elif self.is_named:
            return
        elif (match := _WIRES.match(text)) and (names := unquoted_names(match[1])):
            self.header, self.is_named = in_order(positions(names, self._circuit, self._file)), True
        elif self._ports and _ATALANTA_PATTERNS.match(text):
            self.header = self._headers.match(" ".join(self._ports), strict=False) or self.header
        else:
            # `#` may head a column of row numbers, or hide a header from other programs.
            line = text if re.match(r'"?#"?[,;\t]', text) else text.lstrip("#*/").strip()
            header = self._headers.match(line, strict=False)
            if header and (line == text or len(header.kept) == header.columns):
                self.header = header

    def _adopt(self, header: Header) -> None:
        if not header.names_wires:  # it finds the vector, whose order an earlier line may give
            header = replace(header, inputs=self.header.inputs, outputs=self.header.outputs)
        self.header = header
        self.is_named |= header.names_wires

    def _has_a_cell_a_wire(self, text: str) -> bool:
        """Of lines with spaces, only one of short words is likelier a header than a title."""
        cells, width = next(splits(text)), self._circuit.width
        is_row = cells != text.split() or all(len(c) <= 4 and c.isalnum() for c in cells)
        return is_row and width > 1 and all(cells) and len(cells) in (width, 2 * width)

    def groups(self, text: str) -> list[str]:
        """The runs of bits on a line, or whatever stands in their place."""
        if _COMMENT.match(text) or _RULE.fullmatch(text):
            return []
        if self._ports and _ATALANTA_FAULT.fullmatch(text):
            return []
        text = _unnumbered(text)
        for line in (_REMARK.sub("", text), text) if self.header.columns else ():
            if len(cells := next(splits(line))) == self.header.columns:
                return self._kept([cells[column] for column in self.header.kept])
        return _groups(text)

    def _kept(self, cells: list[str]) -> list[str]:
        """An empty cell keeps its place: it is an output that is not observed, or else an error."""
        inputs = self._circuit.width if self.header.names_wires else 1
        if any(cells) and not all(cells[:inputs]):
            raise InputError("an input's cell has no bit; give 0, 1, or X for a don't-care")
        if any(cells[inputs:]):
            cells = [cell or "X" for cell in cells]
        return _groups(" ".join(cells))


def _unnumbered(text: str) -> str:
    return text[numbering.end() :] if (numbering := _NUMBERING.match(text)) else text


def _groups(text: str) -> list[str]:
    return (_GAPS.sub(" ", _REMARK.sub("", text)) if text.strip("01 ") else text).split()


def _is_mistyped(groups: list[str], width: int) -> bool:
    """Whether it is more likely a mistyped vector than a title, and so must not be skipped."""
    signs = "".join(filter(str.isalnum, "".join(groups)))
    return bool(signs) and (
        2 * (signs.count("0") + signs.count("1")) > len(signs)
        or not signs.strip("0123456789xXoOlIeE")
        or not signs[:width].strip("01")
        or any(2 < len(group) == width and not group.strip("01X") for group in groups)
    )


def _row(groups: list[str], header: Header, line: int) -> Row:
    width, bits = len(header.inputs), "".join(groups)
    if bits.strip(_BITS):
        raise _not_bits(next(group for group in groups if group.strip(_BITS)))
    bits = bits.upper().replace("-", "X")
    both = width + sum(place is not None for place in header.outputs)
    # One or two runs are a vector and its response, however well their lengths add up.
    if len(groups) <= 2 and len(bits) > len(groups):
        for group in groups:
            if len(group) != width:
                raise _wrong_length(group, width)
    if len(bits) not in (width, both):
        raise _wrong_length(bits, width, separated=len(groups) > 1)
    vector = "".join([bits[place] for place in header.inputs])
    if len(bits) == width:
        return Row(vector, None, line)
    return Row(vector, "".join(["X" if p is None else bits[p] for p in header.outputs]), line)


def _not_bits(group: str) -> InputError:
    if re.fullmatch(r"[0-9.]+[eE]\+?[0-9]+", group):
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


def wires_comment(circuit: Circuit) -> str:
    return f"# wires: {quoted_names(circuit.wires)}"


def write(
    circuit: Circuit, tests: Iterable[tuple[str, str]], comments: Sequence[str]
) -> Iterator[str]:
    yield f"# revsat tests, version {VERSION}"
    yield wires_comment(circuit)
    yield from (f"# {escaped(comment)}" for comment in comments)
    yield from (f"{vector} {response}" for vector, response in tests)


def write_csv(circuit: Circuit, tests: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A bit a cell has no leading zeros to lose."""
    header = ",".join('"' + heading.replace('"', '""') + '"' for heading in headings(circuit))
    yield header if header.isascii() else "\ufeff" + header  # or Excel assumes a legacy code page
    yield from (",".join(vector + response) for vector, response in tests)
