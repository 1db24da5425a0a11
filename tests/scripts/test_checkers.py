"""The peers of an audit are asked the right question: they prove what is right, and no more."""

import pytest

import revsat
from scripts.common import checkers

AND = ["APPEND_TO_REGISTER q0 r0", "APPEND_TO_REGISTER q1 r0", "APPEND_TO_REGISTER q2 r1"]
AND += ["CCX q0 q1 q3", "CX q3 q2", "HMR q3 b0", "CZ q0 q1 if b0"]


@pytest.mark.parametrize(
    ("lost", "function", "clean"),
    [("", "proved", "proved"), ("CX", "refuted", "proved"), ("CZ", "proved", "refuted")],
)
def test_z3_notices_a_lost_gate(lost, function, clean):
    circuit = revsat.loads("\n".join(line for line in AND if line.split()[0] != lost), "kmx")

    def both(r0, r1):
        return {"r1": r1 ^ checkers.z3.Extract(0, 0, r0 & r0 >> 1)}

    assert checkers.by_z3(circuit, None, both, 60)[0] == function
    assert checkers.by_z3(circuit, None, None, 60)[0] == clean
    assert checkers.by_z3(circuit, 1, None, 60)[0] == "proved"


@pytest.mark.parametrize(("constant", "verdict"), [(0, "proved"), (1, "refuted")])
def test_abc_holds_the_constants(constant, verdict, tmp_path):
    gates = {"a": [], "b": [revsat.Toffoli((0, 2), 1)]}
    for name in gates:
        circuit = revsat.Circuit("xyz", gates[name], constants=[None, None, constant])
        (tmp_path / f"{name}.bench").write_text(checkers.bench(circuit, [0, 1], [0, 1]))
    if not (answer := checkers.by_abc(tmp_path / "a.bench", tmp_path / "b.bench", 60)):
        pytest.skip("berkeley-abc is not installed")
    assert answer[0] == verdict
