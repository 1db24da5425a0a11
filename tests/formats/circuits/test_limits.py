"""Past a limit, the refusal comes before the memory is spent."""

import gzip
import re
import tracemalloc
from pathlib import Path

import pytest

from revsat import limits
from revsat.circuit import Circuit, Toffoli
from revsat.errors import InputError
from revsat.formats import dumps, load, loads, read_tests


def nested(format, depth, calls):
    """Definitions that each call the one before, `calls` times."""
    first, step, start, end = {
        "real": ("t1 a", ".define g{} a\n{}.enddefine\n", ".variables a\n", ".begin\ng{} a\n.end"),
        "qc": ("X a", "BEGIN g{}(a)\n{}END\n", ".v a\n", "BEGIN\ng{} a\nEND"),
        "qasm": ("x a", "gate g{} a {{ {} }}\n", "qubit a;\n", "g{} a;"),
    }[format]
    stop = ";" if format == "qasm" else "\n"
    bodies = [first + stop] + [f"g{level} a{stop}" * calls for level in range(depth)]
    return start + "".join(step.format(*pair) for pair in enumerate(bodies)) + end.format(depth)


@pytest.mark.parametrize("format", ["real", "qc", "qasm"])
def test_definitions_within_the_limits_expand(format):
    assert loads(nested(format, 10, 2), format).gates == (Toffoli((), 0),) * 1024


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[(nested(format, 40, 2), "10,000,000 gates") for format in ("real", "qc", "qasm")],
        *[
            (
                nested(format, 200, 2)
                .replace("t1 a\n", "")
                .replace("X a\n", "")
                .replace("x a;", ""),
                "nest deeper",
            )
            for format in ("real", "qc", "qasm")
        ],
        (".v a\nBEGIN s(x)\nX x\nEND\nBEGIN\ns^999999999999 a\nEND", "gates"),
        ("qubit a; pow(99999) @ pow(99999) @ x a;", "gates"),
        ("qreg q[999999999999];", "wires"),
        ("OPENQASM 3; x $999999999999;", "wires"),
        ("qubit a; for int i in [0:999999999999] { }", "loop runs past"),
        ("qubit a;" + "for int i in [0:1] {" * 60 + "x a;" + "}" * 60, "loop runs past"),
        ("qubit a; for int i in [1:9999] { for int j in [0:i * 9999] { x a; } }", "loop runs past"),
        ("qubit a;" + "for int i in [0:0] " * 3000 + "x a;", "loops nest deeper"),
        ("qubit a; gate g a {" + "{" * 3000 + "}" * 3001, "braces nest deeper"),
        ("qubit a; rx(" + "(" * 3000 + "0" + ")" * 3001 + " a;", "expression nests deeper"),
        ("qubit a; rx(" + "-" * 3000 + "0) a;", "expression nests deeper"),
        ("qubit a; rx(" + "0+" * 9000 + "0) a;", "expression is longer"),
        (
            "qubit a; gate g0(t) a { }"
            + "".join(
                f"gate g{n + 1}(t) a {{ g{n}(t / 2) a; g{n}(t / 3 + 1) a; }}" for n in range(50)
            ).replace("g0(t / 2)", "rz(t)")
            + "g50(1) a;",
            "gates",
        ),
        ("qreg q[20000];" + "".join(f"x{' ' * n}q;" for n in range(1, 600)), "gates"),
    ],
    ids=lambda value: value[:16],
)
def test_a_short_text_cannot_fill_the_memory(text, cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            loads(text)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("limit", "value", "text"),
    [
        ("WIRES", 2, ".v a,b,c\nBEGIN\nEND"),
        ("GATES", 2, ".v a\nBEGIN\nX a\nX a\nX a\nEND"),
        ("EXPANDED_PINS", 5, ".v a b\nBEGIN s(x y)\ntof x y\nEND\nBEGIN\ns^3 a b\nEND"),
        ("GATES", 9, "qubit[4] q; qubit[4] r; let a = q ++ r; let b = r ++ q;"),
        ("WIRES", 2, "Inputs: 0:Qbit, 1:Qbit\nQInit0(2)"),
        ("FILE_BYTES", 1000, "#\n" * 1000),
        ("FILE_LINES", 999, "\n" * 1000),
        ("LINE_LENGTH", 99, "#" * 100),
        ("LINE_LENGTH", 99, "qubit a;\nx\n" + "a,\n" * 50),
    ],
)
def test_each_limit_is_enforced(tmp_path, monkeypatch, limit, value, text):
    monkeypatch.setattr(limits, limit, value)
    (tmp_path / "c.gz").write_bytes(gzip.compress(text.encode()))
    with pytest.raises(InputError, match=f" {value:,} "):
        load(tmp_path / "c.gz")


def test_the_limit_of_vectors(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "VECTORS", 2)
    (tmp_path / "tests").write_text("0\n1\n0\n")
    with pytest.raises(InputError, match="limit of 2 vectors"):
        read_tests(tmp_path / "tests", Circuit("a"))


def test_the_limit_of_controls_in_openqasm_2(monkeypatch):
    monkeypatch.setattr(limits, "QASM2_CONTROLS", 2)
    with pytest.raises(InputError, match="choose the format qasm3"):
        dumps(Circuit("abcd", [Toffoli((0, 1, 2), 3)]), "qasm")


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text()
    stated = dict(re.findall(r"(?m)^\| `([A-Z0-9_]+)` \| ([0-9,.]+) \|", manual))
    assert stated == {name: f"{value:,}" for name, value in vars(limits).items() if name.isupper()}
