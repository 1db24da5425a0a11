"""Proofs that the fault-free circuit is right, or the input that breaks it."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from revsat.api.plans import arguments
from revsat.api.plans.declarations import Constant, Garbage, applied, constants, names
from revsat.api.plans.expressions import Named, Texts, named, texts
from revsat.auditing.run import Finding, findings
from revsat.auditing.stating import Request, stated
from revsat.circuit import AnyCircuit
from revsat.circuit.registers import Registers, numbers
from revsat.errors import InputError
from revsat.expressions.terms import decimal
from revsat.formats.circuits.loading import as_any_circuit
from revsat.threads import awaited, now


@dataclass(frozen=True)
class Claim:
    """One claim of an audit. Its `verdict` is proved, refuted or undecided, for this `reason`.

    If it is refuted, the circuit has been simulated on `vector`, whose registers hold
    `counterexample`. Then `expected` and `got` say what went wrong, and `line` may say where.
    Unless it is proved, `failure_rate` is the share of so many uniform `samples` that break it.
    """

    kind: str
    claim: str
    verdict: str
    reason: str
    counterexample: Mapping[str, int] | None = None
    vector: str | None = None
    expected: str | None = None
    got: str | None = None
    line: int | None = None
    failure_rate: float | None = None
    samples: int | None = None

    def to_json(self) -> dict[str, Any]:
        found = {field.name: getattr(self, field.name) for field in fields(self)}
        if self.counterexample is not None:
            found["counterexample"] = {key: decimal(n) for key, n in self.counterexample.items()}
        shown = ("failure_rate",) if self.samples is not None else ()
        return {key: value for key, value in found.items() if value is not None or key in shown}


@dataclass(frozen=True)
class Audit:
    """The `claims` about a circuit, for the inputs that `assume` allows."""

    circuit: str
    claims: tuple[Claim, ...]
    assume: tuple[str, ...]
    seconds: float

    @property
    def verdict(self) -> str:
        """Refuted if any claim is, proved if all are, and else undecided."""
        verdicts = {claim.verdict for claim in self.claims}
        return next(each for each in ("refuted", "undecided", "proved") if each in verdicts)

    def to_json(self) -> dict[str, Any]:
        return {
            "circuit": self.circuit,
            "verdict": self.verdict,
            "claims": [claim.to_json() for claim in self.claims],
            **({"assume": list(self.assume)} if self.assume else {}),
            "seconds": round(self.seconds, 3),
        }


def audit(
    circuit: Any,
    *,
    expect: Texts = None,
    against: Any = None,
    clean: Texts = None,
    ignore_phase: bool = False,
    assume: Texts = None,
    let: Named = None,
    register: Named = None,
    constant: Constant = None,
    garbage: Garbage = None,
    time_limit: float = 10,
    seed: int = 0,
    jobs: int | None = None,
    format: str | None = None,
) -> Audit:
    """Prove or refute claims about the circuit, for every allowed input and every outcome.

    Its ancillas, and any named in `clean`, must end as they began, and its phase must be right.
    Each of `expect`, such as `"b = (a + b) % p"`, gives the value that a register ends with, and
    `against` is a circuit that must have the same outputs. Constants are always held.
    """
    made = named(register, "--register")
    cleaned = tuple(made.get(name, name) for name in names(clean))
    held = [f"{name}={bit}" for name, bit in constants(constant).items()]
    held += [f"{name}=0" for name in cleaned]
    given, *_ = applied(_unrouted(circuit), True, True, held, garbage, format)
    other = None if against is None else _other(_unrouted(against), cleaned)
    begun = now()
    deadline = begun + arguments.seconds(time_limit)
    rng = np.random.default_rng(arguments.whole_seed(seed))
    arguments.cores(jobs)
    request = Request(
        cleaned,
        texts(expect, "--expect"),
        other,
        texts(assume, "--assume"),
        named(let, "--let"),
        made,
        bool(ignore_phase),
    )

    def work(left: Callable[[], bool]) -> Audit:
        parts = stated(given, request)
        registers = {**given.registers, **parts[0][0].allowed.scope.named}
        claims = tuple(_claim(each, registers) for each in findings(parts, rng, deadline, left))
        return Audit(given.name, claims, tuple(request.assume), now() - begun)

    return awaited(work)


def _unrouted(circuit: Any) -> Any:
    """Claims are about the qubits that the user wrote, wherever a transpiler has moved them."""
    qiskit = sys.modules.get("qiskit")
    if qiskit and isinstance(circuit, qiskit.QuantumCircuit) and circuit.layout:
        from revsat.formats.circuits.qiskit.layouts import unrouted

        return unrouted(circuit)
    return circuit


def _other(against: Any, clean: tuple[str, ...]) -> AnyCircuit:
    """It too may be classical only while the ancillas are 0."""
    try:
        return as_any_circuit(against, {})
    except InputError:
        if clean and against != "-":
            with suppress(InputError):
                return as_any_circuit(against, dict.fromkeys(clean, 0))
        raise


def _claim(finding: Finding, registers: Registers) -> Claim:
    kind, text = finding.claim.kind, finding.claim.text
    if finding.method:
        return Claim(kind, text, "proved", f"by {finding.method}")
    rate = finding.failures / finding.samples if finding.samples else None
    sampled: dict[str, Any] = {"failure_rate": rate, "samples": finding.samples}
    if finding.vector is None or finding.failure is None:
        tried = f", and it holds on {finding.corners:,} corner vectors" * bool(finding.corners)
        return Claim(kind, text, "undecided", finding.obstacle + tried, **sampled)
    (reason, expected, got, line), vector = finding.failure, finding.vector
    inputs = numbers(vector, registers)
    return Claim(kind, text, "refuted", reason, inputs, vector, expected, got, line, **sampled)
