"""The words that the specifications share with the paper.

Detection always means a wrong output from real fault injection. The circuits are wider or longer
than `revsat prove` can search.
"""

from bisect import bisect_left
from collections import Counter
from random import Random

from hypothesis import strategies as st

import revsat
from revsat.strategies import circuits

seeds = st.integers(0, 2**32)

large_circuits = st.one_of(
    circuits(min_wires=7, max_wires=24, min_gates=5, max_gates=30),
    st.builds(revsat.random_circuit, st.integers(7, 64), st.integers(13, 200), seeds),
)

# Narrow enough to try every input.
narrow_circuits = circuits(min_wires=4, max_wires=8, min_gates=5, max_gates=20)

# Small enough for their minimal sets to be proved at once.
small_circuits = circuits(min_wires=4, max_wires=6, min_gates=1, max_gates=8)


def every_vector(width):
    return [f"{number:0{width}b}" for number in range(2**width)]


def vectors_among(width, count):
    """So many distinct vectors."""
    return seeds.map(lambda seed: Random(seed).sample(every_vector(width), count))


def complement(vector):
    return vector.translate(str.maketrans("01", "10"))


def gate_sizes(circuit):
    return Counter(len(gate.wires) for gate in circuit.gates)


def at_level(circuit, level, vectors):
    """The paper's f_level."""
    return circuit.subcircuit(0, level).run(vectors)


def before_gate(circuit, index, vectors):
    return revsat.Circuit(circuit.wires, circuit.gates[:index]).run(vectors)


def detecting(circuit, faults, vectors):
    """The vectors whose outputs are wrong while the fault, or all the faults, are present."""
    outputs = zip(
        vectors, circuit.run(vectors), revsat.inject(circuit, faults, vectors), strict=True
    )
    return [vector for vector, right, given in outputs if right != given]


def complete(circuit, vectors, model="stuck-at"):
    return revsat.check(circuit, vectors, model).complete


def minimal_set(circuit, model="stuck-at"):
    result = revsat.minimize(circuit, model, time_limit=120, jobs=1)
    assert result.minimal
    return list(result.vectors)


def complete_set(circuit, seed, model="stuck-at"):
    """Random vectors, up to the first that completes the set."""
    rng, width = Random(seed), circuit.width
    pool = [f"{rng.getrandbits(width):0{width}b}" for _ in range(1024)]
    size = bisect_left(range(len(pool)), True, key=lambda k: complete(circuit, pool[:k], model))
    assert size < len(pool), "some fault escapes a thousand vectors"
    return pool[:size]
