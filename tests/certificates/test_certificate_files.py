"""Stored certificates of version 1: they verify for ever, and no longer once tampered with."""

import gzip
import json
import subprocess
import sys
from dataclasses import replace
from hashlib import sha256

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import revsat
from revsat import limits
from revsat.certificates.verifier import formulas
from revsat.certificates.verifier.document import loads
from revsat.certificates.verifier.subject import Subject
from tests.certificates.certificate_tools import MIXED, RING, SAMPLES
from tests.oracle import Oracle

SIZES = {
    "mixed-clique": 16,
    "mixed-refutation": 3,
    "mixed-flags": 5,
    "mixed-enumeration": 7,
    "ring-window": 3,
    "ring-tree": 12,
    "ring-cuts": 3,
}
EVERY_SAMPLE = pytest.mark.parametrize("name", SIZES)


def circuit_of(name):
    return MIXED if name.startswith("mixed") else RING


def stored(name):
    return json.loads((SAMPLES / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def verified(tmp_path_factory):
    path = tmp_path_factory.mktemp("tampered") / "c.json"

    def verified(name, entries):
        path.write_text(entries if isinstance(entries, str) else json.dumps(entries))
        return revsat.verify(circuit_of(name), path)

    return verified


def changed(entries, place, change):
    """The entries with the value at a dotted place replaced, or passed through a function."""
    *outer, last = (int(key) if key.isdigit() else key for key in place.split("."))
    inner = entries
    for key in outer:
        inner = inner[key]
    inner[last] = change(inner[last]) if callable(change) else change
    return entries


def refuted(found, cause, complete=False):
    assert (bool(found), found.minimal, found.lower_bound) == (False, False, 0)
    assert cause in found.reason
    assert found.complete == complete


@EVERY_SAMPLE
def test_a_stored_certificate_verifies(name):
    found = revsat.verify(circuit_of(name), SAMPLES / f"{name}.json")
    assert (found.valid, found.minimal, found.size) == (True, True, SIZES[name])


@pytest.mark.parametrize(
    ("flags", "digest"), [(False, "c6ebff833d79e059"), (True, "a83e65ca5b9177ce")]
)
def test_the_formulas_of_version_1_never_change(flags, digest):
    """Users' DRAT proofs name these very variables. A change needs a new version of the format."""
    models = "stuck-at cell missing-gate missing-control extra-control missing-run bridging"
    subject = Subject(MIXED, models.split(), flags, flags)
    clauses = formulas.suffices(formulas.conditions(subject, range(subject.count)), 2, 2)
    assert sha256(formulas.dimacs(clauses).encode()).hexdigest().startswith(digest)


def test_the_verifier_imports_no_engine_and_no_solver():
    script = f"""
import sys, revsat
for name in {list(SIZES)}:
    circuit = eval(sys.argv[1 + name.startswith("ring")], vars(revsat.circuit))
    assert revsat.verify(circuit, sys.argv[3] + "/" + name + ".json").minimal
print(*sys.modules)
"""
    made = [
        f"Circuit({c.wires}, {c.gates}, constants={c.constants}, garbage={c.garbage})"
        for c in (MIXED, RING)
    ]
    command = [sys.executable, "-c", "import revsat.circuit\n" + script, *made, SAMPLES]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    barred = (
        "revsat.engines",
        "revsat.logic",
        "revsat.kernels",
        "revsat.portfolio",
        "revsat.certificates.making",
    )
    solvers = ("pysat", "pysolvers", "highspy", "z3", "numba", "networkx", "scipy")
    assert [module for module in modules if module.startswith(barred + solvers)] == []
    of_faults = {module for module in modules if module.startswith("revsat.faults.")}
    assert of_faults == {"revsat.faults.effects", "revsat.faults.fault"}


@EVERY_SAMPLE
def test_a_dropped_vector_is_found(verified, name):
    for index in range(SIZES[name]):
        entries = stored(name)
        del entries["vectors"][index], entries["responses"][index]
        refuted(verified(name, entries), "no vector detects")


@EVERY_SAMPLE
def test_a_raised_bound_is_found(verified, name):
    entries = changed(stored(name), "lower_bound", SIZES[name] + 1)
    refuted(verified(name, entries), "above the size", complete=True)
    circuit, held = circuit_of(name), entries["hold_constants"]
    spare = min(set(Oracle(circuit, "missing-gate", held, False).allowed) - {*entries["vectors"]})
    entries["vectors"].append(spare)
    entries["responses"] += revsat.inject(
        circuit, [], [spare], ignore_garbage=entries["ignore_garbage"]
    )
    refuted(verified(name, entries), f"bound of {SIZES[name] + 1} is not shown", complete=True)


@EVERY_SAMPLE
def test_a_changed_gate_is_found(name):
    circuit, path = circuit_of(name), SAMPLES / f"{name}.json"
    first = circuit.gates[0]
    other = replace(first, negative=first.negative ^ {0})
    refuted(revsat.verify(replace(circuit, gates=(other, *circuit.gates[1:])), path), "a gate")
    refuted(revsat.verify(replace(circuit, gates=circuit.gates[1:]), path), "another circuit, of")


def test_the_fingerprint_is_a_courtesy_that_nothing_rests_on():
    other = replace(RING, gates=RING.gates[::-1])
    certificate = loads((SAMPLES / "ring-tree.json").read_text())
    forged = replace(certificate.circuit, sha256=Subject(other, ["cell"], False, False).digest())
    responses = tuple(other.run(certificate.vectors))
    found = revsat.verify(other, replace(certificate, circuit=forged, responses=responses))
    refuted(found, "no vector detects")


def test_a_changed_model_is_found_even_with_the_right_count(verified):
    entries = changed(stored("mixed-refutation"), "models", ["cell"])
    refuted(verified("mixed", entries), "not the circuit's number of cell faults")
    entries["faults"] = stored("mixed-clique")["faults"]
    refuted(verified("mixed", entries), "no vector detects")


def flipped(bits):
    return bits[:-1] + "10"[int(bits[-1])]


def without_last(values):
    return values[:-1]


def first_lines(text):
    return "\n".join(text.splitlines()[:5])


@pytest.mark.parametrize(
    ("name", "place", "change", "cause"),
    [
        ("mixed-clique", "responses.1", flipped, "response to vector 2 is wrong"),
        ("mixed-clique", "responses", without_last, "16 vectors but 15 responses"),
        ("mixed-clique", "vectors.0", "0101", "vector 1 has 4 bits"),
        ("mixed-clique", "vectors.0", "01010x", "must be a string of 0 and 1"),
        ("mixed-clique", "hold_constants", True, "another circuit"),
        ("mixed-clique", "ignore_garbage", True, "another circuit"),
        ("mixed-clique", "circuit.wires", 7, "another circuit, of 7 wires"),
        ("mixed-clique", "untestable", [3], "untestable, but a vector detects it"),
        ("mixed-clique", "untestable", [10**9], "no fault number"),
        ("mixed-flags", "vectors.0", flipped, "breaks the constant on wire f"),
        ("mixed-flags", "responses.0", lambda bits: "0" + bits[1:], "is wrong"),
        ("mixed-flags", "untestable", without_last, "no vector detects"),
        ("mixed-flags", "untestable", lambda faults: faults * 2, "twice"),
        ("mixed-flags", "untestable_proofs.0.faults", [0], "needs none"),
        ("mixed-flags", "untestable_proofs.0.faults", [], "for no fault"),
        ("mixed-clique", "proof.faults.0", 10**9, "no fault number"),
        ("mixed-refutation", "proof.leading", 10**9, "more faults lead"),
        ("mixed-enumeration", "proof.stand_ins", without_last, "each vector a stand-in"),
        ("mixed-enumeration", "proof.stand_ins.0", 16, "each vector a stand-in"),
        ("mixed-enumeration", "proof.wires.3", 4, "not distinct free inputs"),
        ("mixed-enumeration", "proof.wires.3", 0, "not distinct free inputs"),
        ("ring-cuts", "proof.wires", list(range(60)), "not distinct free inputs"),
        ("mixed-flags", "untestable_proofs.0.drat", "", "without a contradiction"),
    ],
)
def test_a_false_claim_of_completeness_or_a_wrong_list_is_found(
    verified, name, place, change, cause
):
    refuted(verified(name, changed(stored(name), place, change)), cause)


def test_a_table_must_have_every_input_that_matters(verified):
    entries = changed(stored("mixed-enumeration"), "proof.wires", without_last)
    entries["proof"]["stand_ins"] = list(range(8))
    refuted(verified("mixed", entries), "leaves out an input", complete=True)


@pytest.mark.parametrize("by_drat", [False, True])
def test_a_missed_fault_cannot_be_called_untestable(verified, by_drat):
    entries = stored("mixed-refutation")
    entries |= {"vectors": [], "responses": [], "untestable": list(range(entries["faults"]))}
    if by_drat:
        entries["untestable_proofs"] = [{"faults": entries["untestable"], "drat": "0\n"}]
    refuted(verified("mixed", entries), "does not follow" if by_drat else "a vector detects it")


@pytest.mark.parametrize(
    ("name", "place", "change", "cause"),
    [
        ("mixed-clique", "faults.0", 0, "need no opposite values"),
        ("mixed-clique", "faults", without_last, "its clique has 15 faults"),
        ("mixed-refutation", "drat", first_lines, "without a contradiction"),
        ("mixed-refutation", "drat", "0\n", "step 1 of the DRAT proof"),
        ("mixed-refutation", "drat", "1 2", "is broken"),
        ("mixed-refutation", "drat", "__import__('os').abort()", "is broken"),
        ("mixed-refutation", "drat", f"{10**15} 0\n0\n", "is broken"),
        ("mixed-refutation", "faults", lambda faults: faults[:2], "DRAT proof"),
        ("mixed-refutation", "start", 1, "before its sub-circuit"),
        ("mixed-flags", "leading", 0, "DRAT proof"),
        ("mixed-flags", "faults.0", stored("mixed-flags")["untestable"][0], "rests on an unt"),
        ("mixed-enumeration", "faults", lambda faults: faults[:3], "can be detected with 6"),
        ("mixed-enumeration", "stand_ins", [0] * 16, "its stand-in misses"),
        ("ring-tree", "tree", without_last, "cut short"),
        ("ring-tree", "tree", lambda tree: [*tree, tree[-1]], "past its last leaf"),
        ("ring-tree", "tree", lambda tree: tree[-1:], "allow a smaller set"),
        ("ring-tree", "tree", lambda tree: [tree[0], *tree], "not open"),
        ("ring-tree", "tree.0", 99, "not open"),
        ("ring-cuts", "cuts", [], "does not exist"),
        ("ring-cuts", "cuts", lambda cuts: [c | {"scale": 10**12} for c in cuts], "smaller set"),
        ("ring-cuts", "cuts.0.scale", 0, "lacks a weight or its scale"),
        ("ring-cuts", "cuts.0.weights", without_last, "lacks a weight"),
    ],
)
def test_a_broken_proof_is_found(verified, name, place, change, cause):
    found = verified(name, changed(stored(name), f"proof.{place}", change))
    refuted(found, cause, complete=True)


@pytest.mark.parametrize(
    ("place", "change", "cause"),
    [
        ("version", 4, "version 4.*use a later revsat"),
        ("version", True, "no version number"),
        ("minimal", True, "'minimal' is unknown"),
        ("models", [], "must name some of"),
        ("models", ["cell", "cell"], "each once"),
        ("models", ["os.system"], "must name some of"),
        ("hold_constants", 0, "must be true or false"),
        ("vectors", "01010", "must be a list"),
        ("vectors.0", 1010, "must be a string"),
        ("lower_bound", 10**9, "more than the limit"),
        ("lower_bound", 10**30, "whole number"),
        ("lower_bound", -1, "whole number"),
        ("lower_bound", 12.0, "whole number"),
        ("circuit", {}, "'circuit.wires' is missing"),
        ("circuit", None, "must be an object"),
        ("proof.kind", ["clique"], "must be one of"),
        ("proof.cuts.0.weights.0", -1, "whole number"),
        ("proof.cuts.0.weights.0", 1 << 62, "too large for 64 bits"),
    ],
)
def test_what_is_no_readable_certificate_is_refused(verified, place, change, cause):
    with pytest.raises(revsat.InputError, match=f"c.json: .*{cause}"):
        verified("ring", changed(stored("ring-cuts"), place, change))


@pytest.mark.parametrize(
    "text",
    ["", "[]", "null", "0101\n", "[" * 10**5, "9" * 10**5, '{"version": 1, "version": 1}', "{"],
    ids=range(8),
)
def test_a_damaged_file_is_refused(verified, text):
    with pytest.raises(revsat.InputError, match=r"c\.json.*no readable certificate"):
        verified("ring", text)


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("mixed-clique", "VERIFIED_FAULTS"),
        ("mixed-refutation", "FORMULA_NODES"),
        ("mixed-refutation", "CNF_LITERALS"),
        ("mixed-enumeration", "ENUMERATED_VECTORS"),
        ("ring-tree", "TABLE_CELLS"),
        ("ring-tree", "EXHAUSTED_BITS"),
    ],
)
def test_work_past_a_limit_is_refused(monkeypatch, name, limit):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(revsat.InputError, match=rf"{name}\.json: "):
        revsat.verify(circuit_of(name), SAMPLES / f"{name}.json")


def places(value, prefix=""):
    keys = value if isinstance(value, dict) else range(min(len(value), 2))
    for key in keys:
        yield f"{prefix}{key}"
        if isinstance(value[key], dict | list):
            yield from places(value[key], f"{prefix}{key}.")


@settings(max_examples=10 * settings().max_examples)
@given(st.sampled_from(list(SIZES)), st.data())
def test_no_edit_crashes_the_verifier_or_makes_it_overstate(verified, name, data):
    entries = stored(name)
    numbers = st.integers(0, 20) | st.integers()
    values = numbers | st.lists(numbers, max_size=3) | st.sampled_from([None, {}, "", "0", 0.5])
    place = data.draw(st.sampled_from(list(places(entries))))
    try:
        found = verified(name, changed(entries, place, data.draw(values)))
    except revsat.InputError:
        return
    assert found.lower_bound <= SIZES[name]


def test_an_object_is_checked_as_strictly_as_a_file():
    certificate = loads((SAMPLES / "ring-tree.json").read_text())
    proof = replace(certificate.proof, stand_ins=(-1,) * 32)
    with pytest.raises(revsat.InputError, match="whole number"):
        revsat.verify(RING, replace(certificate, proof=proof))
    with pytest.raises(revsat.InputError, match="expected a certificate"):
        revsat.verify(RING, stored("ring-tree"))


@EVERY_SAMPLE
def test_saving_gives_back_the_same_bytes_plain_or_compressed(tmp_path, name):
    text = (SAMPLES / f"{name}.json").read_text()
    loads(text).save(tmp_path / "c.json.gz")
    assert gzip.decompress((tmp_path / "c.json.gz").read_bytes()).decode() == text
    assert revsat.verify(circuit_of(name), tmp_path / "c.json.gz").minimal


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_verifies(tmp_path, encoding):
    text = json.dumps(stored("ring-window"), indent=4, sort_keys=True)
    (tmp_path / "c.json").write_text(text, encoding, newline="\r\n")
    assert revsat.verify(RING, tmp_path / "c.json").minimal


@pytest.mark.parametrize("format", ["real", "tfc", "qc", "qasm2", "qasm3"])
def test_the_format_and_the_names_do_not_matter(format):
    renamed = replace(RING, wires=tuple("vwxyz"), name="other")
    circuit = revsat.loads("\n\n" + revsat.dumps(renamed, format), format)
    assert revsat.verify(circuit, SAMPLES / "ring-tree.json").minimal
