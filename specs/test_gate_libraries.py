"""Section 4: sets that are complete for every circuit of a gate library."""

from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat.strategies import circuits, gates, vectors
from specs.paper import complete, detecting, every_vector, minimal_set, vectors_among

cnot_circuits = circuits(min_wires=7, max_wires=32, min_gates=5, max_gates=40, kinds=["cnot"])


def defeated(library, width, tests):
    """The circuit of the library that revsat builds against the set, once it is seen to work."""
    circuit = revsat.defeating_circuit(library, width, tests)
    assert not detecting(circuit, revsat.check(circuit, tests).missed[0], tests)
    return circuit


@given(st.lists(gates(4), min_size=1, max_size=2), st.data())
def test_proposition_4(library, data):
    """A minimal set for C1 C1^-1 ... CN CN^-1 is complete for every circuit of the library.

    The Ci compute all of the library's functions, so libraries with over 48 are passed over.
    """
    wires, inputs = tuple("abcd"), every_vector(4)
    queue, functions = [revsat.Circuit(wires)], {tuple(inputs)}
    for shorter in queue:
        for gate in library:
            longer = revsat.Circuit(wires, (*shorter.gates, gate))
            if (function := tuple(longer.run(inputs))) not in functions:
                functions.add(function)
                queue.append(longer)
        assume(len(queue) <= 48)
    tests = minimal_set(sum((each + each.inverse() for each in queue), queue[0]))
    drawn = data.draw(st.lists(st.sampled_from(library), min_size=5, max_size=40))
    assert complete(revsat.Circuit(wires, drawn), tests)


@given(cnot_circuits, st.data())
def test_proposition_5a(circuit, data):
    """All-0 with n independent vectors, such as those of weight 1, is (C,n)-complete; n fail."""
    n = circuit.width
    tests = revsat.complete_set("C", n)
    assert sorted(vector.count("1") for vector in set(tests)) == [0] + [1] * n
    assert complete(circuit, tests)
    mixed = data.draw(circuits(n, n, 40, ["cnot"])).run(tests)
    assert complete(circuit, mixed)
    against = defeated("C", n, data.draw(vectors(circuit, n, n)))
    assert all(len(gate.controls) == 1 and not gate.negative for gate in against.gates)


@given(st.integers(4, 6), st.data())
def test_proposition_5b(n, data):
    """Any 2^(n-1) + 1 vectors are (U,n)-complete, and no 2^(n-1) are."""
    tests = data.draw(vectors_among(n, 2 ** (n - 1) + 1))
    permutation = revsat.TableGate(range(n), data.draw(st.permutations(range(2**n))))
    assert complete(revsat.Circuit("abcdef"[:n], [permutation]), tests)
    assert complete(defeated("U", n, tests[:-1]), tests)


@given(st.integers(4, 7), st.data())
def test_proposition_5c(n, data):
    """Any 2^(n-1) + 1 vectors are (NCT,n)-complete, and no 2^(n-1) are."""
    tests = data.draw(vectors_among(n, 2 ** (n - 1) + 1))
    assert complete(data.draw(circuits(n, n, 40, ["nct"])), tests)
    against = defeated("NCT", n, tests[:-1])
    assert all(len(gate.controls) <= 2 and not gate.negative for gate in against.gates)
    assert complete(against, tests)
