"""Other tools that prove what an audit does: Z3, ABC's `cec` and MQT QCEC.

Each answers proved, refuted or undecided, with its own seconds. Starting up is not counted.
"""

import re
import shutil
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import xor
from pathlib import Path
from typing import Any, TypeAlias

import z3

from revsat.circuit import Circuit, MeasuredCircuit
from revsat.formats.netlists.primitives import primitives

Answer: TypeAlias = tuple[str, float]
Function: TypeAlias = Callable[..., Mapping[str, Any]]
"""From the registers as bit-vectors to the new values of some."""

_QCEC = """
import sys, time
from mqt import core, qcec
first, second = core.load(sys.argv[1]), core.load(sys.argv[2])
begun = time.perf_counter()
found = qcec.verify(first, second, timeout=float(sys.argv[3]))
print(found.equivalence.name, time.perf_counter() - begun)
"""
_LENIENCE = 3  # seconds past its own limit, after which a tool is stopped


class _Terms:
    """A machine whose values are bit-vectors of one bit. Every turn must be a half turn."""

    def __init__(self) -> None:
        self.zero, self.one = z3.BitVecVal(0, 1), z3.BitVecVal(1, 1)
        self.phase, self.resets = [self.zero], list[Any]()

    def measure(self, position: int, value: Any) -> Any:
        outcome = z3.BitVec(f"outcome {position}", 1)
        self.phase.append(value & outcome)
        return outcome

    def reset(self, position: int, value: Any) -> None:
        self.resets.append(value)

    def turn(self, position: int, turn: object, where: Any) -> None:
        assert turn == 1
        self.phase.append(where)


def by_z3(
    circuit: MeasuredCircuit, below: int | None, function: Function | None, seconds: float
) -> Answer:
    """The function, if one is given; and else the ancillas and the phase."""
    words = {name: z3.BitVec(name, len(wires)) for name, wires in circuit.registers.items()}
    machine, solver = _Terms(), z3.SolverFor("QF_BV")
    inputs = [machine.zero] * circuit.width
    for name, wires in circuit.registers.items():
        solver.add(z3.ULT(words[name], below) if below else True)
        for place, wire in enumerate(wires):
            inputs[wire] = z3.Extract(place, place, words[name])
    outputs = circuit.execute(inputs, machine)
    if function:
        wrong = [
            z3.Extract(place, place, value) ^ outputs[wire]
            for name, value in function(**words).items()
            for place, wire in enumerate(circuit.registers[name])
        ]
    else:
        wrong = [*machine.resets, *(outputs[wire] for wire in circuit.ancillas)]
        wrong.append(reduce(xor, machine.phase))
    solver.add(z3.Or([bit == 1 for bit in wrong]))
    solver.set(timeout=int(1000 * seconds))
    begun = time.perf_counter()
    verdict = {"unsat": "proved", "sat": "refuted"}.get(str(solver.check()), "undecided")
    return verdict, time.perf_counter() - begun


def bench(circuit: Circuit, shared: Sequence[int], compared: Sequence[int]) -> str:
    """A netlist with the `shared` wires as inputs and the `compared` as outputs, in their order."""
    ins, outs = ([f"{side}{wire}" for wire in range(circuit.width)] for side in "io")
    lines = [f"INPUT(i{wire})" for wire in shared] + [f"OUTPUT(o{wire})" for wire in compared]
    tied = set(range(circuit.width)) - set(shared)
    lines += [f"i{wire} = {'vdd' if circuit.constants[wire] else 'gnd'}" for wire in tied]
    for kind, net, operands in primitives(circuit, ins, outs, pins=False):
        lines.append(f"{net} = {kind.upper().replace('BUF', 'BUFF')}({', '.join(operands)})")
    return "\n".join(lines) + "\n"


def by_abc(first: Path, second: Path, seconds: float) -> Answer | None:
    if not (program := shutil.which("berkeley-abc")):
        return None
    begun = time.perf_counter()
    output = _output([program, "-s", "-c", f"cec -n {first} {second}"], seconds)
    found = re.search("Networks are (equivalent|NOT EQUIVALENT)", output)
    verdict = "undecided" if not found else "proved" if found[1] == "equivalent" else "refuted"
    return verdict, time.perf_counter() - begun


def by_qcec(python: str, first: Path, second: Path, seconds: float) -> Answer:
    """`python` is an interpreter that has the package mqt.qcec."""
    command = [python, "-c", _QCEC, str(first), str(second), str(seconds)]
    answer, taken = _output(command, seconds + _LENIENCE).split() or ("", str(seconds))
    proved = answer.startswith("equivalent")
    verdict = "proved" if proved else "refuted" if answer == "not_equivalent" else "undecided"
    return verdict, float(taken)


def _output(command: list[str], seconds: float) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=seconds, check=True)
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout
