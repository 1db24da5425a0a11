"""The single faults that give the observed responses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from revsat import limits
from revsat.diagnosis.evidence import Evidence
from revsat.diagnosis.suspects import suspects
from revsat.errors import InputError
from revsat.faults import effects
from revsat.faults.fault import Fault
from revsat.faults.models.fault_list import FaultList
from revsat.faults.models.local import Cell
from revsat.faults.problem import Problem
from revsat.logic.bits import Indices

_BLOCK = 20_000  # faults that are made and tested at a time


def candidates(
    problem: Problem, failures: Sequence[tuple[str, str]], passes: Sequence[tuple[str, str]]
) -> list[Fault]:
    """The faults in the problem's order. Several share a name if it leaves the behaviour open."""
    parts: list[Iterable[Indices]]
    if failures:
        evidence = Evidence(problem.signals, failures, passes)
        parts = [suspects(faults, evidence) for faults in problem.lists]
    else:
        hidden = len(problem.unobserved)
        missed = problem.missed([v for v, response in passes if response.count("X") == hidden])
        evidence = Evidence(problem.signals, [], [t for t in passes if t[1].count("X") > hidden])
        owns = np.split(missed, missed.searchsorted(problem.offsets[1:]))
        parts = [[own - offset] for own, offset in zip(owns, problem.offsets, strict=True)]
        if not evidence.partial:
            _admit(len(missed), problem)
    found: list[Fault] = []
    for faults, part in zip(problem.lists, parts, strict=True):
        trials = _trials(faults, part, evidence)
        while block := list(islice(trials, _BLOCK)):
            for place in evidence.fitting(block):
                # Two of a cell's wrong answers are enough to show that its answer is open.
                if not is_family(faults) or found[-2:] != [block[place]] * 2:
                    found.append(block[place])
            _admit(len(found), problem)
    return found


def _admit(count: int, problem: Problem) -> None:
    if count > limits.CANDIDATES:
        raise InputError(
            f"over {limits.CANDIDATES:,} faults fit these responses, which is more than can be "
            "compared; apply more vectors first, such as those of revsat minimize",
            problem.circuit.name,
        )


def is_family(faults: FaultList) -> bool:
    """Whether one name stands for every wrong answer of a cell."""
    return type(faults) is Cell


def _trials(faults: FaultList, part: Iterable[Indices], evidence: Evidence) -> Iterator[Fault]:
    for indices in part:
        for index in indices.tolist():
            if is_family(faults):
                yield from _wrong_answers(faults, index, evidence)
            else:
                yield faults.fault(index)


def _wrong_answers(cells: FaultList, index: int, evidence: Evidence) -> Iterator[Fault]:
    """The cell fault with each answer that is worth a trial, all under its one name."""
    assert isinstance(cells, Cell)
    fault, whole, own = cells.fault(index), evidence.whole, np.array([index])
    pins = enumerate(zip(cells.cubes[index], cells.signals.pins[fault.start], strict=True))
    pattern = sum((wanted == literal) << pin for pin, (wanted, literal) in pins)
    answers: Sequence[int] = range(1, 1 << len(fault.wires))
    if whole.failing.any():  # the responses, run backwards, show the answer
        errors = [whole.error(fault.stop, wire) for wire in fault.wires]
        flips = sum(bool(error) << pin for pin, error in enumerate(errors))
        answers = [flips] if flips else []
    elif not any(cells.excited(own, responses.trace).any() for responses in evidence.partial):
        answers = answers[:2]
    for flips in answers:
        yield replace(effects.cell(cells.circuit, fault.start, pattern, flips), name=fault.name)
