"""Writing a test set, in the format that the name of its file promises."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from revsat.circuit import AnyCircuit, Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError, printable
from revsat.formats.circuits.common.fitting import quoted_names
from revsat.formats.files.extensions import check_extension
from revsat.formats.files.reading import FilePath, extension
from revsat.formats.files.writing import write_text
from revsat.formats.testsets import cases
from revsat.formats.testsets.rows import STAMP, Row

JSON = ("json", "jsonl")
_DELIMITERS = {"csv": ",", "tsv": "\t"}
VERILOG = ("v", "sv")


def check_name(path: FilePath) -> None:
    check_extension(path, "a test set", ("txt", *_DELIMITERS, *JSON, *VERILOG, cases.EXTENSION))


def admit(
    path: FilePath,
    circuit: AnyCircuit,
    *,
    hidden: bool = False,
    shots: bool = False,
    noise: bool = False,
) -> None:
    """Refuses a format that cannot hold `hidden` garbage, `shots`, or allowances for `noise`."""
    check_name(path)
    if extension(path) in VERILOG and (shots or noise or not isinstance(circuit, Circuit)):
        what = "--noise" if noise else "missing-quantum-gate"
        what = what if isinstance(circuit, Circuit) else "a measured circuit"
        raise InputError(
            f"a testbench runs classical gates once, so it cannot serve {what}; "
            "write .txt, .csv or .json instead"
        )
    if extension(path) == cases.EXTENSION and noise:
        raise InputError(
            "a .cases file has no place for the wrong shots that --noise allows; "
            "write .txt, .csv or .json instead"
        )
    if extension(path) == cases.EXTENSION and hidden:
        cases.admit(circuit, circuit.garbage)


def write_tests(
    path: FilePath,
    circuit: AnyCircuit,
    vectors: Iterable[str],
    responses: Iterable[str],
    comments: Sequence[str] = (),
    shots: Sequence[int] | None = None,
    allowed_wrong: Sequence[int] | None = None,
) -> None:
    """Writes a test file or, by extension, a `.csv` or `.tsv` table, `.cases`, or a testbench.

    A response has X for an output that is not observed. Tables and `.cases` have no comments.
    """
    from revsat.formats.netlists import verilog

    admit(path, circuit, shots=shots is not None, noise=allowed_wrong is not None)
    vectors, responses = checked(vectors, circuit.width), tuple(responses)
    if len(responses) != len(vectors) or not all(_is_response(r, circuit) for r in responses):
        raise InputError(f"each vector needs a response of 0, 1 or X for {circuit.width} wires")
    rows = rows_of(vectors, responses, shots, allowed_wrong)
    if (kind := extension(path)) in _DELIMITERS:
        counts = ["shots"] * (shots is not None) + ["allowed wrong"] * (allowed_wrong is not None)
        lines = _table(circuit, rows, _DELIMITERS[kind], counts)
    elif kind == cases.EXTENSION:
        lines = cases.write(circuit, rows)
    elif kind in VERILOG and isinstance(circuit, Circuit):
        tests = list(zip(vectors, responses, strict=True))
        lines = verilog.write_testbench(circuit, tests, comments, _test_file(circuit, [], comments))
    else:
        lines = _test_file(circuit, rows, comments)
    write_text(path, "".join(f"{line}\n" for line in lines))


def rows_of(
    vectors: Sequence[str],
    responses: Sequence[str],
    shots: Sequence[int] | None,
    allowed_wrong: Sequence[int] | None = None,
) -> list[Row]:
    tests = zip_longest(vectors, responses, shots or (), allowed_wrong or ())
    return [Row(vector, response, 0, count, allowed) for vector, response, count, allowed in tests]


def _is_response(text: str, circuit: AnyCircuit) -> bool:
    return isinstance(text, str) and len(text) == circuit.width and not text.strip("01X")


def wires_comment(circuit: AnyCircuit) -> str:
    return f"# wires: {quoted_names(circuit.wires)}"


def _test_file(circuit: AnyCircuit, rows: list[Row], comments: Sequence[str]) -> Iterator[str]:
    yield STAMP
    yield wires_comment(circuit)
    yield from (f"# {printable(comment)}" for comment in comments)
    yield from (f"{row.vector} {row.response}  {row.remark}".rstrip() for row in rows)


def _table(
    circuit: AnyCircuit, rows: list[Row], delimiter: str, counts: list[str]
) -> Iterator[str]:
    """A bit a cell has no leading zeros to lose."""
    from revsat.formats.testsets.headers import headings

    cells = ('"' + heading.replace('"', '""') + '"' for heading in headings(circuit) + counts)
    header = delimiter.join(cells)
    yield header if header.isascii() else "\ufeff" + header  # or Excel assumes a legacy code page
    for row in rows:
        numbers = (row.shots, row.allowed_wrong)[: len(counts)]
        yield delimiter.join([*row.vector, *(row.response or ""), *map(str, numbers)])
