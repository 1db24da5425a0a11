"""The claim that no complete set is smaller, for each kind of proof."""

from typing import assert_never

from revsat import limits
from revsat.certificates.verifier import choices, classes, formulas, tables
from revsat.certificates.verifier.cliques import rivals
from revsat.certificates.verifier.document import (
    Branching,
    Certificate,
    Clique,
    Conflicts,
    Enumeration,
    Pigeonhole,
    Refutation,
    Responses,
)
from revsat.certificates.verifier.drat import Refute
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.errors import InputError, counted


def check_bound(subject: Subject, certificate: Certificate, refute: Refute) -> str:
    """Says what showed the bound. It takes the vectors to be complete, so check that first."""
    bound, proof = certificate.lower_bound, certificate.proof
    if bound > len(certificate.vectors):
        raise Refuted(f"its lower bound of {bound:,} is above the size of its own complete set")
    # The vectors detect every other fault and pair, so those bind every complete set.
    leaders = classes.leaders(certificate)
    for members in map(subject.members, proof.faults):
        first, second = (leaders.get(x, x) for x in (classes.FAULT_FREE, *members)[-2:])
        if first == second:
            what = "an untestable fault" if len(members) == 1 else "two faults that are alike"
            raise Refuted(f"its lower bound rests on {what}")
    seeing = subject.fully_observed() if certificate.bound_sees_garbage else subject
    try:
        reason = _check_proof(seeing, certificate, refute)
        return reason + ", even with the garbage observed" * certificate.bound_sees_garbage
    except Refuted as error:
        raise Refuted(f"the lower bound of {bound:,} is not shown: {error}") from None


def _check_proof(subject: Subject, certificate: Certificate, refute: Refute) -> str:
    """No fewer vectors than the bound detect all the proof's faults."""
    bound, proof = certificate.lower_bound, certificate.proof
    fewer = counted(bound - 1, "vector")
    if isinstance(proof, Clique):
        return _check_clique(subject, proof, bound)
    if not bound:
        raise Refuted("only an empty clique stands for no bound")
    if isinstance(proof, Conflicts):
        if len(proof.faults) != bound:
            raise Refuted(f"its clique has {counted(len(proof.faults), 'fault')}")
        refute(choices.together(subject, proof.faults, 2), proof.drat, "bound")
        return f"a DRAT proof shows that no vector {_serves(subject, bound)}"
    if isinstance(proof, Responses):
        count = classes.count(certificate) if subject.locate else 0
        if count.bit_length() <= len(subject.observed) * (bound - 1):
            raise Refuted(f"{fewer} can give as many different responses as are needed")
        return f"{fewer} cannot give {count + 1:,} different responses"
    if isinstance(proof, Pigeonhole):
        wires = _bridged_inputs(subject, proof)
        if (max(wires, 1) - 1).bit_length() < bound:
            raise Refuted(f"{fewer} can tell {counted(wires, 'input')} apart")
        return f"{fewer} cannot tell {wires:,} inputs apart"
    if isinstance(proof, Refutation):
        stated = formulas.conditions(subject, proof.faults, proof.start)
        refute(formulas.suffices(stated, bound - 1, proof.leading), proof.drat, "bound")
        return f"a DRAT proof shows {fewer} to be too few"
    if isinstance(proof, Enumeration):
        if bound > limits.ENUMERATED_VECTORS:
            raise InputError(
                f"it asks for a search past the limit of {limits.ENUMERATED_VECTORS} vectors; "
                "make the certificate again"
            )
        if any(tables.search(tables.matrix(subject, proof), bound - 1)):
            raise Refuted(f"its faults can be detected with {fewer}")
        return f"exhaustive search shows {fewer} to be too few"
    if isinstance(proof, Branching):
        system = tables.Inequalities(tables.matrix(subject, proof))
        rows = len(proof.faults) + 8 * len(proof.cuts) + len(proof.tree) // 8
        if rows * system.columns > limits.TABLE_CELLS:
            raise InputError(
                f"its cuts and tree are over the limit of {limits.TABLE_CELLS:,} cells; "
                "make the certificate again"
            )
        for cut in proof.cuts:
            system.cut(cut)
        tables.check_tree(system, proof.tree, bound)
        cases = f", in each of {len(proof.tree) // 2 + 1:,} cases," * (len(proof.tree) > 1)
        return f"weights on the faults{cases} show {fewer} to be too few"
    assert_never(proof)


def _serves(subject: Subject, count: int) -> str:
    if subject.locate:
        return f"tells apart two of {count:,} pairs of faults"
    return f"detects two of {count:,} faults"


def _check_clique(subject: Subject, clique: Clique, bound: int) -> str:
    if len(clique.faults) != bound:
        raise Refuted(f"its clique has {counted(len(clique.faults), 'fault')}")
    everyone = (1 << bound) - 1
    for rank, opposed in enumerate(rivals(subject, clique.faults)):
        if others := everyone & ~opposed & ~(1 << rank):
            a, b = (subject.fault(clique.faults[i]).name for i in (rank, others.bit_length() - 1))
            raise Refuted(f"'{a}' and '{b}' need no opposite values")
    if bound < 2:
        return "there is a fault to detect" if bound else "no vector is claimed to be needed"
    return f"no vector detects two of {bound:,} conflicting faults"


def _bridged_inputs(subject: Subject, proof: Pigeonhole) -> int:
    """The number of inputs, each two of which have a fault that is silent while they are equal."""
    pairs = set()
    for fault in map(subject.fault, proof.faults):
        if (fault.start, fault.stop, len(fault.wires)) != (0, 0, 2):
            raise Refuted(f"'{fault.name}' is not between two inputs")
        state = dict.fromkeys(fault.wires, 0b01)  # a lane in which both are 1, and one for 0
        fault.effect(state)
        if state != dict.fromkeys(fault.wires, 0b01):
            raise Refuted(f"'{fault.name}' can be detected while its wires are equal")
        pairs.add(frozenset(fault.wires))
    wires = len(frozenset().union(*pairs))
    if len(pairs) < wires * (wires - 1) // 2:
        raise Refuted("some two of its inputs have no fault between them")
    return wires
