"""What `prove` returns."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import revsat
from revsat.circuit import Circuit, Fredkin, Gate, Peres, Toffoli
from revsat.faults.fault import Fault, pattern_text

Status: TypeAlias = Literal["proved", "refuted", "unknown"]


@dataclass(frozen=True)
class Counterexample:
    """A circuit, vectors, and faults that are present together. Garbage outputs show as X."""

    circuit: Circuit
    vectors: tuple[str, ...]
    faults: tuple[Fault, ...] = ()

    @property
    def responses(self) -> list[str]:
        return revsat.inject(self.circuit, (), self.vectors, ignore_garbage=True)

    @property
    def faulty_responses(self) -> list[str]:
        return revsat.inject(self.circuit, self.faults, self.vectors, ignore_garbage=True)

    def to_json(self) -> dict[str, list[str]]:
        circuit = self.circuit
        held = zip(circuit.wires, circuit.constants, strict=True)
        return {
            "wires": list(circuit.wires),
            "constants": [f"{wire}={value}" for wire, value in held if value is not None],
            "garbage": [wire for i, wire in enumerate(circuit.wires) if circuit.garbage[i]],
            "gates": [_gate_text(gate, circuit.wires) for gate in circuit.gates],
            "faults": [fault.name for fault in self.faults],
            "vectors": list(self.vectors),
            "responses": self.responses,
            "faulty_responses": self.faulty_responses,
        }


@dataclass(frozen=True)
class Part:
    """The statement at one scope. A refuted part has a counterexample if it speaks of circuits.

    `twins` are false forms of its own queries, which Z3 refuted at the same scope.
    """

    scope: str
    status: Status
    counterexample: Counterexample | None = None
    twins: tuple[str, ...] = ()


@dataclass(frozen=True)
class Refutation:
    """A false twin of the statement, Z3's counterexample, and what the simulator made of that."""

    statement: str
    counterexample: Counterexample
    replay: str


@dataclass(frozen=True)
class Proof:
    """The verdict on one statement. It is `proved` only if every part is, and every twin fell.

    `reason` says why it is not.
    """

    name: str
    statement: str
    status: Status
    parts: tuple[Part, ...]
    twins: tuple[Refutation, ...]
    seconds: float
    reason: str | None = None

    @property
    def scope(self) -> str:
        return "; ".join(part.scope for part in self.parts)

    def to_json(self) -> dict[str, object]:
        return {
            "name": self.name,
            "status": self.status,
            "scope": self.scope,
            "seconds": round(self.seconds, 3),
            "statement": self.statement,
            "reason": self.reason,
            "parts": [
                {
                    "scope": part.scope,
                    "status": part.status,
                    "counterexample": part.counterexample and part.counterexample.to_json(),
                    "twins": list(part.twins),
                }
                for part in self.parts
            ],
            "twins": [
                {
                    "statement": twin.statement,
                    "counterexample": twin.counterexample.to_json(),
                    "replay": twin.replay,
                }
                for twin in self.twins
            ],
        }


def _gate_text(gate: Gate, names: tuple[str, ...]) -> str:
    if isinstance(gate, Toffoli | Fredkin):
        pins = " ".join("-" * (wire in gate.negative) + names[wire] for wire in gate.wires)
        return f"{'t' if isinstance(gate, Toffoli) else 'f'}{len(gate.wires)} {pins}"
    pins = " ".join(names[wire] for wire in gate.wires)
    if isinstance(gate, Peres):
        return f"{'pi' if gate.inverted else 'p'} {pins}"
    images = " ".join(pattern_text(image, len(gate.wires)) for image in gate.table)
    return f"table {pins} ({images})"
