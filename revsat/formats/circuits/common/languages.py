"""Languages that revsat does not read. It names them, and says how to get OpenQASM instead."""

import re
from collections.abc import Sequence

from revsat.errors import InputError

_AT_THE_SOURCE = "have the program that made it export OpenQASM, as Qiskit's qasm3.dumps does"
_EXPORTS = {
    "cQASM": _AT_THE_SOURCE,
    "QIR": _AT_THE_SOURCE,
    "Cirq's JSON": "export OpenQASM with cirq.qasm(cirq.read_json(path))",
    "Quil": 'convert it to OpenQASM, as qbraid.transpile(pyquil.Program(text), "qasm2") does',
    "Stim": "export OpenQASM with stim.Circuit.from_file(path).to_qasm(open_qasm_version=3)",
}
_NUMBERED = r"[A-Z][A-Z0-9_ ]*?(\(.*\))? !?[0-9]+( |$)"  # a gate on qubits that are bare numbers
_QUIL = r"(DECLARE|DEFGATE|DEFCIRCUIT|PRAGMA|MEASURE|RESET|CCNOT|CSWAP|CONTROLLED|T|R[XYZ]\()\b"
_STIM = r"(QUBIT_COORDS|TICK|REPEAT|DETECTOR|CX|M|MR|MX|R|S_DAG)\b"

# The first line, and something that one of the first lines has.
_SIGNS = {
    "cQASM": (r"version [0-9.]+\s*(;|#|//|$)", ""),
    "QIR": (r"; ModuleID|source_filename|%\w+ = type |(define|declare) \w+ @", ""),
    "Cirq's JSON": (r"[{\[]", r'.*"cirq_type"'),
    "Quil": (f"{_NUMBERED}|DECLARE |DEFGATE |DEFCIRCUIT |PRAGMA |RESET$", _QUIL),
    "Stim": (f"{_NUMBERED}|TICK$", _STIM),
    "Quil or Stim": (_NUMBERED, ""),
}


def check_language(lines: Sequence[str], file: str) -> None:
    """Refuses a text that begins with these lines, if they are of another language."""
    texts = [text[:200] for line in lines if (text := line.strip())]
    first = next((text for text in texts if not text.startswith(("#", "//"))), "")
    for language, (opening, sign) in _SIGNS.items():
        if re.match(opening, first) and any(re.match(sign, text) for text in texts):
            ways = "; or ".join(_EXPORTS[name] for name in language.split(" or "))
            raise InputError(f"this is {language}, which revsat does not read; {ways}", file)
