"""Files as people save them, and files written whole or not at all."""

import gzip
import io
import os
import subprocess
import sys

import pytest

from revsat.circuit import Circuit, Fredkin, Toffoli
from revsat.errors import InputError
from revsat.formats import as_circuit, check_output, dumps, load, read_tests, save, write_text

CIRCUIT = Circuit("abc", [Toffoli((0, 1), 2, {1}), Fredkin((), (0, 2))])
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank lines": lambda text: text.replace("\n", "  \n\n ").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("format", ["real", "tfc", "qc", "qasm2", "qasm3"])
@pytest.mark.parametrize("saved", SAVED)
def test_a_circuit_is_the_same_however_it_was_saved(tmp_path, format, saved):
    text = ("//" if "qasm" in format else "#") + " Große… café\n" + dumps(CIRCUIT, format)
    (tmp_path / "circuit.txt").write_bytes(SAVED[saved](text))
    assert load(tmp_path / "circuit.txt") == CIRCUIT


@pytest.mark.parametrize("saved", SAVED)
def test_tests_are_the_same_however_they_were_saved(tmp_path, saved):
    (tmp_path / "tests").write_bytes(SAVED[saved]("# Große…\nc b a\n0 0 1\n1 1 0\n"))
    assert read_tests(tmp_path / "tests", CIRCUIT).vectors == ("100", "011")


def test_standard_input(monkeypatch):
    packed = gzip.compress(dumps(CIRCUIT, "tfc").encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert load("-") == CIRCUIT


def test_the_format_overrides_the_extension(tmp_path):
    save(CIRCUIT, tmp_path / "c.real", "qasm")
    assert load(tmp_path / "c.real", "QASM") == CIRCUIT


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("c.real", None, "no such file"),
        ("c.real", b"", "empty"),
        ("c.real", bytes(range(256)), "not a text file"),
        ("c.real", b"PK\x03\x04", "zip archive"),
        ("c.real.gz", gzip.compress(b".variables a\n" * 9, mtime=0)[:-9], "damaged or cut short"),
        ("c.txt", b"Dear reader", "--format"),
        ("c.bench", b"INPUT(a)", "does not read"),
    ],
)
def test_what_is_no_circuit_is_refused(tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        load(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)


def test_as_circuit(tmp_path):
    save(CIRCUIT, tmp_path / "c.real")
    assert as_circuit(CIRCUIT) is CIRCUIT
    assert as_circuit(tmp_path / "c.real") == CIRCUIT
    with pytest.raises(InputError, match="not list"):
        as_circuit([])


def test_loading_imports_only_what_it_needs(tmp_path):
    save(CIRCUIT, tmp_path / "c.real")
    program = "import sys, revsat.formats as f; f.as_circuit(sys.argv[1]); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", program, tmp_path / "c.real"])
    unused = "circuits.tfc", "circuits.qc", "circuits.qasm", "netlists.verilog", "testsets.tables"
    others = {f"revsat.formats.{name}" for name in unused}
    assert not set(output.decode().split()) & {"numpy", "qiskit", *others}


def test_an_input_is_never_the_output_under_any_name(tmp_path):
    (tmp_path / "in").write_text("")
    (tmp_path / "soft").symlink_to(tmp_path / "in")
    (tmp_path / "hard").hardlink_to(tmp_path / "in")
    for name in ("in", "soft", "hard"):
        with pytest.raises(InputError, match="would be lost"):
            check_output(tmp_path / name, tmp_path / "in")


@pytest.mark.parametrize(("name", "cause"), [("", "is a folder"), ("no/c.real", "no folder")])
def test_an_unwritable_place_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "text")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_text(tmp_path / "out", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
