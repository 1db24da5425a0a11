"""Lemmas 1 and 2: how many faults a vector covers, and how many vectors cover a fault."""

from dataclasses import replace
from functools import partial
from itertools import chain

import z3

from revsat.paper import bounds
from revsat.proofs.propositions import any_size
from revsat.proofs.propositions.completeness import GARBAGE, excited_is_detected, one_vector
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import Claim, Claims, Size, Twin, bound_of
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import Term, all_of, lane, size, total, unknown_circuit


def _shares_with_garbage(model: str, gates: int) -> Twin:
    """The counterexample's vectors are all those that miss its fault."""
    bench = Bench(unknown_circuit("NCT", 3, gates), model, garbage=True)
    tests = bench.unknown_set()
    wrong = []
    for row in bench.rows:
        detected = bench.detecting([row.fault])
        uneven = z3.And(detected != 0, size(detected) != row.share, tests == ~detected)
        wrong.append(replace(row.fault, exists=z3.And(row.fault.exists, uneven)))
    conclusion = all_of(z3.Not(fault.exists) for fault in wrong)
    example = bench.example(tests, wrong, at_most=1)
    return Twin(Claim(GARBAGE, [bench.circuit.valid], conclusion, example), _too_few)


def _counts(words: str, bench: Bench, faults: Term, covered: Term) -> Claim:
    """So many faults exist, and one unknown vector detects so many of them."""
    single = one_vector(bench)
    existing = total((row.fault.exists, 1) for row in single.rows)
    found = total((z3.And(row.fault.exists, lane(row.excited, 0)), 1) for row in single.rows)
    return Claim(words, [bench.circuit.valid], z3.And(existing == faults, found == covered))


def _too_few(example: Counterexample) -> str:
    [fault], circuit = example.faults, example.circuit
    pins = len(fault.wires)
    found, share = len(replay.detecting(circuit, [fault])), 1 << circuit.width - pins
    replay.require(found != share)
    return f"the fault is detected by {found} of the {1 << circuit.width} vectors, not {share}"


def _lemma(model: str, scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        bench = Bench(circuit, model)
        if model == "cell":
            faults = bound_of(circuit, bounds.cell_faults)
            covered = total((gate.present, 1) for gate in circuit.gates)
        else:
            covered = bound_of(circuit, partial(bounds.fault_sites, scope.wires))
            faults = 2 * covered
        yield from excited_is_detected(words, bench)
        yield _counts(words, bench, faults, covered)
        yield Claim(words, [circuit.valid], bench.shared_evenly())


def lemma_1(scope: Size) -> Claims:
    return chain(
        _lemma("stuck-at", scope), any_size.lemma_1(), [_shares_with_garbage("stuck-at", 1)]
    )


def lemma_2(scope: Size) -> Claims:
    return chain(_lemma("cell", scope), any_size.lemma_2(), [_shares_with_garbage("cell", 2)])
