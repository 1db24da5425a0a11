import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import pytest

import revsat
from revsat.api.batch import cluster, running
from revsat.cli.main import run

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
QUANTUM = "missing-quantum-gate"
MINIMIZE = [sys.executable, "-m", "revsat", "minimize"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CIRCUITS / "full-adder.real", "a.real")
    shutil.copy(CIRCUITS / "adder4.real", "b.real")
    monkeypatch.setattr(running, "Processes", ThreadPoolExecutor)  # sooner started


def minimize(capsys, *arguments):
    return run(["minimize", *arguments]), *capsys.readouterr()


def objects(text):
    return {record["circuit"]: record for record in map(json.loads, text.splitlines())}


def eventually(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def test_a_folder_ends_with_a_table(capsys):
    status, out, err = minimize(capsys, ".")
    heading, first, second, _, summary = out.splitlines()
    assert (status, summary) == (0, "2 files: 2 minimal.")
    assert heading.split()[:4] == ["circuit", "wires", "gates", "faults"]
    assert first.split()[:-1] == ["a.real", "4", "4", "28", "3", "3", "100%", "100%", "minimal"]
    assert second.startswith("b.real")
    assert err.count("\n") == 1 and "--hold-constants" in err and "\r" not in err


def test_one_command_makes_a_table_with_its_tests_and_certificates(capsys):
    options = ["--each-model", "-m", "cell", "-m", "smgf", "--tests", "t", "--certificate", "c"]
    status, out, _ = minimize(capsys, ".", *options, "--hold-constants", "-o", "all.md", "-q")
    assert (status, out) == (0, "2 files, 4 results: 4 minimal.\n")
    assert "--hold-constants" in Path("all.md").read_text()
    for name, model in product("ab", ["cell", "missing-gate"]):
        check = ["check", f"{name}.real", f"t/{name}.{model}.txt", "-m", model]
        assert run([*check, "--hold-constants"]) == 0
        assert run(["verify", f"{name}.real", f"c/{name}.{model}.json"]) == 0


@pytest.mark.parametrize(
    "arguments",
    [["a.real", "--batch", "-o", "t.csv"], ["a*", "-o", "t.csv"], ["a.real", "-o", "t.md"]],
)
def test_one_file_can_give_a_table(capsys, arguments):
    assert minimize(capsys, *arguments)[0] == 0
    assert Path(arguments[-1]).read_text().lstrip("| ").startswith("circuit")


@pytest.mark.parametrize(
    ("options", "column", "keywords"),
    [
        (["--locate"], "classes", {"locate": True}),
        (["-m", QUANTUM, "--confidence", "0.9"], "shots", {"model": QUANTUM, "confidence": 0.9}),
    ],
)
def test_classes_and_shots_get_a_column(capsys, options, column, keywords):
    shutil.copy(CIRCUITS / "adder.qasm", "q.qasm")
    assert minimize(capsys, "q.qasm", "--batch", *options, "-j", "1", "-o", "t.csv")[0] == 0
    (row,) = csv.DictReader(Path("t.csv").read_text().splitlines())
    with pytest.warns(revsat.RevsatWarning, match="phases"):
        alone = revsat.minimize("q.qasm", jobs=1, **keywords)
    assert int(row[column]) == (alone.classes or sum(alone.shots)) > len(alone.vectors)


def test_a_bad_file_gives_an_object_and_status_2(capsys):
    status, out, err = minimize(capsys, "absent.real", "a.real", "--json", "-o", "all.jsonl")
    found = objects(out)
    assert status == 2 and found["a.real"]["minimal"] and "error: absent.real" in err
    assert list(found["absent.real"]) == ["version", "circuit", "error"]
    assert Path("all.jsonl").read_text() == out
    assert len(revsat.read_tests("all.jsonl", revsat.load("a.real")).vectors) == 3


def test_names_stay_text(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    names = ["=1+1.real", '[red]a<b>&,"é".real', "\x1b[2J\n.real", "@bad.real"]
    for name in names[:-1]:
        shutil.copy("a.real", name)
    _, out, _ = minimize(capsys, *names, "-o", "table.csv")
    with Path("table.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    shown = ["./=1+1.real", names[1], r"\x1b[2J\n.real", "./@bad.real"]
    assert [row["circuit"] for row in rows] == shown
    assert [row["vectors"] for row in rows] == ["3", "3", "3", ""]
    assert rows[-1]["error"].startswith("./@bad.real: ")
    assert names[0] in out and names[1] in out and "\x1b" not in out


@pytest.mark.parametrize("table", ["table.csv", "table.tsv", "all.jsonl", "all.json"])
def test_a_batch_resumes_until_its_table_is_removed(capsys, table):
    def resumed():
        _, out, _ = minimize(capsys, ".", "--json", "-o", table)
        assert Path(table).read_text().count(".real") == 2
        return {name for name, record in objects(out).items() if record["resumed"]}

    assert resumed() == set()
    shutil.copy(CIRCUITS / "mixed-gates.real", "b.real")
    assert resumed() == {"a.real"}
    Path(table).unlink()
    assert resumed() == set()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([".", "-o", "table.v"], "end the name in .csv"),
        ([".", "-o", "absent/table.csv"], "no folder"),
        ([".", "-o", "kept.csv", "-m", "stuck"], "unknown fault model"),
        ([".", "--certificate", "proof.json"], "name of a folder"),
        ([".", "-o", "table.xlsx"], "end the name in .csv"),
        (["a.real", "--batch", "-o", "table.txt"], "end the name in .csv"),
        ([".", "-o", "a.json", "--certificate", "."], "would be lost"),
        ([".", "--max-wires", "0"], "from 1 to 12"),
        (["a.real", "--certificate", "a.real"], "would be lost"),
        (["a.real", "--certificate", "kept.csv", "-o", "kept.csv"], "would be lost"),
    ],
)
def test_bad_usage_is_refused_before_any_work(capsys, arguments, cause):
    Path("kept.csv").write_text("kept")
    status, out, err = minimize(capsys, *arguments)
    assert (status, out, Path("kept.csv").read_text()) == (2, "", "kept")
    assert cause in err and err.count("\n") == 1


def test_a_certificate_is_written_for_one_file(capsys):
    status, out, _ = minimize(capsys, "a.real", "--certificate", "proof.json", "--json")
    assert status == 0 and json.loads(out)["minimal"]
    assert run(["verify", "a.real", "proof.json"]) == 0


def test_one_file_imports_nothing_of_batches():
    script = "import sys, revsat.cli.main as m; m.run(['minimize', 'a.real']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    modules = done.stdout.splitlines()[-1].split()
    assert "revsat.api.minimize" in modules
    assert [name for name in modules if "batch" in name or "certif" in name] == []


def test_a_terminal_gets_a_bar_without_colour(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, _, err = minimize(capsys, "a.real", "absent.real")
    assert "] 1 of 2 results" in err and " \rerror: absent.real" in err and "\x1b" not in err


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_batch_that_is_stopped_keeps_its_results_and_leaves_no_process(blow):
    psutil = pytest.importorskip("psutil")
    revsat.save(revsat.random_circuit(12, 400, seed=0), "hard.real")
    options = ["--method", "ilp", "-j", "1", "-t", "600", "-o", "all.jsonl"]
    with subprocess.Popen(
        [*MINIMIZE, "a.real", "hard.real", *options],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as batch:
        family = psutil.Process(batch.pid).children
        try:
            eventually(lambda: Path("all.jsonl").exists() and Path("all.jsonl").read_text())
            others = eventually(lambda: len(found := family(recursive=True)) > 1 and found)
        finally:
            batch.send_signal(blow)
        out = batch.communicate()[0]

    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert eventually(lambda: all(map(gone, others)))
    assert list(objects(Path("all.jsonl").read_text())) == ["a.real"]
    assert blow == signal.SIGKILL or (
        batch.returncode == 128 + blow and "1 file: 1 minimal." in out
    )


def test_a_closed_pipe_is_not_taken_for_an_incomplete_set():
    command = [*MINIMIZE, "absent.real", "--batch", "--json"]
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, b"")


def test_a_run_whose_terminal_closes_keeps_its_best_set():
    revsat.save(revsat.random_circuit(12, 400, seed=0), "hard.real")
    terminal, device = os.openpty()
    options = ["--method", "ilp", "-j", "1", "-t", "600", "-o", "best.txt"]

    def attach():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        os.login_tty(device)

    with subprocess.Popen([*MINIMIZE, "hard.real", *options], preexec_fn=attach) as process:
        os.close(device)
        try:
            eventually(lambda: b"size" in os.read(terminal, 1000))
        finally:
            os.close(terminal)
    assert process.returncode == 128 + signal.SIGHUP
    assert revsat.check("hard.real", revsat.read_tests("best.txt", "hard.real").vectors).complete


def test_a_missing_extra_says_how_to_install_it(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = minimize(capsys, "a.real", "--scheduler", "tcp://127.0.0.1:8786")
    assert status == 2 and 'pip install ".[dask]"' in err


def test_a_scheduler_that_does_not_listen_is_an_error(capsys, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_PATIENCE", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, out, err = minimize(capsys, "a.real", "--scheduler", address)
    assert (status, out) == (2, "") and f"no Dask scheduler answers at {address}" in err


def test_a_cluster_finishes_the_batch_though_a_worker_is_lost(capsys):
    distributed = pytest.importorskip("distributed")
    names = [f"hard{seed}.real" for seed in range(3)]
    for seed, name in enumerate(names):
        revsat.save(revsat.random_circuit(16, 400, seed=seed), name)
    Path("open.tfc").write_text(".v a,b\nBEGIN\nt2 a,b\n")
    names.append("open.tfc")
    Path("far").mkdir()
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, **local) as site, ThreadPoolExecutor(1) as thread:
        address, workers = site.scheduler_address, site.scheduler.workers
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        started = [
            subprocess.Popen([*command, f"--name=w{n}"], cwd="far", stderr=subprocess.DEVNULL)
            for n in range(2)
        ]

        def lose_a_busy_worker():
            busy = eventually(lambda: [w.name for w in list(workers.values()) if w.processing])
            started[int(busy[0][1:])].kill()

        try:
            eventually(lambda: len(workers) == 2)
            lost = thread.submit(lose_a_busy_worker)
            options = ["--method", "sat", "-t", "0.5", "--json", "--scheduler", address]
            status, out, err = minimize(capsys, *names, *options)
            lost.result()
            assert len(workers) == 1
        finally:
            for worker in started:
                worker.kill()
                worker.wait()
    assert status == 0 and sorted(objects(out)) == names and out.count("\n") == 4
    assert err.count("warning: open.tfc: there is no END") == 1
    assert all(revsat.check(name, objects(out)[name]["vectors"]).complete for name in names[:3])


def test_a_batch_keeps_a_dictionary_for_each_result(capsys):
    options = ["--hold-constants", "-j", "1", "--dictionary"]
    assert minimize(capsys, ".", *options, "d", "-o", "t.csv")[0] == 0
    assert minimize(capsys, "b.real", *options, "alone.csv")[0] == 0
    assert Path("d/b.csv").read_text() == Path("alone.csv").read_text()
    Path("d/a.csv").unlink()
    _, out, _ = minimize(capsys, ".", *options, "d", "-o", "t.csv", "--json")
    assert {name: r["resumed"] for name, r in objects(out).items()} == {
        "a.real": False,
        "b.real": True,
    }


@pytest.mark.parametrize("batch", [[], ["--batch"]])
def test_verbose_logs_the_run_and_leaves_standard_output_alone(batch):
    command = [*MINIMIZE, "b.real", "-j", "1", "-q", *batch]
    quiet, verbose = (
        subprocess.run(command + v, capture_output=True, text=True) for v in ([], ["-v"])
    )
    assert quiet.stdout == verbose.stdout != ""
    assert "bound" not in quiet.stderr and "bound" in verbose.stderr and "sat" in verbose.stderr
