"""`revsat diagnose`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from revsat.cli.options import CircuitPath, Format, Json, TestsPath, TimeLimit, Verbose
from revsat.cli.planning import FAULTS, planning
from revsat.cli.printing import say, say_json
from revsat.cli.report import NAMES_SHOWN, listing, note_unused
from revsat.errors import counted
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.api.diagnose import Diagnosis


@planning(FAULTS)
def diagnose(
    circuit: CircuitPath,
    tests: TestsPath,
    plan: Plan,
    time_limit: TimeLimit = 10,
    format: Format = None,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the single faults that explain the responses in TESTS, and the vector to apply next.

    The status is 1 if a response is wrong and no single fault explains it.

    \b
    Example:
      revsat diagnose specs/circuits/adder4.real observed.txt -m stuck-at -m bridging
    """
    from revsat.api.diagnose import diagnosis_of
    from revsat.api.plans.building import loaded
    from revsat.cli.files import check_inputs
    from revsat.formats import read_tests

    check_inputs(circuit, tests)
    read, plan = loaded(circuit, plan, format, job="diagnose")
    diagnosis = diagnosis_of(read, plan, read_tests(tests, read), None, time_limit)
    note_unused(read, plan.hold_constants, plan.ignore_garbage)
    if as_json:
        say_json(diagnosis.to_json())
    else:
        for line in _report(diagnosis):
            say(line)
    raise typer.Exit(int(diagnosis.faulty and not diagnosis.candidates))


def _report(found: "Diagnosis") -> Iterator[str]:
    kind = f"{' or '.join(found.models)} fault"
    if not found.candidates:
        if found.faulty:
            yield f"The circuit is faulty, but no single {kind} explains the responses."
            yield "It may have several faults, or one of another model (--model)."
        else:
            yield f"No response differs, and any single {kind} would have shown."
        return
    count = counted(len(found.candidates), kind)
    if found.faulty:
        yield f"The circuit is faulty, and {count} would explain the responses."
    else:
        yield f"No response differs, but these vectors miss {count}."
    yield from _groups([group for group in found.groups if group != found.untestable])
    yield from listing("Untestable faults", found.untestable)
    if found.timed_out:
        yield "Time ran out before every pair was told apart or proved alike; see --time-limit."
    if found.next_vector:
        yield f"Next vector: {found.next_vector}"
    elif not found.timed_out:
        yield "No further vector can narrow this down."


def _groups(groups: list[tuple[str, ...]]) -> Iterator[str]:
    if groups:
        alike = any(len(group) > 1 for group in groups)
        yield "Candidates" + " (no vector tells apart those under one number)" * alike + ":"
    for number, group in enumerate(groups[:NAMES_SHOWN], 1):
        yield f"{number:>4}. {group[0]}"
        yield from (f"      {name}" for name in group[1:NAMES_SHOWN])
        if len(group) > NAMES_SHOWN:
            yield f"      and {len(group) - NAMES_SHOWN:,} more, which --json lists"
    if len(groups) > NAMES_SHOWN:
        yield f"  and {sum(map(len, groups[NAMES_SHOWN:])):,} more, which --json lists"
