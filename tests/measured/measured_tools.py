"""Small random measured circuits, and what their faults do on every input and every outcome."""

import random
from fractions import Fraction

from revsat.circuit.measured import Builder, Instruction, Op
from revsat.circuit.vectors import every_assignment


def random_circuit(seed, free=3, ancillas=2, steps=14, measurements=4, plain=False):
    """Any instructions in any order, so it is seldom clean. `plain` adds Z-basis measurements."""
    rng, builder, width = random.Random(seed), Builder(), free + ancillas
    bits, depth = [builder.new_bit() for _ in range(3)], 0
    for line in range(1, steps + 1):
        a, b, *others = rng.sample(range(width), width)
        controls = tuple(others[: rng.choice([0, 1, 1, 2, 2])])
        negative = frozenset(wire for wire in controls if rng.random() < 0.2)
        bit, turn = rng.choice(bits), rng.choice([Fraction(1), Fraction(1), Fraction(1, 4)])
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
