"""Comments that let revsat read back whole what it had to spell out for a format's own tools.

    # revsat names: {"q0":"q[0]"}       what a name or label in the file stands for
    # revsat joins: 4+3 9+2             the 3 gates from the 4th are one, as are 2 from the 9th

A run of gates is joined only if it is still the very spelling of one gate, so no edit of the file
can make a comment change its function.
"""

import json
import re
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from revsat.circuit import Circuit, Fredkin, Gate, Peres, Toffoli
from revsat.errors import InputError
from revsat.formats.files.source import REMARK

_NAMES, _JOINS = REMARK + "names: ", REMARK + "joins: "
_PER_LINE = 10


def spelt_out(gates: Sequence[Gate], fits: Callable[[Gate], bool]) -> tuple[list[Gate], list[str]]:
    """The gates, with plain Toffoli gates for each that does not fit, and the comments on that."""
    spelt: list[Gate] = []
    joins = []
    for gate in gates:
        if fits(gate):
            spelt.append(gate)
        else:
            joins.append(f"{len(spelt) + 1}+{len(parts := _spelling(gate))}")
            spelt += parts
    rows = (joins[start : start + _PER_LINE] for start in range(0, len(joins), _PER_LINE))
    return spelt, [_JOINS + " ".join(row) for row in rows]


def name_remarks(meant: Mapping[str, str]) -> Iterator[str]:
    """The comments on what each word stands for, if not for itself."""
    for word, name in meant.items():
        if word != name:
            yield _NAMES + json.dumps({word: name}, separators=(",", ":")).replace(" ", r"\u0020")


def restored(circuit: Circuit, remarks: Sequence[str]) -> Circuit:
    """The circuit as it was before it was written."""
    meant: dict[str, str] = {}
    runs: list[tuple[int, int]] = []
    for remark in remarks:
        if remark.startswith(_JOINS):
            pairs = re.findall(r"([0-9]{1,9})\+([0-9]{1,9})", remark)
            runs += [(int(first) - 1, int(count)) for first, count in pairs]
        elif remark.startswith(_NAMES):
            with suppress(ValueError, RecursionError, AttributeError):
                items = json.loads(remark[len(_NAMES) :]).items()
                meant |= {word: name for word, name in items if isinstance(name, str)}
    if runs and not circuit.written:
        circuit = _rejoined(circuit, runs)
    return _renamed(circuit, meant) if meant else circuit


def _renamed(circuit: Circuit, meant: Mapping[str, str]) -> Circuit:
    wires, inputs, outputs = (
        tuple(meant.get(word, word) for word in words)
        for words in (circuit.wires, circuit.labels.inputs, circuit.labels.outputs)
    )
    if len(set(wires)) < len(wires):
        return circuit
    return replace(
        circuit, wires=wires, labels=replace(circuit.labels, inputs=inputs, outputs=outputs)
    )


def _rejoined(circuit: Circuit, runs: list[tuple[int, int]]) -> Circuit:
    gates: list[Gate] = []
    lines = array("I")
    done = seen = 0
    for start, count in runs:
        if start >= seen:
            seen = start + count
            if gate := _joined(circuit.gates[start:seen]):
                gates += (*circuit.gates[done:start], gate)
                lines.extend(circuit.lines[done : start + 1])
                done = seen
    lines.extend(circuit.lines[done:])
    return replace(circuit, gates=(*gates, *circuit.gates[done:]), lines=lines)


def _spelling(gate: Gate) -> list[Gate]:
    if not isinstance(gate, Toffoli | Fredkin):
        return list(gate.toffolis())
    flips = [Toffoli((), wire) for wire in gate.controls if wire in gate.negative]
    return [*flips, *replace(gate, negative=frozenset()).toffolis(), *flips]


def _joined(run: Sequence[Gate]) -> Gate | None:
    """The gate of which this is the spelling, if there is one."""
    if len(run) < 2 or not isinstance(middle := run[len(run) // 2], Toffoli):
        return None
    negative = [gate.wires[0] for gate in run if len(gate.wires) == 1]
    for make in (
        lambda: Toffoli(middle.controls, middle.target, negative),
        lambda: Fredkin(middle.wires[:-2], middle.wires[-2:], negative),
        lambda: Peres(middle.wires[0], middle.wires[len(middle.wires) // 2], middle.target, True),
    ):
        with suppress(InputError):
            if _spelling(gate := make()) == list(run):
                return gate
    return None
