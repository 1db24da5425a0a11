"""Reading rows of bits: our test file and CSV, what people type, Atalanta's and ABC's patterns.

A row is a vector and perhaps its response. Titles and a header may come before the first row.
"""

import re
from dataclasses import replace

from revsat import limits
from revsat.circuit import AnyCircuit
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.common.fitting import unquoted_names
from revsat.formats.files.source import Source, brief
from revsat.formats.testsets.comments import COMMENT, REMARK, RULE, Comments, remark_of, unnumbered
from revsat.formats.testsets.headers import Header, Headers, in_order, splits
from revsat.formats.testsets.leftovers import Leftovers
from revsat.formats.testsets.rows import NO_VECTORS, Contents, Row, no_value, positions
from revsat.formats.testsets.shots import allowed_in, for_all, shots_in

_BITS = "01Xx-"
_GAPS = re.compile(r"->|=>|(?<=\b[01])\.0\b|[\s,;|/→\"'‘’“”=\[\]()]")
_WIRES = re.compile(r"#\s*wires:\s*(\[.*\])")
_TRUTH = re.compile(r"\b(?:(true)|false)\b", re.IGNORECASE)
_LITERAL = re.compile(r"^\W*(0[xb]|[0-9]+'[bdh])[0-9a-f]", re.IGNORECASE)
_ATALANTA_PORTS = re.compile(r"\*\s*Primary\s+(in|out)puts", re.IGNORECASE)
_ATALANTA_PATTERNS = re.compile(r"\*\s*Test\s+patterns", re.IGNORECASE)
_ATALANTA_FAULT = re.compile(r"\S+\s+/[01]")


def read(source: Source, circuit: AnyCircuit) -> Contents:
    layout = _Layout(circuit, source)
    rows: list[Row] = []
    paired, lone_bits = False, None
    for text in source:
        if not rows and layout.learns(text):
            continue
        groups, (shots, allowed) = layout.groups(text)
        if not groups:
            continue
        if layout.disguised:
            raise layout.disguised
        rows.append(Row(*_bits(groups, layout.header, circuit), source.number, shots, allowed))
        if len(rows) > limits.VECTORS:
            raise InputError(f"it has more than the limit of {limits.VECTORS:,} vectors")
        if circuit.width == 2 == len(groups):
            # `1,1` is one vector, unless other rows show that it once was `01,01`.
            paired |= len(groups[0]) == 2
            if len(groups[0]) == 1:
                lone_bits = lone_bits or source.error(_too_short(1, 2))
            if paired and lone_bits:
                raise lone_bits
    if not rows and (layout.disguised or not layout.is_own):
        raise layout.disguised or InputError(NO_VECTORS, source.name)
    layout.leftovers.judge()
    return layout.comments.around(rows, layout.leftovers.doubt())


class _Layout:
    """What the lines before the first vector say about the rows."""

    def __init__(self, circuit: AnyCircuit, source: Source) -> None:
        self._circuit, self._source = circuit, source
        self._use(in_order(range(circuit.width)))
        self.comments = Comments(source)
        self.is_own = False  # only a file that revsat wrote may hold a set of no vectors
        self.disguised: InputError | None = None  # of a title that looks like a row of data
        self._headers = Headers(circuit)
        self._is_named = self._is_headed = self._has_foreign_header = False
        self._listing = False
        self._ports: list[str] = []  # the inputs and outputs that Atalanta lists

    def _use(self, header: Header) -> None:
        self.header, source = header, self._source
        self.leftovers = Leftovers(self._circuit, header, source.name, source.number)

    def learns(self, text: str) -> bool:
        """Whether the line is no vector, but a comment, a title or a header."""
        if COMMENT.match(text):
            self._comment(text)
            return True
        if self._listing:
            self._ports.append(text)
            return True
        if for_all(text):
            self.comments.take(text)
            return True
        groups = _groups(unnumbered(text))
        if not "".join(groups).strip(_BITS) and not _TRUTH.search(text):
            return False
        runs = sum(not group.strip("01") for group in groups)
        is_vector = 2 * runs > (0 if self.header.columns else len(groups))
        is_vector |= _is_mistyped(groups, self._circuit.width) or bool(_LITERAL.search(text))
        if header := self._headers.match(text, strict=not is_vector):
            self._adopt(header, text)
        elif is_vector or self._is_headed:
            return False
        else:
            self.comments.take(text)
            self._title(text, groups)
        return True

    def _comment(self, text: str) -> None:
        self._listing = bool(_ATALANTA_PORTS.match(text))
        self.comments.take(text)
        if self._is_named:
            return
        if (match := _WIRES.match(text)) and (names := unquoted_names(match[1])):
            self._use(in_order(positions(names, self._circuit, self._source.name)))
            self._is_named = self._is_headed = self.is_own = True
        elif self._ports and _ATALANTA_PATTERNS.match(text):
            self._use(self._headers.match(" ".join(self._ports), strict=False) or self.header)
        else:
            # `#` may head a column of row numbers, or hide a header from other programs.
            line = text if re.match(r'"?#"?[,;\t]', text) else text.lstrip("#*/").strip()
            header = self._headers.match(line, strict=False)
            if header and (line == text or len(header.kept) == header.columns):
                self._use(header)
                self._is_headed |= line == text

    def _adopt(self, header: Header, text: str) -> None:
        if not header.names_wires:  # it finds the vector, whose order an earlier line may give
            header = replace(header, inputs=self.header.inputs, outputs=self.header.outputs)
        self._use(header)
        self._is_named |= header.names_wires
        self._is_headed, self.disguised = True, None
        self.is_own |= self._headers.is_own(text)

    def _title(self, text: str, groups: list[str]) -> None:
        """One with the shape of a row is refused, unless a header follows it or it can be one."""
        cells, width = next(splits(text)), self._circuit.width
        # Of lines with spaces, only one of short words is likelier a header than a title.
        is_row = cells != text.split() or all(len(c) <= 4 and c.isalnum() for c in cells)
        is_row &= width > 1 and all(cells) and len(cells) in (width, 2 * width)
        is_run = len(groups) <= 2 and all(len(group) == width for group in groups)
        signs = cells[:width] if is_row else groups[0] if is_run else ""
        repeats = len(set(signs) - set(_BITS)) <= 2 and len(set(signs)) < len(signs)
        has_bits = sum(group in ("0", "1") for group in groups) >= max(width, 2)
        if repeats or has_bits or (is_row and self._has_foreign_header):
            cause = _not_bits(next(group for group in groups if group.strip(_BITS))).cause
            self.disguised = self.disguised or self._source.error(cause)
        elif is_row:
            self._has_foreign_header = True
            name = self._source.name
            warn(f"{name}: `{brief(text)}` names no wire, so the bits are matched in order")

    def groups(self, text: str) -> tuple[list[str], tuple[int | None, int | None]]:
        """The runs of bits on a line, or whatever stands in their place, and the row's shots."""
        if COMMENT.match(text) or RULE.fullmatch(text):
            self._check_order(text)
            self.comments.take(text)
            return [], (None, None)
        if self._ports and _ATALANTA_FAULT.fullmatch(text):
            return [], (None, None)
        text, header = unnumbered(text), self.header
        if not (cells := self._cells(text)):
            groups = _groups(text)
            if len("".join(groups)) > self._circuit.width and list(header.kept) != sorted(
                header.kept
            ):
                raise InputError(f"expected a cell under each of the {header.columns} headings")
            return groups, self.comments.shots(remark_of(text))
        self.leftovers.add(cells)
        notes = (
            cells[at] for at in header.spare if not cells[at].isdigit() and "#" not in cells[at]
        )
        shots, allowed = self.comments.shots(remark_of(text), *notes)
        if header.shots is not None and cells[header.shots]:
            shots = shots_in(cells[header.shots])
        if header.allowed_wrong is not None and cells[header.allowed_wrong]:
            allowed = allowed_in(cells[header.allowed_wrong])
        return self._kept([cells[column] for column in header.kept]), (shots, allowed)

    def _check_order(self, comment: str) -> None:
        """Files that were joined must agree on the order of the wires."""
        if (match := _WIRES.match(comment)) and (names := unquoted_names(match[1])):
            order = positions(names, self._circuit, self._source.name)
            if order != list(self.header.inputs):
                raise InputError("the order of the wires changes here; keep one order in a file")

    def _cells(self, text: str) -> list[str]:
        """The line's cell under each heading, or none if it is not laid out so."""
        header = self.header
        for line in (REMARK.sub("", text), text) if header.columns else ():
            cells = next(splits(line))
            lacks_notes = header.names_wires and max(header.kept) < len(cells) < header.columns
            if len(cells) == header.columns or lacks_notes:
                return cells + [""] * (header.columns - len(cells))
        return []

    def _kept(self, cells: list[str]) -> list[str]:
        """An empty cell keeps its place: it is an output that is not observed, or else an error."""
        inputs = self._circuit.width if self.header.names_wires else 1
        if any(cells) and not all(cells[:inputs]):
            raise InputError("an input's cell has no bit; give 0, 1, or X for a don't-care")
        if any(cells[inputs:]):
            cells = [cell or "X" for cell in cells]
        return _groups(" ".join(cells))


def _groups(text: str) -> list[str]:
    if text.strip("01 "):
        text = _GAPS.sub(" ", REMARK.sub("", text))
        text = _TRUTH.sub(lambda word: "1" if word[1] else "0", text)
    return text.split()


def _is_mistyped(groups: list[str], width: int) -> bool:
    """Whether it is more likely a mistyped vector than a title, and so must not be skipped."""
    signs = "".join(filter(str.isalnum, "".join(groups)))
    return bool(signs) and (
        2 * (signs.count("0") + signs.count("1")) > len(signs)
        or not signs.strip("0123456789xXoOlIeE")
        or not signs[:width].strip("01")
        or any(2 < len(group) == width and not group.strip("01X") for group in groups)
    )


def _bits(groups: list[str], header: Header, circuit: AnyCircuit) -> tuple[str, str | None]:
    """The vector and its response."""
    width, bits = len(header.inputs), "".join(groups)
    if bits[:width].strip(_BITS) or bits.strip(_BITS + "Zz"):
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
        return vector, None
    response = "".join(["X" if place is None else bits[place] for place in header.outputs])
    if "Z" in response:
        raise InputError(no_value(circuit.wires[response.index("Z")], vector))
    return vector, response


def _not_bits(group: str) -> InputError:
    if re.fullmatch(r"[0-9.]+[eE]\+?[0-9]+", group):
        return InputError(
            f"a spreadsheet has rounded the vector to the number {brief(group)}; "
            "format the column as text, or give each bit a column"
        )
    if group.startswith("{"):
        return InputError("JSON must be alone in its file or in a Markdown fence; remove the rest")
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
