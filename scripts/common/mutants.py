"""A judge of tests for kickmix circuits: the format's own simulator, with one gate deleted."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import kickmix as km

from revsat.circuit import MeasuredCircuit
from revsat.circuit.registers import numbers

Case: TypeAlias = tuple[int, ...]
"""The number in each register, for one shot."""


def cases_of(circuit: MeasuredCircuit, vectors: Sequence[str], shots: Sequence[int]) -> list[Case]:
    cases = (tuple(numbers(vector, circuit.registers).values()) for vector in vectors)
    return [case for case, count in zip(cases, shots, strict=True) for _ in range(count)]


def survivors(text: str, cases: Sequence[Case], lines: Iterable[int]) -> list[int]:
    """Those of the lines, from 1, whose deletion none of the shots notices."""
    widths = [len(register) for register in km.Circuit(text).register_data.values()]
    inputs = [_sliced([case[i] for case in cases], width) for i, width in enumerate(widths)]
    source, good = text.split("\n"), _responses(text, inputs, len(cases), 0)
    mutants = ((line, "\n".join(source[: line - 1] + source[line:])) for line in lines)
    return [line for line, left in mutants if _responses(left, inputs, len(cases), line) == good]


def _sliced(values: Sequence[int], width: int) -> list[int]:
    rows = [f"{value:0{width}b}" for value in reversed(values)]
    return [int("".join(column), 2) for column in zip(*rows, strict=True)][::-1]


def _responses(text: str, inputs: list[list[int]], shots: int, seed: int) -> list[int]:
    """The sign, every register and every qubit, across the shots."""
    circuit, simulator = km.Circuit(text), km.Simulator(shots, seed=seed)
    registers = list(circuit.register_data.values())
    for register, values in zip(registers, inputs, strict=True):
        simulator.write_across_shots(register, values)
    simulator.do(circuit)
    seen = [simulator.read_phase_flipped_across_shots(out=int)]
    for part in (*registers, [km.q(qubit) for qubit in range(circuit.num_qubits)]):
        seen += simulator.read_across_shots(part, out=int)
    return seen
