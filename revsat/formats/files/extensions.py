"""A file is what its name says: no text is written under an extension that promises another."""

import os
from collections.abc import Sequence

from revsat.errors import InputError
from revsat.formats.files.reading import FilePath, extension

# Any other extension, such as .txt, .test or .out, promises nothing.
_PROMISING = {
    "data": "csv tsv json jsonl ndjson xml yaml yml toml parquet feather arrow h5 hdf5 npy npz "
    "pkl pickle mat db sqlite sql cases",
    "office": "xls xlsx xlsm xlsb ods numbers doc docx odt rtf ppt pptx",
    "documents": "tex md markdown rst html htm pdf ps eps svg png jpg jpeg gif ipynb",
    "archives": "zip tar tgz bz2 xz zst 7z rar",
    "hardware": "v sv vh svh vhd vhdl vcd stil wgl svf bench flt blif aig aag pla",
    "circuits": "real tfc qc qasm qasm2 qasm3 quip qpy kmx kmb",
    "solvers": "cnf dimacs drat smt2 lp mps",
    "programs": "py c cpp h sh",
}


def check_extension(path: FilePath, what: str, written: Sequence[str]) -> None:
    """Refuses a name that promises a format other than those in which `what` is `written`."""
    given = extension(path)
    if given not in written and any(given in kinds.split() for kinds in _PROMISING.values()):
        *others, last = (f".{each}" for each in written)
        choices = f"{', '.join(others)} or {last}" if others else last
        cause = f"revsat does not write {what} as .{given}; end the name in {choices}"
        raise InputError(cause, os.fspath(path))
