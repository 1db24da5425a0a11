"""Merging against truth tables."""

from random import Random

import numpy as np
import pytest

from revsat.logic import merging
from revsat.logic.cubes import FALSE, TRUE, Cubes
from revsat.logic.inputs import FREE, every_vector
from revsat.logic.merging import Merger, bare_inputs, merged, translated
from revsat.logic.netlist import Netlist

WIDTH = 5


def random_netlist(rng, gates=60):
    """Reversible, with negative controls, and with gates that come again."""
    state, base, controls, steps = list(range(1, WIDTH + 1)), [], [], []
    for _ in range(gates):
        wires = rng.sample(range(WIDTH), rng.choice([2, 2, 2, 3, 3, 3, 4]))
        if steps and rng.random() < 0.5:
            wires = steps.pop()
        else:
            steps.append(wires)
        base.append(state[wires[0]])
        controls.append([2 * state[wire] + (rng.random() < 0.2) for wire in wires[1:]])
        state[wires[0]] = WIDTH + len(base)
    unused = WIDTH + 1
    cubes = Cubes.of([[TRUE]] * unused + controls)
    return Netlist(WIDTH, np.array([0] * unused + base, np.int32), cubes, len(cubes))


def truth_tables(netlist, held):
    """Of each literal."""
    vectors = every_vector(held)
    inputs = [int("".join(map(str, column)), 2) for column in vectors.T]
    values = netlist.simulate(inputs, len(vectors))
    return [value ^ sign for value in values for sign in (0, (1 << len(vectors)) - 1)]


@pytest.fixture(
    params=[
        {},
        {"_FINGERPRINT_BITS": 2},
        {"_FINGERPRINT_BITS": 4},
        {"_REMEMBERED": 6},
        {"_FIRST_STEPS": 0, "_STEPS": 1},
    ],
    ids=str,
)
def _hardship(request, monkeypatch):
    for name, value in request.param.items():
        monkeypatch.setattr(merging, name, value)


@pytest.mark.usefixtures("_hardship")
def test_merged_signals_keep_their_functions():
    rng, saved = Random(1), 0
    for _ in range(60):
        netlist = random_netlist(rng)
        held = np.array(rng.choices([FREE, FREE, FREE, 0, 1], k=WIDTH))
        smaller, new = merged(netlist, held)
        tables = truth_tables(smaller, held)
        literals = translated(np.arange(2 * len(netlist)), new)
        assert [tables[literal] for literal in literals] == truth_tables(netlist, held)
        saved += len(netlist) - len(smaller)
    assert saved > 500


@pytest.mark.usefixtures("_hardship")
def test_probes_on_a_netlist_have_the_functions_asked_for():
    rng = Random(2)
    for _ in range(60):
        below = random_netlist(rng, 12)
        held = np.array(rng.choices([FREE, FREE, FREE, 0, 1], k=WIDTH))
        merger, tables = Merger(below, held), truth_tables(below, held)
        wanted = [*enumerate(tables), *((merger.literal(i), t) for i, t in enumerate(tables))]
        for _ in range(60):
            (base, table), *controls = rng.choices(wanted[-20:] + wanted[:8], k=rng.randint(1, 4))
            fires = tables[TRUE]
            for _, control in controls:
                fires &= control
            wanted.append((merger.flip(base, [c for c, _ in controls]), table ^ fires))
        made = truth_tables(merger.netlist(), held)
        assert all(made[literal] == table for literal, table in wanted)
        assert len(merger.netlist()) == len(below) + len(merger)


def test_an_ancilla_that_is_uncomputed_in_another_order_is_constant():
    merger, ancilla = Merger(bare_inputs(40)), FALSE
    products = [[2 * wire, 2 * wire + 2] for wire in range(1, 40)]
    for controls in products + Random(3).sample(products, len(products)):
        ancilla = merger.flip(ancilla, controls)
    assert ancilla == FALSE


def test_carries_merge_whichever_operand_they_are_built_on():
    merger, (a, b, c) = Merger(bare_inputs(3)), (2, 4, 6)

    def carry(x, y, z):
        return merger.flip(z, [merger.xor(x, z), merger.xor(y, z)])

    assert carry(a, b, c) == carry(c, a, b) == carry(b, c, a) == carry(a ^ 1, b ^ 1, c ^ 1) ^ 1
    assert merger.any([a, b]) == merger.flip(merger.xor(a, b), [a, b])
    assert carry(a, b, c) != carry(a ^ 1, b, c)
