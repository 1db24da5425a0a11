"""The proofs of the paper: their verdicts, their scopes, and a second solver's opinion."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import z3

import revsat
from revsat.circuit.vectors import sliced
from revsat.proofs import prove
from revsat.proofs.propositions import definitions
from revsat.proofs.statements import STATEMENTS
from revsat.proofs.symbolic import terms
from revsat.proofs.symbolic.claims import Claim, Size, Twin
from revsat.proofs.symbolic.replay import require

NAMES = [statement.name for statement in STATEMENTS]
PATIENT = 3600


def test_each_statement_is_proved_and_its_twins_miss_their_faults():
    proofs = prove(time_limit=PATIENT)
    assert [(p.name, p.status, p.reason) for p in proofs] == [(n, "proved", None) for n in NAMES]
    for proof in proofs:
        assert_guarded(proof)


def assert_guarded(proof):
    assert {part.status for part in proof.parts} == {"proved"}
    assert all(part.twins for part in proof.parts if "any depth" in part.scope)
    assert proof.twins
    for twin in proof.twins:
        found = twin.counterexample
        names = [fault.name for fault in found.faults]
        faults = found.faults if any(" maps " in name for name in names) else names
        observed = revsat.inject(found.circuit, faults, found.vectors, ignore_garbage=True)
        assert observed == found.responses


def test_everything_holds_on_one_wire():
    names = ["gates", "proposition-1", "lemma-1", "proposition-3", "proposition-5", "proposition-7"]
    assert {proof.status for proof in prove(names, wires=1, gates=2)} == {"proved"}


def test_the_scope_follows_the_options():
    [proof] = prove("proposition-2", wires=4, gates=1, time_limit=PATIENT)
    assert proof.status == "proved"
    assert [part.scope for part in proof.parts] == [
        "all circuits of 4 wires and up to 1 NCT gate",
        "all circuits of 4 wires and up to 1 arbitrary reversible gate of up to 3 pins",
        "any depth and width, by induction, given Proposition 1",
    ]


def test_necessity_holds_where_nct_reaches_only_even_permutations():
    [proof] = prove("proposition-5c", wires=4, gates=1, time_limit=PATIENT)
    assert proof.status == "proved"
    assert "necessity for every set on 4 wires" in proof.scope


def solutions(circuit):
    solver, found = z3.Solver(), []
    solver.add(circuit.valid)
    while solver.check() == z3.sat:
        solution = solver.model()
        found.append((circuit.found(solution), solution))
        solver.add(z3.Or([unknown() != solution[unknown] for unknown in solution]))
    return found


def test_an_unknown_circuit_stands_for_every_circuit_with_its_real_levels():
    unknown, inputs = terms.unknown_circuit("NCT", 2, 3), ["00", "10", "01", "11"]
    spans = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]
    outputs = {span: unknown.subcircuit(*span).run(terms.every_input(2)) for span in spans}
    found = solutions(unknown)
    assert len({circuit for circuit, _ in found}) == 1 + 4 + 4**2 + 4**3
    for circuit, solution in found:
        for span, state in outputs.items():
            part = circuit.subcircuit(*(min(level, circuit.depth) for level in span))
            assert [terms.value(solution, wire) for wire in state] == sliced(part.run(inputs), 2)


def test_an_arbitrary_gate_stands_for_every_permutation():
    circuits = {circuit for circuit, _ in solutions(terms.unknown_circuit("U", 2, 1))}
    assert len(circuits) == 1 + 2 * 2 + 24


def test_cvc5_agrees_on_every_query(tmp_path):
    cvc5 = pytest.importorskip("cvc5")
    proofs = prove(wires=2, gates=2, time_limit=PATIENT, smtlib=tmp_path / "queries")
    assert {proof.status for proof in proofs} == {"proved"}
    paths = sorted((tmp_path / "queries").iterdir())
    assert {path.name.split(".")[0] for path in paths} == set(NAMES)
    for path in paths:
        solver = cvc5.Solver(cvc5.TermManager())
        if "(set-logic QF_BV)" in path.read_text():
            solver.setOption("incremental", "false")
            solver.setOption("bitblast", "eager")
        parser = cvc5.InputParser(solver)
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
        answer = ""
        while not (command := parser.nextCommand()).isNull():
            answer += command.invoke(solver, parser.getSymbolManager())
        expected = "unsat" if ".claim." in path.name else "sat"
        assert answer.strip() == expected, path.name
        assert f"; expected: {expected}\n" in path.read_text()


def test_a_time_out_is_unknown():
    [proof] = prove("lemma-1", wires=5, gates=4, time_limit=0.01)
    assert (proof.status, proof.parts[0].status) == ("unknown", "unknown")
    assert "took over 0.01 s" in proof.reason


def contradictory(claim, twin):
    return [replace(claim, premises=[z3.Bool("p"), z3.Not(z3.Bool("p"))]), twin]


def true_twin(claim, twin):
    return [claim, Twin(replace(twin.claim, conclusion=z3.BoolVal(True)), twin.replay)]


def unconfirmed_twin(claim, twin):
    return [claim, Twin(twin.claim, lambda example: require(not example.vectors))]


def needless_premise(claim, twin):
    return [claim.needing(z3.Bool("p"), "p"), twin]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (needless_premise, "has no counterexample"),
        (contradictory, "premises contradict"),
        (true_twin, "has no counterexample"),
        (unconfirmed_twin, "does not confirm"),
    ],
)
def test_a_vacuous_proof_is_unknown(monkeypatch, spoil, reason):
    claim, *_, twin = definitions.faults(Size(2, 1))
    monkeypatch.setattr(definitions, "faults", lambda _: spoil(claim, twin))
    [proof] = prove("faults")
    assert proof.status == "unknown"
    assert reason in proof.reason


def test_ctrl_c_ends_a_proof_without_a_verdict(monkeypatch):
    def interrupted(_):
        signal.raise_signal(signal.SIGINT)
        yield from claims

    claims = list(definitions.faults(Size(2, 1)))
    monkeypatch.setattr(definitions, "faults", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            prove("faults")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_part_is_no_better_than_its_worst_claim(monkeypatch):
    claim, *_, twin = definitions.faults(Size(2, 1))
    false = Claim(claim.scope, [], z3.Bool("p"))
    monkeypatch.setattr(definitions, "faults", lambda _: [claim, false, claim, twin])
    [proof] = prove("faults")
    assert [proof.status, *(part.status for part in proof.parts)] == ["refuted", "refuted"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"names": ["proposition-9"]}, "no statement 'proposition-9'"),
        ({"wires": 0}, "1 to 6 wires, not 0"),
        ({"wires": 2.5}, "1 to 6 wires, not 2.5"),
        ({"gates": 13}, "1 to 12 gates, not 13"),
        ({"time_limit": 0}, "more than 0 seconds"),
        ({"time_limit": float("nan")}, "more than 0 seconds"),
        ({"names": "gates", "smtlib": __file__}, "cannot write the queries"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(revsat.InputError, match=message):
        prove(**arguments)


def test_z3_is_imported_only_to_prove():
    script = "import sys, revsat.cli.commands.prove; sys.exit('z3' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_threads_may_prove_at_once():
    with ThreadPoolExecutor(3) as pool:
        proofs = pool.map(prove, ["controllability", "observability", "controllability"])
    assert [proof.status for [proof] in proofs] == ["proved"] * 3
