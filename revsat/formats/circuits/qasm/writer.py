"""Writing OpenQASM. Wire i is `q[i]`, and a comment keeps the names for revsat to read back."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from revsat import limits
from revsat.circuit import Circuit, Fredkin, Toffoli
from revsat.errors import InputError
from revsat.formats.circuits.common.fitting import controlled_gates, quoted_names, warn_of_losses
from revsat.formats.circuits.qasm.statements import NAMES


def write3(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, "OpenQASM")
    yield from ("OPENQASM 3.0;", 'include "stdgates.inc";', NAMES + quoted_names(circuit.wires))
    yield f"qubit[{circuit.width}] q;"
    for gate in controlled_gates(circuit, "OpenQASM"):
        yield f"{_modified_name(gate)} {', '.join(f'q[{wire}]' for wire in gate.wires)};"


def _modified_name(gate: Toffoli | Fredkin) -> str:
    base, most = ("x", 2) if isinstance(gate, Toffoli) else ("swap", 1)
    if not gate.negative and len(gate.controls) <= most:
        return "c" * len(gate.controls) + base
    runs = groupby("negctrl" if wire in gate.negative else "ctrl" for wire in gate.controls)
    return "".join(f"{kind}({len(list(run))}) @ " for kind, run in runs) + base


def write2(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, "OpenQASM")
    library = _Library()
    gates = controlled_gates(circuit, "OpenQASM")
    lines = [_call(library.name(gate), [f"q[{wire}]" for wire in gate.wires]) for gate in gates]
    yield from ("OPENQASM 2.0;", 'include "qelib1.inc";', NAMES + quoted_names(circuit.wires))
    yield from library.definitions.values()
    yield f"qreg q[{circuit.width}];"
    yield from lines


def _call(name: str, operands: Sequence[str]) -> str:
    return f"{name} {','.join(operands)};"


def _formals(count: int) -> list[str]:
    return [f"a{pin}" for pin in range(count)]


class _Library:
    """Definitions of the gates that OpenQASM 2 lacks, under names that read back as one gate.

    The wide Toffoli gates are exact, need no extra wire and expand to polynomially many gates, by
    Lemmas 7.3 and 7.5 of Barenco et al., "Elementary gates for quantum computation".
    """

    def __init__(self) -> None:
        self.definitions: dict[str, str] = {}

    def name(self, gate: Toffoli | Fredkin) -> str:
        count = len(gate.controls)
        if count > limits.QASM2_CONTROLS:
            raise InputError(
                f"a gate has {count:,} controls, and OpenQASM 2 is written for at most "
                f"{limits.QASM2_CONTROLS:,}; choose the format qasm3"
            )
        plain = self._toffoli(count) if isinstance(gate, Toffoli) else self._fredkin(count)
        if not gate.negative:
            return plain
        state = sum(1 << pin for pin, wire in enumerate(gate.controls) if wire not in gate.negative)
        stem, mark, copy = plain.partition("_")
        name = f"{stem}_o{state}{mark}{copy}"
        if name not in self.definitions:
            pins = _formals(len(gate.wires))
            flips = [f"x {pins[pin]};" for pin in range(count) if not state >> pin & 1]
            self._define(name, pins, *flips, _call(plain, pins), *flips)
        return name

    def _define(self, name: str, pins: Sequence[str], *body: str) -> None:
        self.definitions[name] = f"gate {name} {','.join(pins)} {{ {' '.join(body)} }}"

    def _fredkin(self, count: int) -> str:
        # The number keeps clear of the swap and cswap that only some copies of qelib1.inc have.
        name = f"{'c' * count if count < 3 else f'c{count}'}swap_{count}"
        if name not in self.definitions:
            *_, a, b = pins = _formals(count + 2)
            differ = _call("cx", [b, a])
            self._define(name, pins, differ, _call(self._toffoli(count + 1), pins), differ)
        return name

    def _toffoli(self, count: int) -> str:
        name = "c" * count + "x" if count < 3 else f"mcx_{count}"
        if count >= 3 and name not in self.definitions:
            for controls in range(2, count + 1):
                self._phase(controls)
            pins = _formals(count + 1)
            turn = f"h {pins[-1]};"
            self._define(name, pins, turn, _call(f"phase_{count}(pi)", pins), turn)
        return name

    def _phase(self, count: int) -> None:
        """Defines a phase shift with `count` controls, from the one with a control less."""
        if (name := f"phase_{count}(angle)") not in self.definitions:
            *rest, last, target = pins = _formals(count + 1)
            flip = self._borrowing(rest, last, target)
            smaller = "cu1" if count == 2 else f"phase_{count - 1}"
            halves = [_call(f"cu1({sign}angle/2)", [last, target]) for sign in ("", "-")]
            shift = _call(f"{smaller}(angle/2)", [*rest, target])
            self._define(name, pins, halves[0], flip, halves[1], flip, shift)

    def _borrowing(self, controls: Sequence[str], target: str, spare: str) -> str:
        """A Toffoli gate made of smaller ones, which uses the wire `spare` and restores it."""
        if len(controls) < 3:
            return _call(self._toffoli(len(controls)), [*controls, target])
        if (name := f"borrowing_{len(controls)}") not in self.definitions:
            *inputs, flipped, borrowed = pins = _formals(len(controls) + 2)
            half = (len(inputs) + 1) // 2
            first = self._borrowing(inputs[:half], borrowed, flipped)
            second = self._borrowing([*inputs[half:], borrowed], flipped, inputs[0])
            self._define(name, pins, first, second, first, second)
        return _call(name, [*controls, target, spare])
