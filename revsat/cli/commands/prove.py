"""`revsat prove`."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from revsat.cli.options import Json, argument, option
from revsat.cli.printing import say, say_json

if TYPE_CHECKING:
    from revsat.proofs import Counterexample, Proof


def prove(
    names: Annotated[
        list[str] | None, argument("[NAME]...", "The statements to prove; by default all.")
    ] = None,
    listing: Annotated[bool, option("--list", "Only name the statements.")] = False,
    wires: Annotated[
        int | None, option("--wires N", "Search all circuits of N wires (default 3).")
    ] = None,
    gates: Annotated[
        int | None,
        option(
            "--gates L",
            "Search all circuits of up to L NCT gates, or half as many arbitrary ones "
            "(default 2 to 4, by statement).",
        ),
    ] = None,
    time_limit: Annotated[
        float | None, option("--time-limit -t SECONDS", "For each query to Z3 (default 60).")
    ] = None,
    smtlib: Annotated[
        str | None, option("--smtlib DIR", "Also write each query, for other solvers.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Machine-check the paper's propositions with Z3.

    Each result gives its exact scope, and a counterexample to a false twin of the statement.
    The exit status is 1 unless all are proved.

    \b
    Examples:
      revsat prove
      revsat prove proposition-2 --wires 4 --gates 2
    """
    from revsat.proofs import TIME_LIMIT, proving
    from revsat.proofs.statements import named

    if listing:
        for statement in named(names or ()):
            if as_json:
                say_json({"name": statement.name, "statement": statement.text})
            else:
                say(f"{statement.name:<17}{statement.text}")
        return
    limit = TIME_LIMIT if time_limit is None else time_limit
    statuses: Counter[str] = Counter()
    for proof in proving(names or (), wires, gates, limit, smtlib):
        statuses[proof.status] += 1
        if as_json:
            say_json(proof.to_json())
        else:
            say(*_report(proof), "")
    if not as_json:
        say(", ".join(f"{count} {status}" for status, count in sorted(statuses.items())))
    if set(statuses) != {"proved"}:
        raise typer.Exit(1)


def _report(proof: "Proof") -> Iterator[str]:
    reason = f": {proof.reason}" if proof.reason else ""
    yield f"{proof.name}: {proof.status} ({proof.seconds:.1f} s){reason}"
    yield f"  {proof.statement}"
    for part in proof.parts:
        yield f"  {part.status:<9}{part.scope}"
        yield from (f"{'':<11}false {twin}" for twin in part.twins)
        if part.counterexample:
            yield from _example(part.counterexample)
    for twin in proof.twins:
        yield f"  False twin: {twin.statement}"
        yield from _example(twin.counterexample)
        yield f"    {'replayed':<11}{twin.replay}"


def _example(example: "Counterexample") -> Iterator[str]:
    fields = example.to_json()
    rows = {
        "wires": " ".join(fields["wires"]),
        "constants": " ".join(fields["constants"]),
        "garbage": " ".join(fields["garbage"]),
        "gates": "; ".join(fields["gates"]) or "none",
        "faults": "; ".join(fields["faults"]),
        "vectors": " ".join(fields["vectors"]),
        "responses": " ".join(fields["responses"]),
        "if faulty": example.faults and " ".join(fields["faulty_responses"]),
    }
    return (f"    {heading:<11}{text}" for heading, text in rows.items() if text)
