"""A cascade of reversible gates on named wires."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from revsat import limits
from revsat.circuit.gates import Gate
from revsat.circuit.levels import gate_levels
from revsat.circuit.registers import Labels, Registers, registers_of
from revsat.circuit.vectors import checked, sliced, unsliced
from revsat.circuit.written import Promise, Written
from revsat.errors import InputError

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, repr=False)
class Circuit:
    """Gates on named wires, applied from first to last.

    `constants` has 0, 1 or None (free) for each input, and `garbage` says of each output whether
    it goes unobserved; both count only when a job is told to respect them. `lines` has each
    gate's line in its file, or is empty. `written` has the gates as the file writes them if any
    is a quantum gate; a copy with other gates drops it. `declared` says that some constants or
    garbage were declared apart from the file. `promises` are what the file says of its ancillas.
    `idle` has the qubits of a device that a transpiled circuit does not use.
    """

    wires: tuple[str, ...]
    gates: tuple[Gate, ...] = ()
    constants: tuple[int | None, ...] = field(default=(), kw_only=True)
    garbage: tuple[bool, ...] = field(default=(), kw_only=True)
    name: str = field(default="circuit", compare=False, kw_only=True)
    lines: Sequence[int] = field(default=(), compare=False, kw_only=True)
    labels: Labels = field(default=Labels(), compare=False, kw_only=True)
    written: Written | None = field(default=None, compare=False, kw_only=True)
    declared: bool = field(default=False, compare=False, kw_only=True)
    promises: tuple[Promise, ...] = field(default=(), compare=False, kw_only=True)
    idle: tuple[int, ...] = field(default=(), compare=False, kw_only=True)

    if TYPE_CHECKING:  # __post_init__ freezes any collection

        def __init__(
            self,
            wires: Iterable[str],
            gates: Iterable[Gate] = (),
            *,
            constants: Iterable[int | None] = (),
            garbage: Iterable[bool] = (),
            name: str = "circuit",
            lines: Sequence[int] = (),
            labels: Labels = ...,
            written: Written | None = None,
            declared: bool = False,
            promises: tuple[Promise, ...] = (),
            idle: tuple[int, ...] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "wires", tuple(self.wires))
        object.__setattr__(self, "gates", tuple(self.gates))
        object.__setattr__(self, "constants", tuple(self.constants) or (None,) * self.width)
        object.__setattr__(self, "garbage", tuple(self.garbage) or (False,) * self.width)
        if (kept := self.written) and (kept.width, kept.classical) != (self.width, self.gates):
            object.__setattr__(self, "written", None)
        if not 1 <= self.width <= limits.WIRES:
            raise InputError(f"a circuit has 1 to {limits.WIRES:,} wires, not {self.width:,}")
        if len(set(self.wires)) < self.width or not all(isinstance(w, str) for w in self.wires):
            raise InputError("each wire needs a name of its own, as a string")
        if len(self.constants) != self.width or not set(self.constants) <= {0, 1, None}:
            raise InputError(f"constants needs 0, 1 or None for each of the {self.width} wires")
        if len(self.garbage) != self.width:
            raise InputError(f"garbage needs True or False for each of the {self.width} wires")
        if len(self.lines) not in (0, len(self.gates)):
            raise InputError("lines needs one number for each gate, or none at all")
        for number, gate in enumerate(self.gates, 1):
            if not isinstance(gate, Gate):
                raise InputError(
                    f"gate {number} is no Toffoli, Fredkin, Peres or TableGate: {gate!r:.80}"
                )
            if max(gate.wires) >= len(self.wires):
                raise InputError(
                    f"gate {number} is on wire {max(gate.wires)}, "
                    f"but the wires are numbered 0 to {self.width - 1}"
                )

    def __repr__(self) -> str:
        return f"<Circuit {self.name!r}: {self.width} wires, {len(self.gates)} gates>"

    def _repr_svg_(self) -> str:
        """A notebook's picture. Of a large circuit it shows a part, and says so."""
        from revsat.circuit.diagram import Marks, as_svg, lay_out

        marks = Marks(self.constants, self.garbage, self.labels.outputs)
        return as_svg(lay_out(self.wires, self.gates, marks))

    @property
    def width(self) -> int:
        return len(self.wires)

    @cached_property
    def registers(self) -> Registers:
        """The wires of each register, lowest bit first. Every wire is in one."""
        return registers_of(self.wires, self.labels)

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The level of each gate's outputs; the circuit's inputs are at level 0."""
        return gate_levels(self.gates, self.width)

    @property
    def depth(self) -> int:
        return max(self.levels, default=0)

    def run(self, vectors: Iterable[str], *, backwards: bool = False) -> list[str]:
        """The outputs for these inputs or, `backwards`, the inputs that give these outputs."""
        vectors = checked(vectors, self.width)
        state = sliced(vectors, self.width)
        for gate in (g.inverse() for g in reversed(self.gates)) if backwards else self.gates:
            gate.apply(state)
        return unsliced(state, len(vectors))

    def subcircuit(self, start: int, stop: int) -> "Circuit":
        """The part between two levels, which computes the paper's f(start, stop)."""
        if not 0 <= start <= stop <= self.depth:
            raise InputError(f"levels must rise from 0 to {self.depth}, not {start} to {stop}")
        kept = [i for i, level in enumerate(self.levels) if start < level <= stop]
        lines = [self.lines[i] for i in kept] if self.lines else []
        return Circuit(self.wires, tuple(self.gates[i] for i in kept), name=self.name, lines=lines)

    def inverse(self) -> "Circuit":
        """The circuit that undoes this one. It has no constants and no garbage."""
        gates = tuple(gate.inverse() for gate in reversed(self.gates))
        return Circuit(self.wires, gates, name=self.name, lines=self.lines[::-1])

    def __add__(self, other: "Circuit") -> "Circuit":
        """This circuit, then `other`. Wires join by name, and new ones follow the old."""
        if not isinstance(other, Circuit):
            return NotImplemented
        wires = tuple(dict.fromkeys(self.wires + other.wires))
        index = {wire: i for i, wire in enumerate(wires)}
        moved = [index[wire] for wire in other.wires]
        constants = _by_name(other, other.constants) | _by_name(self, self.constants)
        garbage = _by_name(self, self.garbage) | _by_name(other, other.garbage)
        return replace(
            self,
            wires=wires,
            gates=self.gates + tuple(gate.on(moved) for gate in other.gates),
            constants=tuple(constants[wire] for wire in wires),
            garbage=tuple(bool(garbage[wire]) for wire in wires),
            lines=(),
            labels=Labels(),
            written=None,
            promises=(),
            idle=(),
        )

    def graph(self) -> "networkx.DiGraph[int]":
        """The gates by index, with an edge wherever one feeds another (on the edge's `wires`)."""
        import networkx

        graph: networkx.DiGraph[int] = networkx.DiGraph()
        last: dict[int, int] = {}
        for index, (gate, level) in enumerate(zip(self.gates, self.levels, strict=True)):
            graph.add_node(index, gate=gate, level=level)
            for wire in gate.wires:
                if wire in last:
                    graph.add_edge(last[wire], index)
                    graph.edges[last[wire], index].setdefault("wires", []).append(wire)
                last[wire] = index
        return graph


def _by_name(circuit: Circuit, values: Sequence[int | None]) -> dict[str, int | None]:
    return dict(zip(circuit.wires, values, strict=True))
