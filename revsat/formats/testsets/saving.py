"""Writing a test set, in the format that the name of its file promises."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from revsat.circuit import Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.formats.circuits.common.fitting import escaped, quoted_names
from revsat.formats.files.extensions import check_extension
from revsat.formats.files.reading import FilePath, extension
from revsat.formats.files.writing import write_text
from revsat.formats.testsets.rows import STAMP, Row

JSON = ("json", "jsonl")
_DELIMITERS = {"csv": ",", "tsv": "\t"}
VERILOG = ("v", "sv")


def check_name(path: FilePath) -> None:
    check_extension(path, "a test set", ("txt", *_DELIMITERS, *JSON, *VERILOG))


def write_tests(
    path: FilePath,
    circuit: Circuit,
    vectors: Iterable[str],
    responses: Iterable[str],
    comments: Sequence[str] = (),
    shots: Sequence[int] | None = None,
) -> None:
    """Writes a test file or, by extension, a `.csv` or `.tsv` table or a `.v` or `.sv` testbench.

    A response has X for an output that is not observed. A table has no place for the comments.
    """
    from revsat.formats.netlists import verilog

    check_name(path)
    vectors, responses = checked(vectors, circuit.width), tuple(responses)
    if len(responses) != len(vectors) or not all(_is_response(r, circuit) for r in responses):
        raise InputError(f"each vector needs a response of 0, 1 or X for {circuit.width} wires")
    rows = rows_of(vectors, responses, shots)
    if (kind := extension(path)) in _DELIMITERS:
        lines = _table(circuit, rows, _DELIMITERS[kind], shots is not None)
    elif kind in VERILOG:
        tests = list(zip(vectors, responses, strict=True))
        lines = verilog.write_testbench(circuit, tests, comments, STAMP)
    else:
        lines = _test_file(circuit, rows, comments)
    write_text(path, "\n".join(lines) + "\n")


def rows_of(
    vectors: Sequence[str], responses: Sequence[str], shots: Sequence[int] | None
) -> list[Row]:
    tests = zip_longest(vectors, responses, shots or ())
    return [Row(vector, response, shots=count) for vector, response, count in tests]


def _is_response(text: str, circuit: Circuit) -> bool:
    return isinstance(text, str) and len(text) == circuit.width and not text.strip("01X")


def wires_comment(circuit: Circuit) -> str:
    return f"# wires: {quoted_names(circuit.wires)}"


def _test_file(circuit: Circuit, rows: list[Row], comments: Sequence[str]) -> Iterator[str]:
    yield STAMP
    yield wires_comment(circuit)
    yield from (f"# {escaped(comment)}" for comment in comments)
    yield from (f"{row.vector} {row.response}  {row.remark}".rstrip() for row in rows)


def _table(circuit: Circuit, rows: list[Row], delimiter: str, shots: bool) -> Iterator[str]:
    """A bit a cell has no leading zeros to lose."""
    from revsat.formats.testsets.headers import headings

    cells = ('"' + heading.replace('"', '""') + '"' for heading in headings(circuit, shots))
    header = delimiter.join(cells)
    yield header if header.isascii() else "\ufeff" + header  # or Excel assumes a legacy code page
    for row in rows:
        yield delimiter.join([*row.vector, *(row.response or ""), *[str(row.shots)] * shots])
