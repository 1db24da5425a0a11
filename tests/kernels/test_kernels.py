import re

import numba
import numpy as np

import revsat
from revsat.kernels import simd, simulate
from revsat.logic.signals import Signals


def test_the_gate_loop_is_compiled_to_vector_instructions():
    netlist = Signals(revsat.random_circuit(4, 10)).netlist
    rows = simd.aligned_rows(len(netlist))
    rows[1:5] = np.random.default_rng(0).integers(1 << 63, size=(4, simd.WORDS))
    fresh = numba.njit(simulate.forwards.py_func)  # cached code cannot be inspected
    fresh(simulate.logic_of(netlist), rows, 5, len(rows))
    assert rows[:, 0].tolist() == netlist.simulate(rows[1:5, 0].tolist(), 64)
    [assembly] = fresh.inspect_asm().values()
    assert re.search(r"(xor|ternlog)\w*\s.*%[xyz]mm|eor(\.16b|\s+v\d+\.16b)", assembly)
