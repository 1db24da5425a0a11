"""From observed responses to the single faults that explain them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from revsat.api.plans import arguments
from revsat.api.plans.building import compare, loaded, planned
from revsat.api.plans.declarations import Constant, Garbage
from revsat.api.plans.problems import problem_of
from revsat.circuit import Circuit
from revsat.circuit.vectors import differ
from revsat.diagnosis.candidates import candidates
from revsat.diagnosis.classes import Classes
from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.splitting import splitting
from revsat.errors import InputError, warn
from revsat.faults.fault import Fault, skip
from revsat.faults.models.by_name import Models
from revsat.faults.problem import Problem
from revsat.formats import Tests
from revsat.plan import Plan
from revsat.portfolio.report import step
from revsat.threads import awaited, now, with_grace

_DECLARATIONS = "hold_constants", "ignore_garbage", "constants", "garbage"
_FAULT_FREE = Fault("no fault", 0, 0, skip)


@dataclass(frozen=True, repr=False, kw_only=True)
class Diagnosis:
    """The `candidates` are the single faults that give the observed responses.

    Unless the circuit is `faulty`, it may also have no fault. Each candidate is in one of the
    `groups`, within which no allowed vector can tell faults apart; nor can any tell the
    `untestable` from no fault. `timed_out` says that more groups than these may be alike.
    The response to `next_vector` would narrow things down. None means that no response would or,
    after a time-out, that none was found.
    """

    circuit: str
    models: tuple[str, ...]
    faulty: bool
    candidates: tuple[str, ...]
    groups: tuple[tuple[str, ...], ...]
    untestable: tuple[str, ...]
    next_vector: str | None
    timed_out: bool

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "version": 1,
            "circuit": self.circuit,
            "models": list(self.models),
            "faulty": self.faulty,
            "candidates": list(self.candidates),
            "groups": [list(group) for group in self.groups],
            "untestable": list(self.untestable),
            "next_vector": self.next_vector,
            "timed_out": self.timed_out,
        }

    def __repr__(self) -> str:
        verdict = "faulty" if self.faulty else "no response differs"
        return f"<Diagnosis: {verdict}, candidates: {len(self.candidates):,}>"


def diagnose(
    circuit: Any,
    vectors: Iterable[str] | Tests,
    responses: Iterable[str] | None = None,
    model: Models = "stuck-at",
    *,
    hold_constants: bool = False,
    ignore_garbage: bool = False,
    constant: Constant = None,
    garbage: Garbage = None,
    time_limit: float = 10,
) -> Diagnosis:
    """Find the single faults that give these responses, and the vector to apply next.

    A response has X for an output that was not seen. `vectors` from `read_tests` bring their own.
    `constant` maps wires or registers to bits and `garbage` names them; each implies its flag.
    All the candidates are always found; the `time_limit` is for telling them apart.
    """
    plan = planned(model, hold_constants, ignore_garbage, constant, garbage)
    return diagnosis_of(*loaded(circuit, plan, job="diagnose"), vectors, responses, time_limit)


def diagnosis_of(
    circuit: Circuit,
    plan: Plan,
    vectors: Iterable[str] | Tests,
    responses: Iterable[str] | None,
    time_limit: float,
) -> Diagnosis:
    begun = now()
    deadline = begun + arguments.seconds(time_limit)
    problem = problem_of(circuit, plan, "diagnose")
    if isinstance(vectors, Tests) and (made := vectors.assumptions):
        # Responses to a set that was made for any purpose can be explained by any model.
        alike = {name: getattr(plan, name) for name in _DECLARATIONS}
        compare(vectors, circuit, replace(made, **alike))
    vectors, seen = _observed(problem, vectors, responses)
    failures, passes = list[tuple[str, str]](), list[tuple[str, str]]()
    for vector, response, good in zip(vectors, seen, circuit.run(vectors), strict=True):
        (failures if differ(response, good) else passes).append((vector, response))
    faults = candidates(problem, failures, passes)
    step(begun, f"[telling apart] {len(faults):,} candidates")
    rivals = faults if failures else [*faults, _FAULT_FREE]
    inputs = Inputs(problem, [vector for vector, _ in failures])
    classes = Classes(problem, rivals, inputs)
    awaited(lambda left: _sort(classes, deadline, left))

    leaders = [classes.leader(place) for place in range(len(rivals))]
    groups = _groups(faults, leaders)
    step(begun, f"[next vector] {len(groups):,} groups")
    next_vector = None
    if len(groups.keys() | leaders[len(faults) :]) > 1:
        distinct = [rivals[place] for place in dict.fromkeys(leaders)]
        next_vector = splitting(problem, distinct, list(classes.telling), inputs)
    if next_vector in vectors:
        warn(
            f"{next_vector} has been applied, but its response has X where the candidates differ; "
            "if those outputs cannot be seen, declare them garbage and ignore the garbage"
        )
    return Diagnosis(
        circuit=circuit.name,
        models=problem.models,
        faulty=bool(failures),
        candidates=tuple(dict.fromkeys(fault.name for fault in faults)),
        groups=tuple(groups.values()),
        untestable=() if failures else groups.get(leaders[-1], ()),
        next_vector=next_vector,
        timed_out=not classes.settled,
    )


def _sort(classes: Classes, deadline: float, left: Callable[[], bool]) -> None:
    deadline = with_grace(deadline)
    for _ in classes.sort():
        if left() or now() > deadline:
            break


def _groups(faults: Sequence[Fault], leaders: Sequence[int]) -> dict[int | str, tuple[str, ...]]:
    """The names by their leader. One that still stands for several behaviours is on its own."""
    keys: dict[str, int | str] = {}
    for fault, leader in zip(faults, leaders, strict=False):
        keys[fault.name] = leader if keys.get(fault.name, leader) == leader else fault.name
    groups: dict[int | str, list[str]] = {}
    for name, key in keys.items():
        groups.setdefault(key, []).append(name)
    return {key: tuple(names) for key, names in groups.items()}


def _observed(
    problem: Problem, tests: Iterable[str] | Tests, responses: Iterable[str] | None
) -> tuple[tuple[str, ...], list[str]]:
    """The vectors and their responses, checked, and with X at the outputs that are ignored."""
    given: Iterable[str | None] | None = responses
    file, lines = (tests.file, tests.lines) if isinstance(tests, Tests) else (None, ())
    if isinstance(tests, Tests):
        given = tests.responses if given is None else given
        tests = tests.vectors
    vectors, width = problem.allowed(tests, file, lines), problem.circuit.width
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"diagnosis needs a list of the observed responses, not {given!r:.80}")
    if len(given := list(given)) != len(vectors):
        raise InputError(f"each vector needs one response: found {len(given)} for {len(vectors)}")
    seen = []
    for number, response in enumerate(given, 1):
        if not isinstance(response, str) or len(response) != width or response.strip("01Xx"):
            has = "no response" if response is None else f"the response {response!r:.80}"
            raise InputError(
                f"vector {number} has {has}; give what the circuit answered, "
                f"as a 0, 1 or X for each of its {width} wires",
                file,
                lines[number - 1] if lines else None,
            )
        seen.append(response.upper())
    return vectors, problem.seen(seen)
