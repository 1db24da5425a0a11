"""What a record says of a measured circuit: unclean vectors, shots, and dead gates."""

from collections import Counter
from dataclasses import replace
from typing import Any

from revsat.api.results.names import Names
from revsat.api.results.noise import against_noise
from revsat.api.results.percent import rounded_down
from revsat.api.results.record import Record
from revsat.circuit.measured import Op
from revsat.circuit.registers import number
from revsat.errors import InputError, counted, in_words, warn
from revsat.expressions.terms import decimal
from revsat.formats import Tests
from revsat.logic.bits import Indices, without
from revsat.measured import mixed, shots
from revsat.measured.fault_free import Behaviour, behaviour
from revsat.measured.problem import MeasuredProblem
from revsat.measured.run import classified
from revsat.plan import Plan

_REPORTED = 20  # wrong responses
_NAMED = 4  # routines or unclean vectors in a sentence
_REGISTERS = 16  # that are shown of an input


def graded(problem: MeasuredProblem, plan: Plan, tests: Tests, deadline: float) -> Record:
    """Fault simulation of the tests, and their responses against the fault-free ones."""
    problem.allowed(tests.vectors, tests.file or None, tests.lines)
    seen = behaviour(problem.circuit, tests.vectors)
    mismatches = _mismatches(problem, tests, seen.responses)
    missed = problem.missed(tests.vectors)
    untestable, undecided = classified(problem, tests.vectors, missed, deadline)
    record = Record(
        circuit=problem.circuit,
        plan=plan,
        faults=problem.count,
        vectors=tests.vectors,
        responses=seen.responses,
        untestable=Names(problem.names, untestable),
        undetected=Names(problem.names, without(missed, untestable)),
        undecided=Names(problem.names, undecided),
        mismatches=mismatches,
    )
    return _with_behaviour(record, seen)


def _mismatches(
    problem: MeasuredProblem, tests: Tests, responses: tuple[str, ...]
) -> tuple[int, ...]:
    """X may stand only for a register that depends on the outcomes."""
    circuit, found = problem.circuit, list[int]()
    parts = {f"register {name}": wires for name, wires in circuit.registers.items()}
    for index, (given, right) in enumerate(zip(tests.responses, responses, strict=True)):
        if given is None or given == right:
            continue
        for wire in (w for w, bit in enumerate(given) if bit != right[w] and right[w] != "X"):
            alone = f"wire {circuit.wires[wire]}", (wire,)
            part, wires = next((each for each in parts.items() if wire in each[1]), alone)
            unknown = any(right[each] == "X" for each in wires)
            if given[wire] == "X" and not unknown:
                raise InputError(
                    f"X in a response hides {part}, but the test of a measured circuit must see "
                    "every qubit and the phase; give its value, or no response",
                    tests.file,
                    tests.lines[index],
                )
            if given[wire] != "X" and found[-1:] != [index]:
                found.append(index)
                if len(found) <= _REPORTED:
                    a, b = (decimal(number(x.replace("X", "0"), wires)) for x in (given, right))
                    place = f"{tests.file}, line {tests.lines[index]}"
                    warn(f"{place}: {part} is given as {a}, but the fault-free circuit gives {b}")
    return tuple(found)


def _with_behaviour(record: Record, seen: Behaviour) -> Record:
    circuit, unclean = record.circuit, seen.unclean
    record = replace(record, responses=seen.responses).noting(unclean=list(unclean))
    if not unclean:
        return record
    vector, registers = record.vectors[unclean[0]], [*circuit.registers.items()]
    given = [f"{name} = {decimal(number(vector, wires))}" for name, wires in registers[:_REGISTERS]]
    others = f", and is unclean on {counted(len(unclean) - 1, 'other')}" * (len(unclean) > 1)
    return record.objecting(
        f"Unclean: on vector {unclean[0] + 1} ({', '.join(given)}"
        f"{', ...' * (len(registers) > _REGISTERS)}) the fault-free circuit itself leaves "
        f"{seen.cause}{others}. That is a bug in the circuit, or a missing --assume"
    )


def with_findings(
    record: Record, problem: MeasuredProblem, deadline: float, tests: Tests | None
) -> Record:
    """A record that was `graded` keeps what was seen of the given vectors."""
    circuit = problem.circuit
    if "unclean" not in record.fields:
        record = _with_behaviour(record, behaviour(circuit, record.vectors))
    record = _with_shots(record, problem, deadline, tests)
    seen = ["every qubit", "the phase"]
    if len(circuit.positions(lambda instruction: instruction.op is Op.MEASURE)):
        seen.insert(1, "each measured bit")
    assumed = f"This assumes a simulator that sees {in_words(seen)}"
    if any("X" in response for response in record.responses):
        assumed += ", and compares the outputs marked X with a good run's on the same outcomes"
    record = record.noting(assumed, measurements=circuit.measurements)
    if problem.mixed.sampled:
        record = record.noting(
            f"For {counted(int(problem.excitations.mixed.sum()), 'fault')} the chance is a lower "
            f"confidence limit, at {mixed.LEVEL:.1%}, from {mixed.SAMPLES:,} sampled outcomes"
        )
    return _with_gates(record, problem) if "missing-gate" in problem.models else record


def _with_shots(
    record: Record, problem: MeasuredProblem, deadline: float, tests: Tests | None
) -> Record:
    """Those of the `tests` stand if they suffice, or were drawn at random."""
    vectors, wanted = record.vectors, record.plan.confidence
    if record.is_noisy(tests):
        return against_noise(record, shots.table(problem, vectors), None, tests)
    counts, chance = tests.counted_shots() if tests else None, 0.0
    if counts:
        escapes = shots.escapes(problem, vectors, counts)
        escapes = escapes[escapes < 1]
        record = record.noting(given_confidence=(chance := float(1 - escapes.max(initial=0))))
        if chance < wanted:
            record = record.objecting(
                f"Too few shots: they reach a confidence of {rounded_down(chance)} only, and "
                f"less than {wanted} for {counted(int((1 - escapes < wanted).sum()), 'fault')}"
            )
    if not counts or (chance < wanted and "random" not in record.fields):
        counts, chance, _ = shots.enough_shots(problem, vectors, wanted, deadline)
    record = replace(record, shots=counts, confidence=chance)
    if not counts or chance < wanted:
        return record
    return record.promising(counts, chance)


def _with_gates(record: Record, problem: MeasuredProblem) -> Record:
    """Those that never fire, and those that the vectors leave unfired."""
    faults = problem.faults
    dead = [_dead(problem, gate) for gate in faults.lost_gates(record.untestable.indices).tolist()]
    toffolis = sum(gate["toffoli"] for gate in dead)
    if dead:
        counts = Counter(gate["routine"] for gate in dead if gate["routine"]).most_common()
        places = [f"{count:,} in {routine}" for routine, count in counts[:_NAMED]]
        if places and (rest := len(dead) - sum(count for _, count in counts[:_NAMED])):
            places.append(f"{rest:,} elsewhere")
        where = f" ({in_words(places)})" if places else ""
        under = " under the assumptions" if problem.assumptions else ""
        record = record.noting(f"Proved dead{under}: {_of_them(len(dead), toffolis)}{where}")
    unfired: Indices = faults.lost_gates(record.undetected.indices)
    missed = int(faults.toffolis[unfired].sum())
    if len(unfired):
        record = record.noting(f"Not fired, nor proved dead: {_of_them(len(unfired), missed)}")
    return record.noting(dead_gates=dead, dead_toffolis=toffolis, undetected_toffolis=missed)


def _dead(problem: MeasuredProblem, gate: int) -> dict[str, Any]:
    circuit = problem.circuit
    position = int(circuit.gates[gate])
    instruction = circuit.instruction(position)
    return {
        "gate": gate + 1,
        "line": int(circuit.lines[position]) or None,
        "instruction": " ".join([instruction.name, *map(circuit.operand_name, instruction.wires)]),
        "routine": circuit.routine(position),
        "toffoli": instruction.is_toffoli,
    }


def _of_them(gates: int, toffolis: int) -> str:
    return f"{counted(gates, 'gate')}, with {counted(toffolis, 'Toffoli gate')} among them"
