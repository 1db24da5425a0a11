"""`revsat audit`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.options import (
    Assume,
    CircuitPath,
    Constants,
    Format,
    Garbage,
    Jobs,
    Json,
    Let,
    Quiet,
    Register,
    Seed,
    TimeLimit,
    Verbose,
    option,
)
from revsat.cli.printing import say, say_json
from revsat.errors import counted

if TYPE_CHECKING:
    from revsat.api.audit import Audit, Claim

_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}


def audit(
    circuit: CircuitPath,
    expect: Annotated[
        list[str] | None,
        option("NAME=EXPR", "A register ends as this value: 'b = a + b'. Repeatable."),
    ] = None,
    against: Annotated[
        str | None, option("FILE", "A circuit that must give the same outputs.")
    ] = None,
    clean: Annotated[
        list[str] | None, option("NAME", "These wires start as 0, and must end so. Repeatable.")
    ] = None,
    ignore_phase: Annotated[
        bool, option("--ignore-phase", "Make no claim about the phase.")
    ] = False,
    assume: Assume = None,
    let: Let = None,
    register: Register = None,
    constant: Constants = None,
    garbage: Garbage = None,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    jobs: Jobs = None,
    format: Format = None,
    quiet: Quiet = False,
    verbose: Verbose = False,
    as_json: Json = False,
) -> None:
    """Prove that the circuit itself is right, or find the input that breaks it.

    The status is 0 if every claim is proved, 1 if one is refuted, and else 3.

    \b
    Example:
      revsat audit specs/circuits/modadd.qasm --clean k,carry,flag --let 'p=2**64-59' \\
        --assume 'a < p and b < p' --expect 'b = (a + b) % p'
    """
    from revsat.api.audit import audit
    from revsat.cli.files import check_inputs

    check_inputs(circuit, *filter(None, [against]))
    found = audit(
        circuit,
        expect=expect,
        against=against,
        clean=clean,
        ignore_phase=ignore_phase,
        assume=assume,
        let=let,
        register=register,
        constant=constant,
        garbage=garbage,
        time_limit=time_limit,
        seed=seed,
        jobs=jobs,
        format=format,
    )
    if as_json:
        say_json(found.to_json())
    else:
        details = [] if quiet else [line for claim in found.claims for line in _lines(claim)]
        say(*details, _verdict(found))
    raise typer.Exit(_STATUS[found.verdict])


def _lines(claim: "Claim") -> Iterator[str]:
    from revsat.auditing.claims import listed

    if claim.verdict == "proved":
        yield f"proved     {claim.claim} ({claim.reason})"
        return
    yield f"{claim.verdict:10} {claim.claim}"
    if claim.counterexample is not None:
        yield f"  input:   {listed(claim.counterexample)}"
    yield f"  {'tried:' if claim.counterexample is None else 'result:':8} {claim.reason}"
    if claim.samples and claim.failure_rate is not None:
        failures = round(claim.failure_rate * claim.samples)
        share = f" ({100 * claim.failure_rate:.3g}%)" * bool(failures)
        yield f"  random:  {failures:,} of {counted(claim.samples, 'uniform shot')} break it{share}"
    else:
        yield "  random:  no rate is known, as the allowed inputs could not be drawn uniformly"


def _verdict(found: "Audit") -> str:
    some = sum(claim.verdict == found.verdict for claim in found.claims)
    claims = counted(len(found.claims), "claim")
    if found.verdict == "proved":
        where = f" ({'; '.join(found.assume)})" if found.assume else ""
        return f"Proved: {claims}, for every allowed input{where}."
    return f"{found.verdict.capitalize()}: {some} of {claims}."
