"""Counterexamples on the fault-injection simulator, which knows nothing of Z3's terms."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations, product

import revsat
from revsat.circuit import Circuit, State
from revsat.circuit.gates import matches
from revsat.faults.fault import Fault, gate_name, pattern_text
from revsat.paper.bounds import Sizes
from revsat.proofs.results import Counterexample


class ReplayError(Exception):
    """The simulator does not see what Z3 saw, so one of them has a wrong idea of circuits."""


def require(seen: object) -> None:
    if not seen:
        raise ReplayError


def sizes(circuit: Circuit) -> Sizes:
    return Counter(len(gate.wires) for gate in circuit.gates)


def inputs(circuit: Circuit) -> list[str]:
    choices = ("01" if held is None else str(held) for held in circuit.constants)
    return ["".join(bits) for bits in product(*choices)]


def rewritten(circuit: Circuit, index: int, images: Sequence[int]) -> Fault:
    """The real fault by which a gate turns each pattern p into `images[p]`."""
    wires = circuit.gates[index].wires

    def effect(state: State) -> None:
        seen = [matches(state, wires, pattern) for pattern in range(len(images))]
        for pin, wire in enumerate(wires):
            state[wire] = state[wire] ^ state[wire]
            for lanes, image in zip(seen, images, strict=True):
                if image >> pin & 1:
                    state[wire] = state[wire] | lanes

    pins = ",".join(circuit.wires[wire] for wire in wires)
    text = partial(pattern_text, pins=len(wires))
    table = " ".join(f"{text(pattern)}>{text(image)}" for pattern, image in enumerate(images))
    name = f"{gate_name(circuit, index)} cell {pins} maps {table}"
    return Fault(name, index, index + 1, effect, wires)


def detecting(circuit: Circuit, faults: Iterable[Fault]) -> set[str]:
    """The inputs whose response is wrong while all these faults are present."""
    run = Counterexample(circuit, tuple(inputs(circuit)), tuple(faults))
    answers = zip(run.vectors, run.responses, run.faulty_responses, strict=True)
    return {vector for vector, right, given in answers if right != given}


def table(circuit: Circuit, model: str = "stuck-at") -> list[set[str]]:
    """For each testable single fault, the inputs that detect it."""
    return [row for f in revsat.list_faults(circuit, model) if (row := detecting(circuit, [f]))]


def complete(circuit: Circuit, vectors: Sequence[str], model: str = "stuck-at") -> bool:
    return all(row.intersection(vectors) for row in table(circuit, model))


def minimum(circuit: Circuit, model: str = "stuck-at") -> int:
    rows, every = table(circuit, model), inputs(circuit)
    sets = (chosen for count in range(len(every) + 1) for chosen in combinations(every, count))
    return len(next(chosen for chosen in sets if all(row.intersection(chosen) for row in rows)))


def escape(example: Counterexample) -> str:
    """Establishes that the vectors miss the faults, though another vector would detect them."""
    found = detecting(example.circuit, example.faults)
    require(found and found.isdisjoint(example.vectors))
    what = "the fault" if len(example.faults) == 1 else "the faults"
    return f"the vectors miss {what}, which {min(found)} detects"


def escape_from_complete_set(example: Counterexample, model: str = "stuck-at") -> str:
    require(complete(example.circuit, example.vectors, model))
    return f"every testable single fault is detected, yet {escape(example)}"


def escape_from(count: int, example: Counterexample) -> str:
    require(len(set(example.vectors)) >= count)
    return escape(example)
