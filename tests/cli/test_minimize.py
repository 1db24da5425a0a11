"""`minimize`, `check` and `compact`, run as a user runs them."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import time
import warnings
from pathlib import Path

import psutil
import pytest

import revsat
from revsat.cli.main import COMMANDS, run
from revsat.cli.progress import status_line

ADDER = str(Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real")
PROGRAM = [sys.executable, "-m", "revsat"]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


@pytest.fixture
def hard(tmp_path):
    revsat.save(revsat.random_circuit(32, 1600), tmp_path / "hard.real")
    return str(tmp_path / "hard.real")


def test_what_minimize_prints_is_a_test_file(cli, hard):
    for circuit in ADDER, hard:
        status, out, _ = cli("minimize", circuit, "--method", "greedy")
        Path("t.txt").write_text(out)
        assert status == 0
        assert cli("check", circuit, "t.txt")[0] == 0


def test_json_has_the_fields_of_the_interface(cli):
    status, out, err = cli("minimize", ADDER, "--json")
    fields = json.loads(out)
    named = "version circuit wires gates models faults untestable vectors responses lower_bound"
    assert set(fields) >= {*named.split(), "minimal", "reason", "seconds"}
    assert (status, fields["version"], fields["faults"], fields["minimal"]) == (0, 1, 28, True)
    assert err.count("\n") == 1 and "--hold-constants and --ignore-garbage" in err
    assert cli("minimize", ADDER, "--hold-constants", "--ignore-garbage")[2] == ""


def test_a_set_not_proved_minimal_says_so_and_succeeds(cli, hard):
    status, out, _ = cli("minimize", hard, "-t", "0")
    assert status == 0
    assert "needed" in out and "minimal" not in out.replace(hard, "")


def test_check_names_missed_faults_and_wrong_responses(cli):
    Path("t.txt").write_text("0000 0001\n")
    status, out, err = cli("check", ADDER, "t.txt", "--detail")
    assert status == 1
    assert "output a stuck-at-0: none" in out and "output a stuck-at-1: 1" in out
    assert "Incomplete: 14 of 28" in out
    assert "t.txt, line 1: the response 0001 differs from the fault-free 0000" in err
    fields = json.loads(cli("check", ADDER, "t.txt", "--json")[1])
    assert (fields["complete"], fields["detected"], fields["responses"]) == (False, 14, ["0000"])


def test_compact_writes_the_subset(cli):
    Path("all.txt").write_text("".join(f"{number:04b}\n" for number in range(16)))
    status, out, _ = cli("compact", ADDER, "all.txt", "-o", "few.txt")
    assert status == 0 and "3 vectors, complete and minimal" in out
    assert len(revsat.read_tests("few.txt", revsat.load(ADDER)).vectors) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["minimize", "absent.real"], "absent.real"),
        (["minimize", ""], "name of a file is empty"),
        (["minimize", "c.real", "-m", "stuck"], "unknown fault model"),
        (["minimize", "c.real", "-t", "soon"], "--time-limit"),
        (["minimize", "c.real", "-o", "c.real"], "c.real"),
        (["minimize", "c.real", "-o", "absent/t.txt"], "no folder"),
        (["minimize", "c.real", "-o", "a.txt", "--output=b.csv"], "given more than once"),
        (["minimize", "c.real", *["--certificate", "a.json"] * 2], "given more than once"),
        (["draw", "c.real", "-o", "a.svg", "-ob.tex"], "given more than once"),
        (["check", "c.real", "short.txt"], "short.txt, line 2"),
        (["check", "c.real", "ones.txt", "--hold-constants"], "line 1: vector 1 sets wire z"),
        (["compact", "c.real", "ones.txt", "-o", "ones.txt"], "ones.txt"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, arguments, message):
    files = {"c.real": Path(ADDER).read_text(), "short.txt": "0000\n00000\n", "ones.txt": "1111\n"}
    for name, text in files.items():
        Path(name).write_text(text)
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_names_stay_text_in_the_terminal(cli):
    Path("[red]x\x1b[2J.real").write_text(".numvars 2\n.variables [red]x a<b>&\n.begin\n.end\n")
    _, out, _ = cli("minimize", "[red]x\x1b[2J.real")
    assert "[red]x a<b>&" in out and "\x1b" not in out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_an_example(cli, command):
    status, out, _ = cli(command, "--help")
    assert status == 0 and f"  revsat {command}" in out


def test_version_and_completion(cli):
    assert cli("--version")[:2] == (0, f"revsat {revsat.__version__}\n")
    asked = {"_REVSAT_COMPLETE": "complete_bash", "COMP_WORDS": "revsat mi", "COMP_CWORD": "1"}
    done = subprocess.run(PROGRAM, env=os.environ | asked, capture_output=True, text=True)
    assert done.stdout.split() == ["minimize"]


def test_a_small_job_loads_nothing_heavy():
    program = [sys.executable, "-X", "importtime", "-m", "revsat", "minimize", ADDER]
    imports = subprocess.run(program, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "z3", "networkx", "highspy", "qiskit", "rich"}


def test_ctrl_c_on_a_terminal_prints_the_best_set_and_leaves_no_process(hard):
    screen, terminal = pty.openpty()
    arguments = [*PROGRAM, "minimize", hard, "-t", "600", "--json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal) as program:
        shown = b""
        while b"lower bound" not in shown:
            shown += os.read(screen, 1000)
        while not (workers := psutil.Process(program.pid).children()):
            time.sleep(0.05)
        program.send_signal(signal.SIGINT)
        fields = json.loads(program.communicate()[0])
    assert program.returncode == 130
    assert revsat.check(hard, fields["vectors"]).complete
    assert not any(worker.is_running() for worker in workers)


def test_ctrl_c_while_the_program_loads_gives_no_traceback(tmp_path):
    (tmp_path / "typer.py").write_text("raise KeyboardInterrupt")
    done = subprocess.run(PROGRAM, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_progress_fits_a_narrow_terminal():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 30))
    flags = ["--hold-constants", "--ignore-garbage"]
    subprocess.run([*PROGRAM, "minimize", ADDER, *flags], stdout=subprocess.PIPE, stderr=terminal)
    assert 0 < max(map(len, os.read(screen, 4096).split(b"\r"))) < 30


@pytest.mark.parametrize(("closed", "lines"), [(">&-", 0), ("2>&-", 1)])
def test_a_closed_standard_stream_is_no_error(closed, lines):
    command = ["sh", "-c", f'"$@" {closed}', "sh", *PROGRAM, "minimize", ADDER, "--json"]
    done = subprocess.run(command, capture_output=True)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, lines)


def test_a_closed_pipe_ends_quietly(hard):
    Path(hard + ".txt").write_text("0" * 32)
    arguments = [*PROGRAM, "check", hard, hard + ".txt", "--detail"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as program:
        program.stdout.readline()
        program.stdout.close()
        assert program.stderr.read() == b""


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.parametrize(
    ("options", "files"),
    [
        (["--certificate", "c.json", "--dictionary", "d.csv"], ["c.json", "d.csv"]),
        (["--batch", "--json", "--certificate", "c", "-o", "t.md"], ["c/full-adder.json", "t.md"]),
    ],
)
def test_a_closed_pipe_costs_no_file(tmp_path, stream, options, files):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*PROGRAM, "minimize", ADDER, *options]
    assert subprocess.run(command, cwd=tmp_path, **{stream: writer}).returncode == 141
    assert revsat.verify(ADDER, tmp_path / files[0]).minimal
    assert (tmp_path / files[1]).stat().st_size


def test_a_note_gets_a_line_of_its_own_above_the_progress(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(warnings, "showwarning", lambda text, *_: print(text, file=sys.stderr))
    with status_line() as progress:
        progress(5, 3, 0.1)
        warnings.showwarning("compiling", None)
    before, after = capsys.readouterr().err.split("\n")
    assert before.split("\r")[-1] == "compiling" and after.startswith("\rsize 5")


@pytest.mark.parametrize("separator", ["\n", "\r", "\x85", "\u2028", "\x0b"])
@pytest.mark.parametrize("command", ["minimize", "check", "compact", "info", "diagnose", "verify"])
def test_no_text_of_a_user_starts_a_line(cli, command, separator):
    name = f"a{separator}Verified.real"
    Path(name).write_text(Path(ADDER).read_text())
    Path(f"{name}.txt").write_text("0000 0001\n")
    _, out, err = cli(command, name, *[f"{name}.txt"] * (command not in ("minimize", "info")))
    assert "Verified.real" in out + err
    assert not [line for line in (out + err).splitlines() if line.startswith("Verified")]


@pytest.mark.parametrize("command", ["check", "compact", "diagnose"])
def test_every_command_that_searches_explains_itself(cli, command):
    Path("t.txt").write_text("0000 0000\n1110 1011\n")
    plain, verbose = cli(command, ADDER, "t.txt"), cli(command, ADDER, "t.txt", "-v")
    assert verbose[:2] == plain[:2]
    assert "  [" in verbose[2] and "  [" not in cli(command, ADDER, "t.txt")[2]
