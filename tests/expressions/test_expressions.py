import pickle
import random
from collections import Counter

import numpy as np
import pytest

from revsat.errors import InputError
from revsat.expressions import Assumptions, Scope
from revsat.logic.bits import integers_of, packed, strings_of
from revsat.logic.inputs import every_vector, held_inputs
from revsat.logic.merging import Merger, bare_inputs
from revsat.logic.netlist import Probes
from tests.expression_oracle import numbers_on, python_value, random_expression

SMALL = {"a": (0, 1, 2), "b": (5, 4, 3), "c": (6,), "d": (2, 6)}
WIDE = {"a": (*range(256),), "b": (*range(256, 512),), "t": (512,)}
P = 2**256 - 2**32 - 977


def assuming(*texts, registers=WIDE, held=None):
    scope = Scope(registers)
    scope.let("p", "2**256 - 2**32 - 977")
    width = 1 + max(max(wires) for wires in registers.values())
    return Assumptions(scope, texts, held_inputs(held or {}, width))


def numbers(vectors, registers=WIDE):
    return [numbers_on(vector, registers) for vector in strings_of(vectors)]


@pytest.mark.parametrize("seed", range(4))
def test_values_ranges_and_netlists_agree_with_python(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text = random_expression(rng, list(SMALL))
        bounds = rng.sample(["a < 6", "b > 1", "a + b <= 9", "b != 7", "d == 1"], rng.randrange(4))
        allowed = assuming(*bounds, registers=SMALL, held=rng.choice([{}, {0: 1}, {4: 0}]))
        vectors = every_vector(allowed.held)
        vectors = vectors[allowed.allows(vectors)]
        builder = rng.choice([Probes, Merger])(bare_inputs(7))
        compiler, term = allowed.compiler(builder, range(2, 16, 2)), allowed.scope.term(text)
        low, high = allowed.ranges[term]
        size = allowed.ranges[term].bits + 2
        literals = [*compiler.bits(term, size), compiler.undefined(term)]
        values = builder.netlist().simulate(integers_of(packed(vectors.T)), len(vectors))
        for lane, vector in enumerate(strings_of(vectors)):
            expected = python_value(text, numbers_on(vector, SMALL))
            *bits, undefined = [(values[each >> 1] >> lane ^ each) & 1 for each in literals]
            assert undefined == (expected is None), text
            if expected is not None:
                assert low <= expected == allowed.value(term, vector) <= high, text
                assert sum(bit << i for i, bit in enumerate(bits)) == expected % 2**size, text


def test_allowed_vectors_are_those_that_python_allows():
    rng, generator, outcomes = random.Random(0), np.random.default_rng(0), Counter()
    for _ in range(150):
        texts = [random_expression(rng, list(SMALL), 2) for _ in range(rng.randint(1, 3))]
        held = rng.choice([{}, {0: 1}])
        vectors = every_vector(held_inputs(held, 7))
        values = [python_value(" and ".join(texts), each) for each in numbers(vectors, SMALL)]
        if None in values or not any(values):
            outcomes["refused"] += 1
            with pytest.raises(InputError, match="zero|negative" if None in values else "no input"):
                assuming(*texts, registers=SMALL, held=held)
            continue
        outcomes["accepted"] += 1
        allowed = pickle.loads(pickle.dumps(assuming(*texts, registers=SMALL, held=held)))
        right = np.array([bool(value) for value in values])
        assert (allowed.allows(vectors) == right).all(), texts
        assert [allowed.broken(each) is None for each in strings_of(vectors)] == right.tolist()
        assert set(strings_of(allowed.uniform(3000, generator))) == set(strings_of(vectors[right]))
        columns = [{*column.tolist()} for column in vectors[right].T]
        assert allowed.fixed.tolist() == [-1 if len(bits) > 1 else max(bits) for bits in columns]
        near = allowed.near(vectors, generator)
        assert allowed.allows(near).all() and (near[right] == vectors[right]).all()
    assert min(outcomes.values()) > 30


@pytest.mark.parametrize(
    "text",
    [
        "a == 5",
        "a < 10",
        "a < p and b < p",
        "a == b + 1",
        "a + b == p",
        "a & (2**100 - 1) == 0 and a % 3 == 1",
        "a < b < 4 or t and a == p",
        "a < 2**9 and b < 2**9 and a * b % 7 == 3",
    ],
)
def test_rare_vectors_of_wide_registers_are_drawn(text):
    allowed, rng = assuming(text), np.random.default_rng(0)
    drawn = allowed.uniform(50, rng)
    near = allowed.near(rng.integers(2, size=(50, 513), dtype=np.uint8), rng)
    assert len(drawn) == len(near) == 50
    assert all(python_value(text, each | {"p": P}) for each in numbers(np.vstack([drawn, near])))


def test_rare_vectors_are_drawn_uniformly():
    drawn = assuming("a < b < 4").uniform(3000, np.random.default_rng(0))
    counts = Counter((each["a"], each["b"]) for each in numbers(drawn))
    assert len(counts) == 6 and all(420 < count < 580 for count in counts.values())


def test_sat_finds_what_no_diagram_can():
    registers = {"a": (*range(64),), "b": (*range(64, 128),)}
    allowed = assuming("a == (b << 32 | b >> 32) % 2**64", registers=registers)
    rng = np.random.default_rng(0)
    found = numbers(allowed.near(rng.integers(2, size=(9, 128), dtype=np.uint8), rng), registers)
    assert all(each["a"] == (each["b"] << 32 | each["b"] >> 32) % 2**64 for each in found)
    assert len({each["a"] for each in found}) > 4


def test_assumptions_make_a_remainder_one_subtraction():
    allowed, probes = assuming("a < p and b < p"), Probes(bare_inputs(513))
    allowed.compiler(probes, range(2, 1028, 2)).bits(allowed.scope.term("(a + b) % p"), 256)
    assert len(probes) < 256 * 15 and allowed.constants == [P]


def test_a_long_chain_is_not_nesting():
    assert assuming(" ^ ".join(f"a[{i}]" for i in range(200))).example.sum() == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a // 0", "divides by zero"),
        ("a % (t - 1) == 0", "divides by zero for a = 0, t = 1; rule that out"),
        ("a >> t - 1", "negative count"),
        ("t ** -1", "negative exponent"),
        ("c < 3", "no register or value 'c'.*choose from a, b, p, t"),
        ("a[256]", r"no register or value 'a\[256\]'"),
        ("a < 9**9**9", "a power can pass 131,072 bits"),
        ("2**a > 3", "a power can pass"),
        ("1 << a", "a shift can pass"),
        ("-" * 5000 + "a", "nested more than 64"),
        ("(" * 300 + "a" + ")" * 300, "nested more than 64"),
        ("a" + "-a" * 100, "nested more than 64"),
        ("a+" * 6000 + "a", "over 10,000 characters"),
        ("a / 2", "write //"),
        ("a < 1.5", "no whole number"),
        ("a = 3", "no expression"),
        ("", "no expression"),
        ("a\0", "no expression"),
        ("a[0..3] < 2", "--register"),
        ("a in (1, 2)", "no functions|not understood|use only"),
        ("__import__('os').getcwd()", "no functions"),
        ("a.real", "use only registers"),
        ("a < 5 and a > 5", "no input satisfies"),
        ("a + b == 7 and (a ^ b) & 1 == 0", "no input satisfies"),
    ],
    ids=lambda value: value[:20].replace("\0", ""),
)
def test_bad_assumptions_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        assuming(text)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a", "3", "already names"),
        ("if", "3", "cannot be a name"),
        ("n", "n + 1", "no register or value 'n'"),
        ("n", "1 // 0", "divides by zero"),
    ],
)
def test_bad_values_are_refused(name, text, message):
    with pytest.raises(InputError, match=f"--let .*{message}"):
        Scope(WIDE).let(name, text)


def test_an_assumption_of_too_many_gates_is_refused(monkeypatch):
    monkeypatch.setattr("revsat.limits.ASSUMED_GATES", 10_000)
    with pytest.raises(InputError, match="too large to build"):
        assuming("a * b == p")
