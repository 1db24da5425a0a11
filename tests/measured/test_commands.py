import json
import random
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run
from revsat.formats import read_text
from scripts.common.mutants import cases_of, survivors
from tests.kickmix_judge import judged, random_text

COUNTER = str(Path(__file__).parents[2] / "specs/kickmix/counter.kmx")
OPTIONS = ["-m", "missing-gate", "--let", "p=100000", "--assume", "n < p"]
HEADER = 'REGISTER r0 "a"\nAPPEND_TO_REGISTER q0 r0\nAPPEND_TO_REGISTER q1 r0\n'


@pytest.fixture
def revsat_says(capsys):
    def says(*arguments):
        status = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out + err

    return says


def unnoticed(text, circuit, result, lines):
    return survivors(text, cases_of(circuit, result.vectors, result.shots), lines)


def test_kickmix_notices_every_deletion_but_those_of_the_dead_gates():
    result = revsat.minimize(COUNTER, "missing-gate", assume="n < 100000", confidence=1 - 1e-6)
    circuit, dead = result.circuit, result.to_json()["dead_gates"]
    lines = circuit.lines[circuit.gates].tolist()
    assert (len(result.vectors), result.minimal) == (2, True)
    assert unnoticed(read_text(COUNTER), circuit, result, lines) == [102, 103, 105]
    assert [(gate["line"], gate["routine"], gate["toffoli"]) for gate in dead] == [
        (102, "increment", True),
        (103, "increment", False),
        (105, "increment", False),
    ]


@pytest.mark.parametrize(
    ("name", "assume"), [("modmul16", "a < p and b < p and c < p"), ("add256-classical", None)]
)
def test_kickmix_notices_deletions_in_real_arithmetic(corpus, name, assume):
    path = corpus.parent / f"measured/kickmix/{name}.kmx"
    given = {"assume": assume, "let": {"p": 2**16 - 15}, "confidence": 1 - 1e-6}
    result = revsat.minimize(path, "missing-gate", method="greedy", time_limit=60, **given)
    circuit, dead = result.circuit, [gate["line"] for gate in result.to_json()["dead_gates"]]
    lines = random.Random(0).sample(circuit.lines[circuit.gates].tolist(), 100) + dead[:10]
    assert result.complete
    assert unnoticed(read_text(path), circuit, result, lines) == [x for x in lines if x in dead]


@pytest.mark.filterwarnings("ignore:.*may be ancillas")
@pytest.mark.parametrize("seed", range(12))
def test_responses_and_unclean_vectors_are_those_of_kickmix(seed):
    text = random_text(random.Random(seed), 10)
    circuit = revsat.loads(text, "kmx")
    ancillas = [int(circuit.wires[wire][1:]) for wire in circuit.ancillas]
    coverage = revsat.check(circuit, random=8, seed=seed)
    unclean = coverage.to_json()["unclean"]
    for index, case in enumerate(cases_of(circuit, coverage.vectors, [1] * 8)):
        ends = judged(text, case, ancillas, shots=256)
        assert (index in unclean) == any(any(end[2:]) for end in ends)
        bits = [{end[0] >> i & 1 for end in ends} for i in range(3)]
        assert coverage.responses[index][:3] == "".join(
            "X" if len(b) > 1 else str(*b) for b in bits
        )


@pytest.mark.parametrize("name", ["t.cases", "t.txt", "t.json", "t.csv"])
def test_a_written_set_passes_its_check(revsat_says, tmp_path, name):
    status, made = revsat_says("minimize", COUNTER, *OPTIONS, "-o", tmp_path / name, "--json")
    assert (status, made["unclean"], made["measurements"], made["dead_toffolis"]) == (0, [], 47, 1)
    status, checked = revsat_says("check", COUNTER, tmp_path / name, *OPTIONS, "--json")
    assert (status, checked["shots"], checked["vectors"]) == (0, made["shots"], made["vectors"])


def test_compact_keeps_the_two_cases_that_matter_and_check_wants_their_shots(revsat_says, tmp_path):
    (cases := tmp_path / "t.cases").write_text("7 -> 8\n99999 -> 0\n1023 -> 1024\n65535 -> 65536\n")
    status, said = revsat_says("check", COUNTER, cases, *OPTIONS)
    assert (status, "Too few shots" in said, "Complete" in said) == (1, True, True)
    status, said = revsat_says("compact", COUNTER, cases, *OPTIONS)
    assert (status, said.count(" -> "), "65535 -> 65536" in said) == (0, 3, True)


def test_an_unclean_vector_comes_first_with_its_input(revsat_says, tmp_path):
    (cases := tmp_path / "t.cases").write_text("7 -> 8\n262143 -> 0\n")
    for command in "check", "compact":
        status, said = revsat_says(command, COUNTER, cases)
        first = next(line for line in said.splitlines() if not line.startswith(("# /", "# opt")))
        assert (status, "Unclean: on vector 2 (n = 262143)" in first) == (1, True)
    assert revsat_says("minimize", COUNTER, "-m", "missing-gate")[0] == 1
    status, said = revsat_says("check", COUNTER, cases, *OPTIONS)
    assert (status, "line 2: vector 2 breaks --assume 'n < p'" in said) == (2, True)


@pytest.mark.parametrize(
    ("case", "status", "words"),
    [
        ("7 -> 9", 1, "register n is given as 9, but the fault-free circuit gives 8"),
        ("7 -> X", 2, "X in a response hides register n"),
    ],
)
def test_a_wrong_or_hidden_response_does_not_pass(revsat_says, tmp_path, case, status, words):
    (cases := tmp_path / "t.cases").write_text(f"{case}\n")
    found, said = revsat_says("check", COUNTER, cases, *OPTIONS)
    assert (found, words in said) == (status, True)


def test_opposite_outcomes_share_a_vector():
    text = f"{HEADER}HMR q2 b0\nCZ q0 q1 if b0\nBIT_INVERT b0\nCZ q0 q1 if b0\nCZ q0 q1\n"
    result = revsat.minimize(revsat.loads(text, "kmx"), "missing-gate")
    assert (result.vectors, result.minimal, result.shots) == (("110",), True, (7,))


def test_an_outcome_too_rare_to_wait_for_leaves_its_fault_undecided():
    rare = "".join(f"HMR q2 b{bit}\nPUSH_CONDITION if b{bit}\n" for bit in range(30))
    circuit = revsat.loads(HEADER + rare + "CZ q0 q1\nCZ q0 q1\n" + "POP_CONDITION\n" * 30, "kmx")
    result = revsat.minimize(circuit, "missing-gate")
    assert (result.complete, result.undecided, result.untestable) == (False, 2, ())
    assert "lower confidence limit" in result.verdict
    assert revsat.check(circuit, ["110"], "missing-gate").undecided == 2


def test_random_shots_miss_the_long_carries(revsat_says):
    status, said = revsat_says("check", COUNTER, "--random", 100, *OPTIONS, "--json")
    numbers = [int(vector[17::-1], 2) for vector in said["vectors"]]
    assert (status, len(numbers), max(numbers) < 100_000, set(said["shots"])) == (1, 100, True, {1})
    assert (said["undetected_toffolis"] > 10, said["dead_toffolis"], said["undecided"]) == (1, 1, 0)


def test_random_vectors_serve_an_ordinary_circuit_and_obey_the_seed():
    path = Path(COUNTER).parents[1] / "circuits/adder4.real"
    first, again, other = (revsat.check(path, random=50, seed=seed) for seed in (1, 1, 2))
    assert first.vectors == again.vectors != other.vectors
    assert first.undetected == revsat.check(path, first.vectors).undetected


def test_a_batch_has_a_row_for_a_measured_circuit(revsat_says):
    status, row = revsat_says("minimize", COUNTER, *OPTIONS, "--batch", "--jobs", 1, "--json")
    assert (status, row["minimal"], row["dead_toffolis"]) == (0, True, 1)
    assert revsat_says("minimize", COUNTER, "-m", "missing-gate", "--batch", "--jobs", 1)[0] == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["minimize", "-m", "cell"], "the model cell"),
        (["minimize", "--locate"], "--locate"),
        (["minimize", "--garbage", "n"], "garbage"),
        (["minimize", "--certificate", "c.json"], "certificate"),
        (["minimize", "--method", "levels"], "levels"),
        (["minimize", "-o", "t.v"], "testbench"),
        (["cnf", "--vectors", "2"], "cnf"),
        (["check"], "--random"),
        (["check", "--random", "0"], "--random"),
        (["check", "--random", "10000000000"], "at most"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(
    revsat_says, tmp_path, monkeypatch, arguments, words
):
    monkeypatch.chdir(tmp_path)
    status, said = revsat_says(arguments[0], COUNTER, *arguments[1:])
    assert (status, words in said) == (2, True), said
