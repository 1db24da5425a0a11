"""The checker of refutations, against truth tables and a naive propagation."""

from itertools import product
from pathlib import Path
from random import Random

import pytest

from revsat.certificates.making.refuting import decided
from revsat.certificates.verifier import drat
from revsat.certificates.verifier.subject import Refuted
from revsat.cli.main import run
from tests.certificates.certificate_tools import ROUNDS, finished

FORGED = Path(__file__).parent / "forged"
VARIABLES = 6
ASSIGNMENTS = [set(each) for each in product(*([v, -v] for v in range(1, VARIABLES + 1)))]


@pytest.fixture(params=["interpreted", "compiled"])
def accepted(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr(drat, "_COMPILED", 0)

    def accepted(formula, steps):
        proof = steps if isinstance(steps, str) else text_of(steps)
        try:
            drat.check(formula, proof, "test")
        except Refuted:
            return False
        return True

    return accepted


def text_of(steps):
    return "".join(" ".join(map(str, [*step, 0])) + "\n" for step in steps)


def clause(random, longest=3, variables=VARIABLES):
    """It may repeat a literal, or have both of a variable."""
    length = random.choice([1, *[2, longest, longest] * 3])
    return [random.choice([1, -1]) * random.randint(1, variables) for _ in range(length)]


def barely_satisfiable(random):
    """A formula with a solution, and a clause that leaves it none."""
    formula, solutions = [], ASSIGNMENTS
    while True:
        last = clause(random, 4)
        if not (solutions := [each for each in solutions if each.intersection(last)]):
            return formula, last
        formula.append(last)


def follows(clauses, lemma):
    true = {-literal for literal in lemma}
    while not any(-literal in true for literal in true):
        rests = [{x for x in each if -x not in true} for each in clauses if true.isdisjoint(each)]
        if not all(rests):
            return True
        if not (units := {x for rest in rests if len(rest) == 1 for x in rest}):
            return False
        true |= units
    return True


def forged_steps(random, formula):
    """Mostly lemmas that do follow, so that the checker is led far before the false one."""
    steps, known = [], list(formula)
    for _ in range(random.randrange(12)):
        kind = random.choice(["lemma"] * 5 + ["deletion"] * 3 + ["unit", "fresh", "blocked"])
        if kind == "deletion" and known:
            steps.append(["d", *known.pop(random.randrange(len(known)))])
            continue
        lemma = clause(random, variables=VARIABLES + 2 * (kind == "fresh"))
        if kind == "unit":
            lemma = lemma[:1]
        elif kind == "blocked":  # RAT, once the clauses with the opposite literal are gone
            steps += [["d", *each] for each in known if -lemma[0] in each]
            known = [each for each in known if -lemma[0] not in each]
        elif kind == "lemma" and not follows(known, lemma):
            continue
        steps.append(lemma)
        known.append(lemma)
    return [*steps, *[[]] * random.randint(0, 2)]


def test_no_generated_proof_refutes_a_formula_that_has_a_solution(accepted, tried):
    random = Random(0)
    for _ in range(5 * ROUNDS):
        formula, last = barely_satisfiable(random)
        honest = finished(decided([*formula, last]))
        assert accepted([*formula, last], honest)
        proofs = [honest, text_of([last]) + honest]
        proofs += [text_of(forged_steps(random, formula)) + rest for rest in ["", honest] * 4]
        assert [proof for proof in proofs if accepted(formula, proof)] == []
        tried["DRAT"] += len(proofs)


def test_a_proof_passes_just_if_naive_propagation_bears_it_out(accepted):
    random, outcomes = Random(1), []
    for _ in range(5 * ROUNDS):
        formula, last = barely_satisfiable(random)
        formula = [*(each for each in formula if len(set(each)) > 1), last]
        variables = max(abs(literal) for each in formula for literal in each)
        known, lemmas = list(formula), [clause(random, 2, variables) for _ in range(6)]
        for lemma in lemmas:
            if follows(known, []) or not follows(known, lemma):
                break
            known.append(lemma)
        outcomes.append(follows(known, []))
        assert accepted(formula, lemmas) == outcomes[-1]
    assert len(set(outcomes)) == 2


def test_a_deleted_clause_serves_no_more():
    formula = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    drat.check(formula, "1 0\nd 2 1 0\n0\n", "test")
    with pytest.raises(Refuted, match=r"step 2 .* does not follow"):
        drat.check(formula, "d 2 1 0\n1 0\n0\n", "test")


@pytest.mark.parametrize("proof", ["1", "d", "1 d 0", "d d 0", "x 0", "3 0", "9" * 5000 + " 0"])
def test_what_is_no_proof_is_rejected(proof):
    with pytest.raises(Refuted, match="is broken"):
        drat.check([[1, 2]], proof, "test")


@pytest.mark.parametrize("name", ["forged-empty.json", "forged-bound.json"])
def test_a_proof_by_fresh_variables_and_a_deletion_is_rejected(capsys, name):
    assert run(["verify", str(FORGED / "cnot.real"), str(FORGED / name)]) == 1
    out = capsys.readouterr().out
    assert "Invalid certificate" in out and "Verified" not in out
