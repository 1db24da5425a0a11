"""Hypothesis strategies for circuits, vectors and faults.

    @given(circuits(max_wires=8), st.data())
    def test_running_backwards_undoes_a_circuit(circuit, data):
        inputs = data.draw(vectors(circuit))
        assert circuit.run(circuit.run(inputs), backwards=True) == inputs

Examples shrink towards few wires, few gates and few controls.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from revsat.api.inject import list_faults
from revsat.circuit import Circuit, Fredkin, Gate, Peres, TableGate, Toffoli
from revsat.errors import InputError, missing_extra
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import Models

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:

    class _Hypothesis:
        """Its strategies, which are asked for only when one of ours is called."""

        def __getattr__(self, name: str) -> object:
            if name.startswith("_"):  # as `help` looks for
                raise AttributeError(name)
            try:
                from hypothesis import strategies
            except ImportError:
                raise missing_extra("hypothesis", "hypothesis") from None
            return getattr(strategies, name)

    st = _Hypothesis()

__all__ = ["circuits", "faults", "gates", "multiple_faults", "vectors"]

KINDS = ("toffoli", "fredkin", "peres", "table")

_PINS = {
    "cnot": (2, 2),
    "nct": (1, 3),
    "toffoli": (1, 5),
    "fredkin": (2, 5),
    "peres": (3, 3),
    "table": (1, 3),
}
"""The fewest and the most pins drawn for each kind; a gate on k pins has 2^k cell faults."""


def gates(width: int, kinds: Sequence[str] = KINDS) -> st.SearchStrategy[Gate]:
    """One gate on wires below `width`. The kinds "cnot" and "nct" are the paper's libraries."""
    return st.one_of([st.composite(_gate)(width, kind) for kind in _fitting(kinds, width)])


def circuits(
    min_wires: int = 1,
    max_wires: int = 6,
    max_gates: int = 12,
    kinds: Sequence[str] = KINDS,
    annotated: bool = False,
    *,
    min_gates: int = 0,
) -> st.SearchStrategy[Circuit]:
    """Circuits of the given kinds of gate; `annotated` ones declare constants and garbage."""
    if not 1 <= min_wires <= max_wires:
        raise InputError(f"wires must rise from 1 or more, not from {min_wires} to {max_wires}")
    if not 0 <= min_gates <= max_gates:
        raise InputError(f"gates must rise from 0 or more, not from {min_gates} to {max_gates}")
    narrowest = min(_PINS[kind][0] for kind in _fitting(kinds, max_wires))

    def on(width: int) -> st.SearchStrategy[Circuit]:
        marks = width if annotated else 0
        return st.builds(
            Circuit,
            st.just(tuple(f"x{wire}" for wire in range(width))),
            st.lists(gates(width, kinds), min_size=min_gates, max_size=max_gates),
            constants=st.tuples(*[st.sampled_from([None, 0, 1])] * marks),
            garbage=st.tuples(*[st.booleans()] * marks),
        )

    return st.integers(max(min_wires, narrowest), max_wires).flatmap(on)


def vectors(circuit: Circuit, min_size: int = 0, max_size: int = 8) -> st.SearchStrategy[list[str]]:
    """A list of input vectors, perhaps with repeats. Declared constants are not held."""
    if not 0 <= min_size <= max_size:
        raise InputError(f"sizes must rise from 0 or more, not from {min_size} to {max_size}")
    width = circuit.width
    vector = st.integers(0, (1 << width) - 1).map(lambda number: f"{number:0{width}b}")
    return st.lists(vector, min_size=min_size, max_size=max_size)


def faults(circuit: Circuit, model: Models = "stuck-at") -> st.SearchStrategy[Fault]:
    """One fault of the model, or of any of several. If the circuit has none, nothing is drawn."""
    listed = list_faults(circuit, model)
    return st.integers(0, len(listed) - 1).map(listed.__getitem__) if listed else st.nothing()


def multiple_faults(
    circuit: Circuit, model: Models = "stuck-at", max_size: int = 6
) -> st.SearchStrategy[list[Fault]]:
    """One or more faults that `inject` takes together: no two replace the same gate."""
    if max_size < 1:
        raise InputError(f"max_size must be 1 or more, not {max_size}")
    drawn = st.lists(faults(circuit, model), min_size=1, max_size=max_size, unique=True)
    return drawn.map(_compatible)


def _compatible(drawn: list[Fault]) -> list[Fault]:
    kept: list[Fault] = []
    for fault in sorted(drawn, key=lambda fault: (fault.start, fault.stop)):
        if not kept or kept[-1].stop <= fault.start:
            kept.append(fault)
    return kept


def _fitting(kinds: Sequence[str], width: int) -> list[str]:
    if isinstance(kinds, str) or not set(kinds) <= set(_PINS):
        raise InputError(f"kinds must be a list drawn from {', '.join(_PINS)}, not {kinds!r}")
    fitting = [kind for kind in kinds if _PINS[kind][0] <= width]
    if not fitting:
        raise InputError(f"no gate of the kinds {list(kinds)} fits on {width} wires")
    return fitting


def _gate(draw: st.DrawFn, width: int, kind: str) -> Gate:
    fewest, most = _PINS[kind]
    unused = list(range(width))
    size = draw(st.integers(fewest, min(most, width)))
    pins = tuple(unused.pop(draw(st.integers(0, len(unused) - 1))) for _ in range(size))
    if kind == "table":
        return TableGate(pins, tuple(draw(st.permutations(range(1 << size)))))
    if kind == "peres":
        return Peres(pins[0], pins[1], pins[2], draw(st.booleans()))
    if kind in ("cnot", "nct"):
        return Toffoli(pins[1:], pins[0])
    controls = pins[fewest:]
    negative = frozenset(wire for wire in controls if draw(st.booleans()))
    if kind == "fredkin":
        return Fredkin(controls, (pins[0], pins[1]), negative)
    return Toffoli(controls, pins[0], negative)
