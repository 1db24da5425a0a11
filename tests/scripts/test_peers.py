from dataclasses import replace

import pytest

import revsat
from revsat.circuit import Circuit, Toffoli, random_circuit
from revsat.errors import InputError
from scripts.common import peers

CHAIN = Circuit(("a<b>&", "module", "=1+1"), (Toffoli((0,), 1), Toffoli((1,), 2)))


def need(tool):
    if not peers.available(tool):
        pytest.skip(f"{peers.PROGRAMS[tool]} is not on the PATH")


@pytest.mark.parametrize("tool", peers.PROGRAMS)
def test_a_tool_gives_vectors_with_its_own_responses_and_leaves_no_file(
    tool, tmp_path, monkeypatch
):
    need(tool)
    monkeypatch.chdir(tmp_path)
    answer = getattr(peers, tool)(CHAIN)
    assert len(answer.vectors) >= 3
    assert list(answer.responses) == CHAIN.run(answer.vectors)
    assert not list(tmp_path.iterdir())


def test_atalanta_aims_at_our_faults_alone_and_repeats_with_a_seed():
    need("atalanta")
    circuit = random_circuit(16, 30)
    first, again, other = (peers.atalanta(circuit, seed) for seed in (0, 0, 1))
    assert (first.faults, first.coverage) == (2 * (16 + 30), 1)
    assert first.vectors == again.vectors != other.vectors


def test_atalanta_keeps_to_the_constants_and_the_observed_outputs():
    need("atalanta")
    built = replace(random_circuit(8, 20), constants=(1, 0, *[None] * 6), garbage=[0, 1] * 4)
    vectors = peers.atalanta(built, as_built=True).vectors
    assert {vector[:2] for vector in vectors} == {"10"}
    assert revsat.check(built, vectors, hold_constants=True, ignore_garbage=True).complete


@pytest.mark.parametrize(
    ("vectors", "missed"),
    [([], 10), (["000"], 5), (["000", "111"], 1), (["000", "010", "111"], 0)],
)
def test_abc_counts_the_missed_faults_of_the_papers_example(vectors, missed):
    need("abc")
    assert peers.abc_missed(CHAIN, vectors) == missed


def test_abc_has_no_vectors_for_a_circuit_with_no_and_node():
    need("abc")
    assert peers.abc(Circuit(("a", "b"), (Toffoli((), 0),))).vectors == ()


@pytest.mark.parametrize("tool", peers.PROGRAMS)
def test_a_tool_that_is_absent_or_gives_no_answer_is_named(tool, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not peers.available(tool)
    with pytest.raises(InputError, match="not on the PATH"):
        getattr(peers, tool)(CHAIN)
    program = tmp_path / peers.PROGRAMS[tool]
    program.write_text("#!/bin/sh\necho out of memory\n")
    program.chmod(0o755)
    with pytest.raises(InputError, match=f"{tool} gave no answer: out of memory"):
        getattr(peers, tool)(CHAIN)
