"""Small random measured circuits, and what their faults do on every input and every outcome."""

import random
from fractions import Fraction
from functools import reduce
from operator import or_, xor

import numpy as np

from revsat.circuit.measured import Builder, Instruction, Op, Shots, execute
from revsat.circuit.vectors import every_assignment
from revsat.expressions import Assumptions, Scope
from revsat.measured.compiling import held_wires
from revsat.measured.problem import MeasuredProblem

_NOTHING = Instruction(Op.TURN, turn=Fraction(0))


def random_circuit(seed, free=3, ancillas=2, steps=14, measurements=4, plain=False):
    """Any instructions in any order, so it is seldom clean. `plain` adds Z-basis measurements."""
    rng, builder, width = random.Random(seed), Builder(), free + ancillas
    bits, depth = [builder.new_bit() for _ in range(3)], 0
    for line in range(1, steps + 1):
        a, b, *others = rng.sample(range(width), width)
        controls = tuple(others[: rng.choice([0, 1, 1, 2, 2])])
        negative = frozenset(wire for wire in controls if rng.random() < 0.2)
        bit, turn = rng.choice(bits), rng.choice([Fraction(1)] * 6 + [Fraction(1, 4)])
        choices = [Instruction(Op.FLIP, (a,), controls, negative)] * 5
        choices += [Instruction(Op.SWAP, (a, b), controls[:1])]
        choices += [Instruction(Op.TURN, (), controls, negative, None, turn)] * 2
        choices += [Instruction(Op.HMR, (a, bit))] * 3 * bool(measurements)
        choices += [Instruction(Op.RESET, (a,))] * bool(measurements)
        choices += [Instruction(Op.MEASURE, (a, bit))] * plain
        choices += [Instruction(rng.choice([Op.INVERT, Op.STORE0, Op.STORE1]), (bit,))]
        choices += [Instruction(Op.PUSH, (), (bit,), frozenset([bit] * rng.randrange(2)))]
        choices += [Instruction(Op.POP)] * 2 * bool(depth)
        chosen = rng.choice(choices)
        if chosen.op is not Op.POP and rng.random() < 0.3:
            chosen = chosen._replace(condition=rng.choice([b for b in bits if b != bit]))
        depth += (chosen.op is Op.PUSH) - (chosen.op is Op.POP)
        measurements -= chosen.op in (Op.HMR, Op.RESET)
        builder.add(chosen, line)
    for _ in range(depth):
        builder.add(Instruction(Op.POP))
    return builder.build(
        [f"w{wire}" for wire in range(width)],
        constants=[None] * free + [0] * ancillas,
        ancillas=range(free, width),
        exact_phase=True,
    )


def every_shot(circuit):
    """Inputs, the outcomes by position, and the count of shots. The inputs change fastest."""
    free = [wire for wire, value in enumerate(circuit.constants) if value is None]
    drawn = circuit.positions(lambda each: each.op in (Op.HMR, Op.RESET)).tolist()
    values = every_assignment(len(free) + len(drawn))
    inputs = [-(value or 0) for value in circuit.constants]
    for wire, value in zip(free, values, strict=False):
        inputs[wire] = value
    return inputs, dict(zip(drawn, values[len(free) :], strict=True)), 1 << len(values)


def mutants(circuit, model):
    """For each fault, in order, the instructions that run in place of those at one position."""
    last = len(circuit.order)
    for position in circuit.gates.tolist():
        gate = circuit.instruction(position)
        if model == "missing-gate":
            yield position, None, []
        elif model == "missing-control":
            for wire in gate.controls if len(gate.wires) > 1 else ():
                others = tuple(control for control in gate.controls if control != wire)
                yield position, None, [gate._replace(controls=others)]
        else:
            yield from (
                (position, (wire, value), [gate]) for wire in gate.wires for value in (0, 1)
            )
    for wire in range(circuit.width) if model == "stuck-at" else ():
        yield from ((last, (wire, value), []) for value in (0, 1))


def observed(circuit, shots, position=None, stuck=None, instead=()):
    """Every wire, each plain measurement and the phase, with a fault really put in."""
    inputs, outcomes, count = shots
    machine = Shots(count, outcomes.get)
    state, seen = [value & machine.one for value in inputs] + [0] * circuit.bits, []

    def instructions():
        for at, instruction in enumerate([*circuit.instructions(), _NOTHING]):
            if at == position and stuck:
                state[stuck[0]] = machine.one * stuck[1]
            yield (instead or [_NOTHING])[0] if at == position else instruction
            if instruction.op is Op.MEASURE:
                seen.append(state[instruction.targets[1]])

    execute(instructions(), state, machine)
    return state[: circuit.width] + seen, [machine.phase(shot) for shot in range(count)]


def true_chances(circuit, model):
    """That one shot shows each fault, faults by the vectors of `every_vector`."""
    shots = every_shot(circuit)
    count, vectors = shots[2], 1 << circuit.constants.count(None)
    (wires, phases), table = observed(circuit, shots), []
    for mutant in mutants(circuit, model):
        faulty, turned = observed(circuit, shots, *mutant)
        wrong = reduce(or_, map(xor, wires, faulty))
        shown = [wrong >> shot & 1 or phases[shot] != turned[shot] for shot in range(count)]
        table.append(np.reshape(shown, (-1, vectors)).mean(axis=0))
    return np.reshape(table, (-1, vectors))


def problem_of(circuit, model="missing-gate", assume=()):
    assumptions = Assumptions(Scope.of(circuit), assume, held_wires(circuit))
    return MeasuredProblem(circuit, [model], assumptions)
