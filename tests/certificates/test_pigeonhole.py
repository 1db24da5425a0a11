from dataclasses import replace

import pytest

import revsat
from revsat.certificates.verifier.document import Pigeonhole


@pytest.mark.parametrize(("wires", "size"), [(3, 2), (16, 4), (17, 5), (40, 6)])
def test_bare_wires_need_a_logarithm_of_vectors_against_bridges(wires, size):
    circuit = revsat.Circuit([f"x{wire}" for wire in range(wires)])
    result = revsat.minimize(circuit, "bridging", time_limit=120)
    assert (len(result.vectors), result.minimal) == (size, True)
    certificate = revsat.certify(result)
    assert certificate.proof.kind == "pigeonhole"
    assert revsat.verify(circuit, certificate).minimal


def test_a_pigeonhole_that_falls_short_is_refuted():
    circuit = revsat.random_circuit(9, 6)
    result = revsat.minimize(circuit, ["bridging", "stuck-at"], method="greedy")
    certificate = revsat.certify(result)
    proof = certificate.proof
    assert (certificate.lower_bound, len(proof.faults)) == (4, 36)
    vectors = tuple({*result.vectors, *(f"{number:09b}" for number in range(5))})
    padded = {"vectors": vectors, "responses": tuple(circuit.run(vectors))}
    forgeries = {
        "can tell 9 inputs apart": replace(certificate, lower_bound=5, **padded),
        "have no fault between": replace(
            certificate, proof=replace(proof, faults=proof.faults[1:])
        ),
        "not between two inputs": replace(certificate, proof=replace(proof, faults=(72,))),
        "can tell 0 inputs apart": replace(certificate, proof=replace(proof, faults=())),
    }
    for cause, forgery in forgeries.items():
        verification = revsat.verify(circuit, forgery)
        assert not verification.valid and cause in verification.reason


@pytest.mark.parametrize(("wires", "bound"), [(2, 1), (3, 2), (4, 2), (5, 3), (8, 3), (9, 4)])
def test_the_count_holds_at_its_boundary_and_not_past_it(wires, bound):
    circuit = revsat.Circuit([f"x{wire}" for wire in range(wires)])
    certificate = revsat.certify(revsat.minimize(circuit, "bridging", jobs=1))
    vectors = tuple({*certificate.vectors, "0" * wires, "1" * wires})
    proof = Pigeonhole(tuple(range(certificate.faults)))
    padded = replace(certificate, vectors=vectors, responses=vectors, proof=proof)
    assert revsat.verify(circuit, replace(padded, lower_bound=bound)).lower_bound == bound
    found = revsat.verify(circuit, replace(padded, lower_bound=bound + 1))
    assert not found.valid and f"can tell {wires} inputs apart" in found.reason


VERSION_1 = """{
 "version": 1,
 "circuit": {"wires": 3, "gates": 0,
  "sha256": "83b961681114447c974e4c5ab751241cab9ce7a654f79f79de85d49dd7796ace"},
 "models": ["bridging"],
 "hold_constants": false,
 "ignore_garbage": false,
 "faults": 6,
 "vectors": ["001", "101"],
 "responses": ["001", "101"],
 "untestable": [],
 "untestable_proofs": [],
 "lower_bound": 2,
 "proof": {"kind": "pigeonhole", "faults": [0, 2, 4]}
}
"""


def test_a_stored_certificate_verifies(tmp_path):
    (tmp_path / "c.json").write_text(VERSION_1)
    assert revsat.verify(revsat.Circuit(("a", "b", "c")), tmp_path / "c.json").minimal
