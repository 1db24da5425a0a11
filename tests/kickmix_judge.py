"""Random kickmix circuits, and what the format's own simulator makes of them."""

from fractions import Fraction

import kickmix as km

_OPERANDS = {"X": 1, "CX": 2, "CCX": 3, "SWAP": 2, "CSWAP": 3, "NEG": 0, "Z": 1, "CZ": 2, "CCZ": 3}


def random_text(rng, length=25, outcomes=True):
    """Registers `a` of three qubits and `c` of two bits, with two ancillas and two more bits."""
    qubits, bits, depth = rng.sample(range(9), 5), rng.sample(range(6), 4), 0
    lines = ['REGISTER r0 "a"', *(f"APPEND_TO_REGISTER q{qubit} r0" for qubit in qubits[:3])]
    lines += [*(f"APPEND_TO_REGISTER b{bit} r1" for bit in bits[:2]), 'REGISTER r1 "c"']
    names = [*_OPERANDS, "Z_POW", "BIT_INVERT", "BIT_STORE0", "BIT_STORE1", "PUSH", "POP"]
    for _ in range(length):
        name = rng.choice(names + ["HMR", "HMR", "R"] * outcomes)
        words = [f"q{qubit}" for qubit in rng.sample(qubits, _OPERANDS.get(name, 1))]
        bit, condition = f"b{rng.choice(bits)}", [f"if b{rng.choice(bits)}"] * rng.randrange(2)
        if name in ("PUSH", "POP"):
            opens = name == "PUSH" or not depth
            lines.append(f"PUSH_CONDITION if {bit}" if opens else "POP_CONDITION")
            depth += 1 if opens else -1
            continue
        words = [bit] if name.startswith("BIT") else words + [bit] * (name == "HMR")
        words += [f"{rng.randrange(-24, 24) / 8:.3f}"] * (name == "Z_POW")
        lines.append(" ".join([name, *words, *condition]))
    return "\n".join([*lines, *["POP_CONDITION"] * depth, ""])


def judged(text, values, ancillas=(), shots=1):
    """The registers, these qubits and the phase, as the shots on these numbers may end."""
    circuit, simulator = km.Circuit(text), km.Simulator(shots, seed=1)
    registers = list(circuit.register_data.values())
    for register, value in zip(registers, values, strict=True):
        everywhere = [(value >> i & 1) * ((1 << shots) - 1) for i in range(len(register))]
        simulator.write_across_shots(register, everywhere)
    simulator.do(circuit)
    parts = [*registers, *([km.q(qubit)] for qubit in ancillas)]
    return {
        (
            *(simulator.read_within_shot(part, shot, out=int) for part in parts),
            Fraction(simulator.read_shot_phase(shot)) % 2,
        )
        for shot in range(shots)
    }
