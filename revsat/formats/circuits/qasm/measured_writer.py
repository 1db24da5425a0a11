"""Writing a measured circuit as OpenQASM 3. Wire i is `q[i]`, and bits are in `m`.

Simulators of OpenQASM neither take bits as inputs nor assign to them. So a classical wire is a
qubit that is measured into its bit, and any other bit is written by measuring one further qubit.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from revsat.circuit import MeasuredCircuit
from revsat.circuit.measured import Instruction, Op, Turn
from revsat.errors import warn
from revsat.formats.circuits.common.fitting import quoted_names
from revsat.formats.circuits.qasm.statements import NAMES

_STANDARD = {"x": 2, "swap": 1, "z": 1, "p": 1}  # the most controls that stdgates.inc has
_WRITES = (Op.INVERT, Op.STORE0, Op.STORE1)
_PLAIN_DENOMINATOR = 1 << 31


def write(circuit: MeasuredCircuit) -> Iterator[str]:
    speller = _Speller(circuit)
    wires, zeros = list(circuit.wires), [w for w, bit in enumerate(circuit.constants) if bit == 0]
    if any(step.op in _WRITES and step.targets[0] < 0 for step in circuit.distinct):
        zeros.append(len(wires))
        taken = set(wires)
        wires.append(next(n for i in range(len(wires) + 1) if (n := f"spare{i}") not in taken))
    if lost := ["constants of 1"] * (1 in circuit.constants) + ["garbage"] * any(circuit.garbage):
        warn(f"OpenQASM cannot hold the circuit's {', '.join(lost)}; the function is the same")
    yield from ("OPENQASM 3.0;", 'include "stdgates.inc";', NAMES + quoted_names(wires))
    yield f"qubit[{len(wires)}] q;"
    if bits := circuit.bits + len(circuit.classical):
        yield f"bit[{bits}] m;"
    yield from (f"reset q[{wire}];" for wire in zeros)
    yield from (f"{speller.bit(wire)} = measure q[{wire}];" for wire in sorted(circuit.classical))
    texts = [speller.text(instruction) for instruction in circuit.distinct]
    opened: list[int] = []
    for index in circuit.order.tolist():
        op = circuit.distinct[index].op
        if op is Op.PUSH:
            opened.append(texts[index].count("{"))
        yield " ".join("}" * opened.pop()) if op is Op.POP else texts[index]


class _Speller:
    def __init__(self, circuit: MeasuredCircuit) -> None:
        self._spare = f"q[{circuit.width}]"
        self._own = {wire: circuit.bits + i for i, wire in enumerate(sorted(circuit.classical))}

    def bit(self, operand: int) -> str:
        return f"m[{~operand if operand < 0 else self._own[operand]}]"

    def text(self, instruction: Instruction) -> str:
        _, _, controls, negative, condition, _ = instruction
        bits = [c for c in controls if c < 0 or c in self._own]
        tests = [f"{'!' * (bit in negative)}{self.bit(bit)}" for bit in bits]
        tests += [] if condition is None else [self.bit(condition)]
        opening = [f"if ({test}) {{" for test in tests]
        if instruction.op in (Op.PUSH, Op.POP):
            return " ".join(opening)
        body = self._body(instruction, [c for c in controls if c not in bits])
        return " ".join([*opening, body, *"}" * len(tests)])

    def _body(self, instruction: Instruction, controls: list[int]) -> str:
        op, targets, _, negative, _, turn = instruction
        if op in (Op.FLIP, Op.SWAP):
            return _gate("x" if op is Op.FLIP else "swap", "", controls, targets, negative)
        if op in (Op.TURN, Op.PHASE):
            return _turn(turn, controls, negative)
        if op is Op.RESET:
            return f"reset q[{targets[0]}];"
        if op in _WRITES:
            return self._written(op, targets[0])
        qubit, bit = f"q[{targets[0]}]", self.bit(targets[1])
        text = f"{bit} = measure {qubit};"
        if op is Op.HMR:
            text = f"h {qubit}; {text} reset {qubit};"
        if targets[1] < 0:
            return text
        holder = f"q[{targets[1]}]"  # it must follow its bit, and is cleared by the old value
        return f"if ({bit}) {{ x {holder}; }} {text} if ({bit}) {{ x {holder}; }}"

    def _written(self, op: Op, target: int) -> str:
        bit, qubit = self.bit(target), self._spare if target < 0 else f"q[{target}]"
        copy = f"if ({bit}) {{ x {qubit}; }}"
        # The spare qubit starts and ends as 0, and a wire's own qubit as its bit.
        steps = [copy] * ((op is Op.INVERT) == (target < 0))
        steps += [f"x {qubit};"] * (op is not Op.STORE0)
        return " ".join([*steps, f"{bit} = measure {qubit};", *[copy] * (target < 0)])


def _turn(turn: Turn, controls: list[int], negative: frozenset[int]) -> str:
    angle = f"{float(turn)!r}*pi"
    if isinstance(turn, Fraction) and turn.denominator <= _PLAIN_DENOMINATOR:
        angle = f"{turn.numerator}*pi/{turn.denominator}".removeprefix("1*").removesuffix("/1")
    if not controls:
        return f"gphase({angle});"
    *others, last = sorted(controls, key=lambda wire: wire not in negative)
    gate = _gate(*(("z", "") if turn == 1 else ("p", f"({angle})")), others, (last,), negative)
    return f"x q[{last}]; {gate} x q[{last}];" if last in negative else gate


def _gate(
    base: str, angle: str, controls: list[int], targets: tuple[int, ...], negative: frozenset[int]
) -> str:
    prefix = "c" * len(controls)
    if len(controls) > _STANDARD[base] or not negative.isdisjoint(controls):
        runs = groupby("negctrl" if wire in negative else "ctrl" for wire in controls)
        prefix = "".join(f"{kind}({len(list(run))}) @ " for kind, run in runs)
    return f"{prefix}{base}{angle} {', '.join(f'q[{wire}]' for wire in (*controls, *targets))};"
