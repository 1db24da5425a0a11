"""A result with the proofs that `verify` needs."""

from contextlib import suppress
from functools import partial

from revsat.api.plans import arguments
from revsat.api.plans.refusals import CERTIFICATE
from revsat.api.plans.refusals import admit as admit_plan
from revsat.api.results.presented import record_of
from revsat.api.results.result import Result
from revsat.certificates.making.certifier import BoundProver, for_proofs, untestable_proofs
from revsat.certificates.verifier.classes import alike_pairs
from revsat.certificates.verifier.completeness import admit, fingerprint
from revsat.certificates.verifier.document import Certificate, Declaration, Sampling
from revsat.certificates.verifier.shots import confidence
from revsat.certificates.verifier.subject import Subject
from revsat.engines.findings import Bound
from revsat.errors import InputError, warn
from revsat.formats import as_circuit
from revsat.threads import GRACE, awaited, now, with_grace


def certify(result: Result, *, time_limit: float = 60) -> Certificate:
    """Make a certificate that the result's vectors are complete, and of its lower bound.

    If the bound cannot be certified within `time_limit` seconds, the certificate holds the best
    one that can, and a warning says so.
    """
    seconds = max(arguments.seconds(time_limit), GRACE)
    deadline = now() + seconds
    subject = plain = _subject(result)
    record = record_of(result)
    untestable, located = tuple(record.untestable.indices.tolist()), record.located
    alike = tuple(tuple(each.tolist()) for each in located.alike) if located else None
    claimed, proofs = [*untestable, *alike_pairs(subject, alike)], None
    with suppress(TimeoutError):
        subject = awaited(lambda _: for_proofs(plain, claimed), deadline)
        proofs = awaited(partial(untestable_proofs, subject, claimed), deadline)
    if proofs is None:
        raise InputError(
            f"completeness cannot be certified, as {seconds:g} s were too few to prove its "
            f"{len(claimed):,} {'alike or ' * subject.locate}untestable faults again; "
            "give certify a longer time limit",
            result.circuit.name,
        )
    prover = BoundProver(subject, record.bound or Bound.none())
    with suppress(TimeoutError):
        awaited(prover.run, with_grace(deadline))
    bound, proof, sees_garbage = prover.best
    if bound < result.lower_bound:
        warn(
            f"{result.circuit.name}: the certificate shows a lower bound of {bound:,} only; "
            f"no checkable proof of {result.lower_bound:,} was found within {seconds:g} s"
        )
    return Certificate(
        circuit=fingerprint(subject),
        models=result.models,
        hold_constants=bool(result.hold_constants),
        ignore_garbage=bool(result.ignore_garbage),
        faults=subject.count,
        vectors=result.vectors,
        responses=result.responses,
        untestable=untestable,
        untestable_proofs=proofs,
        lower_bound=bound,
        proof=proof,
        declared=_declaration(subject),
        alike=alike,
        sampling=_sampling(subject, result),
        bound_sees_garbage=sees_garbage,
        merged=subject is not plain,
    )


def _declaration(subject: Subject) -> Declaration | None:
    if not (subject.circuit.declared and (subject.held or subject.hides_outputs)):
        return None
    zeros, ones = (tuple(w for w in subject.held if subject.held[w] == bit) for bit in (0, 1))
    garbage = sorted(set(range(subject.circuit.width)).difference(subject.observed))
    return Declaration(zeros, ones, tuple(garbage))


def _sampling(subject: Subject, result: Result) -> Sampling | None:
    """Its confidence is also held against the verifier's own, which rounds in its own way."""
    shots = result.shots
    if shots is None or result.confidence is None:
        return None
    reached = confidence(subject, result.vectors, shots)
    return Sampling(tuple(shots), min(result.confidence, reached))


def _subject(result: Result) -> Subject:
    if not isinstance(result, Result):
        raise InputError(f"certify takes a result of minimize or compact, not {result!r:.80}")
    admit_plan(record_of(result).plan, CERTIFICATE, *record_of(result).features)
    if not result.complete:
        raise InputError(
            f"only a complete set can be certified, and this is {result.verdict}; "
            "minimize with a longer time limit",
            result.circuit.name,
        )
    subject = Subject(
        as_circuit(result.circuit, CERTIFICATE),
        result.models,
        result.hold_constants,
        result.ignore_garbage,
        result.locate,
    )
    hidden = result.circuit.width - len(subject.observed)
    if result.mismatches or any(response.count("X") > hidden for response in result.responses):
        raise InputError(
            "a certificate holds the fault-free responses in full, and these vectors came with a "
            "wrong response or with X on an observed output; compact the vectors alone",
            result.circuit.name,
        )
    admit(subject)
    return subject
