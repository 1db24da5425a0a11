"""The audit as a judge: against brute force, with each of its methods left to work alone."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from revsat import Circuit, InputError, Toffoli, audit, random_circuit
from revsat.auditing import proving, run
from revsat.circuit.vectors import every_assignment, unsliced
from tests.expression_oracle import numbers_on, python_value, random_expression
from tests.measured import measured_tools

pytestmark = pytest.mark.filterwarnings("ignore:.*may be ancillas")

STEPS = ["_simulate", "_exhaust", "_multiply", "_solve", "_sweep"]


@pytest.fixture(params=["everything", "_exhaust", "_solve", "_sweep"])
def method(request, monkeypatch):
    """Small circuits never outlast simulation, so it is blinded, and only one step is left."""
    monkeypatch.setattr(run, "SAMPLES", 64)
    monkeypatch.setattr(run, "_CORNERS", 8)
    if request.param == "everything":
        return
    tried, solve, sweep = run.Run._try, proving.Proof._solve, proving.Proof._sweep
    monkeypatch.setattr(run.Run, "sample", lambda self: None)
    monkeypatch.setattr(run.Run, "_try", lambda self, b: b.count == run._REPLAYS and tried(self, b))
    for step in set(STEPS) - {request.param, "_multiply"}:
        monkeypatch.setattr(proving.Proof, step, lambda self: ())
    if request.param == "_sweep":
        monkeypatch.setattr(proving.Proof, "_solve", lambda self: [*sweep(self)] or solve(self))


def wrong_inputs(circuit):
    """For each claim, the numbers of the inputs on which some outcomes break it."""
    inputs, outcomes, count = measured_tools.every_shot(circuit)
    shots = circuit.simulate(inputs, count, outcomes.__getitem__)
    dirty = [shots.wires[wire] for wire in circuit.ancillas]
    dirty += [mask for at, mask in shots.dirty.items() if circuit.instruction(at).targets[0] >= 3]
    phases = [shots.phase(shot) for shot in range(count)]
    return {
        "ancillas": {shot % 8 for shot in range(count) if any(mask >> shot & 1 for mask in dirty)},
        "phase": {shot % 8 for shot in range(count) if phases[shot]},
    }, [phases[number::8] for number in range(8)]


def among(numbers):
    return {"register": "x=w0,w1,w2", "assume": " or ".join(f"x == {n}" for n in numbers)}


def claim(kind, found):
    return next(each for each in found.claims if each.kind == kind)


def test_ancillas_and_phase_are_proved_on_just_the_inputs_where_they_hold(method):
    verdicts = Counter()
    for seed in range(16):
        circuit = measured_tools.random_circuit(seed, plain=True)
        for kind, wrong in wrong_inputs(circuit)[0].items():
            right = sorted(set(range(8)) - wrong)
            for allowed in filter(None, [right, wrong and [*right, max(wrong)]]):
                found = claim(kind, audit(circuit, **among(allowed)))
                assert found.verdict == ("proved" if allowed == right else "refuted"), seed
                assert allowed == right or found.counterexample["x"] == max(wrong)
                verdicts[kind, found.verdict] += 1
    assert len(verdicts) == 4 and min(verdicts.values()) > 4


def test_outside_kickmix_only_a_phase_that_depends_on_the_input_is_wrong(method):
    verdicts = Counter()
    for seed in range(16):
        circuit = replace(measured_tools.random_circuit(seed), exact_phase=False)
        phases = wrong_inputs(circuit)[1]
        alike = [number for number in range(8) if phases[number] == phases[seed % 8]]
        for allowed in alike, range(8):
            verdict = claim("phase", audit(circuit, **among(allowed))).verdict
            assert verdict == ("proved" if len(allowed) == len(alike) else "refuted"), seed
            verdicts[verdict] += 1
    assert min(verdicts.values()) > 4


def computing(values, inputs, width):
    """XORs the number for each input into the wires after the inputs."""
    gates = [
        Toffoli(range(inputs), inputs + place, [i for i in range(inputs) if not number >> i & 1])
        for number, value in enumerate(values)
        for place in range(width)
        if value >> place & 1
    ]
    wires = [f"q[{wire}]" for wire in range(inputs + width)]
    return Circuit(wires, gates, constants=[None] * inputs + [0] * width)


def test_an_expectation_is_proved_just_when_python_agrees(method):
    rng, verdicts = random.Random(1), Counter()
    options = {"register": {"a": "q[0..1]", "b": "q[4..2]", "y": "q[5..7]"}}
    inputs = [numbers_on(v, {"a": (0, 1), "b": (4, 3, 2)}) for v in every_vector(5)]
    for turn in range(20):
        text = random_expression(rng, ["a", "b"])
        values = [python_value(text, numbers) for numbers in inputs]
        table = [value or 0 for value in values]
        if None in values:
            with pytest.raises(InputError, match=r"--expect .*(zero|negative)"):
                audit(computing(table, 5, 3), expect=f"y = {text}", **options)
            continue
        spoilt = rng.randrange(32)
        table[spoilt] ^= turn % 2 << rng.randrange(3)
        found, unchanged = audit(computing(table, 5, 3), expect=f"y = {text}", **options).claims
        assert (found.verdict, unchanged.verdict) == (["proved", "refuted"][turn % 2], "proved")
        if turn % 2:
            assert inputs[spoilt].items() <= found.counterexample.items()
            assert (found.expected, found.got) == (str(values[spoilt] % 8), str(table[spoilt] % 8))
        verdicts[found.verdict] += 1
    assert min(verdicts.values()) > 4


def every_vector(width):
    return unsliced(every_assignment(width), 1 << width)


def test_two_circuits_agree_just_when_brute_force_says_so(method):
    rng, verdicts = random.Random(2), Counter()
    for seed in range(30):
        first = random_circuit(6, 12, seed)
        gates, at = list(first.gates), rng.randrange(11)
        gates[at : at + 2] = gates[at + 1], gates[at]
        first = replace(first, constants=[rng.choice([None, None, None, 1]) for _ in range(6)])
        garbage = [wire > 0 and rng.random() < 0.2 for wire in range(6)]
        second = replace(first, gates=gates, constants=(), garbage=garbage)
        vectors = [
            vector
            for vector in every_vector(6)
            if all(
                bit == "1" or not held for bit, held in zip(vector, first.constants, strict=True)
            )
        ]
        differing = [
            vector
            for vector, a, b in zip(vectors, first.run(vectors), second.run(vectors), strict=True)
            if any(x != y and not hidden for x, y, hidden in zip(a, b, garbage, strict=True))
        ]
        (found,) = audit(*[first, second][seed % 2 :][:1], against=[second, first][seed % 2]).claims
        assert found.verdict == ("refuted" if differing else "proved"), seed
        assert not differing or found.vector in differing
        verdicts[found.verdict] += 1
    assert min(verdicts.values()) > 4


def polynomial_product(size, karatsuba):
    """c ^= a * b, without carries. Karatsuba's form takes a(i)b(j) + a(j)b(i) in one product."""
    gates = []
    for i in range(size):
        gates.append(Toffoli((i, size + i), 2 * size + 2 * i))
        for j in range(i):
            target = 2 * size + i + j
            sums = [Toffoli((j,), i), Toffoli((size + j,), size + i)]
            if karatsuba:
                gates += [Toffoli((k, size + k), target) for k in (i, j)]
                gates += [*sums, Toffoli((i, size + i), target), *sums]
            else:
                gates += [Toffoli((i, size + j), target), Toffoli((j, size + i), target)]
    return Circuit([f"w{wire}" for wire in range(4 * size - 1)], gates)


def test_algebra_proves_karatsubas_product_and_no_other(monkeypatch):
    plain, clever = polynomial_product(20, False), polynomial_product(20, True)
    assert audit(plain, against=clever).claims[0].reason == "by algebra"
    for step in "_simulate", "_exhaust":
        monkeypatch.setattr(proving.Proof, step, lambda self: ())
    monkeypatch.setattr(run, "_refute", lambda *_: None)
    plain, gates = polynomial_product(3, False), polynomial_product(3, True).gates
    for lost in range(len(gates)):
        wrong = replace(plain, gates=gates[:lost] + gates[lost + 1 :])
        assert audit(plain, against=wrong).verdict == "undecided"


def test_a_claim_that_is_too_hard_is_undecided_and_says_what_was_tried(monkeypatch):
    monkeypatch.setattr("revsat.limits.EXPECTED_GATES", 10)
    circuit = Circuit([f"a[{wire}]" for wire in range(8)])
    found = audit(circuit, expect="a = a * (a + 1) - a * a")
    assert found.verdict == "undecided"
    assert "too large to build" in found.claims[0].reason
    assert (found.claims[0].failure_rate, found.claims[0].samples) == (0, 10_000)
