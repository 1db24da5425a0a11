"""What revsat writes, read as the format's own tool reads it. No code of revsat's does the reading.

The rules are those of Feynman's Frontend/DotQC.hs and of RevKit's revlib_parser.cpp.
"""

import re
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Circuit, Fredkin, Labels, Peres, Toffoli
from revsat.errors import RevsatWarning
from revsat.formats import dumps, loads
from revsat.strategies import circuits

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")

NAMES = r"(?: +[A-Za-z0-9]+)* *\n"
FEYNMAN = re.compile(
    rf"(?:#.*\n)*\.v({NAMES})(?:\.i{NAMES})?(?:\.o{NAMES})?(?:\.c{NAMES})?"
    rf"BEGIN\n((?:(?:tof|swap){NAMES})*)END\n"
)


def as_feynman(text, vector):
    wires, body = FEYNMAN.fullmatch(text).groups()
    bits = dict(zip(wires.split(), map(int, vector), strict=True))
    for name, *operands in map(str.split, body.splitlines()):
        assert not bits.keys() & {f"anc{i}" for i in range(len(operands) - 3)}
        if name == "swap":
            a, b = operands
            bits[a], bits[b] = bits[b], bits[a]
        else:
            bits[operands[-1]] ^= all(bits[wire] for wire in operands[:-1])
    return "".join(map(str, bits.values()))


def as_revkit(text, vector):
    for line in filter(None, (line.partition("#")[0] for line in text.splitlines())):
        command, *words = line.split()
        if command == ".variables":
            bits = dict(zip(words, map(int, vector), strict=True))
        elif command in (".inputs", ".outputs"):
            assert len(shlex.split(line)) == 1 + len(vector)
        elif command[0] != ".":
            *others, a, b = [None, *words]
            held = [bits[word.lstrip("-")] != (word[0] == "-") for word in words]
            if command[0] == "t":
                bits[b] ^= all(held[:-1])
            elif command[0] == "p":
                bits[b] ^= held[0] and held[1]
                bits[a] ^= held[0]
            elif all(held[:-2]):
                assert command[0] == "f" and others
                bits[a], bits[b] = bits[b], bits[a]
    return "".join(map(str, bits.values()))


@pytest.mark.parametrize(("format", "tool"), [("qc", as_feynman), ("real", as_revkit)])
@given(circuits(max_wires=5, annotated=True), st.sampled_from(["w{}", "anc[{}]", "é#{}"]))
def test_the_tool_finds_the_same_function(format, tool, circuit, name):
    wires = [name.format(wire) for wire in range(circuit.width)]
    labels = Labels(outputs=tuple(f"out #{wire}" for wire in range(circuit.width)))
    circuit = Circuit(wires, circuit.gates, constants=circuit.constants, labels=labels)
    text = dumps(circuit, format)
    vectors = [f"{number:0{circuit.width}b}" for number in range(1 << circuit.width)]
    assert [tool(text, vector) for vector in vectors] == circuit.run(vectors)


def test_the_spellings_that_the_tools_mistake_are_noticed():
    inverse = Circuit("abc", [Peres(0, 1, 2, True)])
    assert as_revkit(".variables a b c\npi a b c", "100") != inverse.run(["100"])[0]
    assert as_revkit(dumps(inverse, "real"), "100") == inverse.run(["100"])[0]
    for head, gate in [(".ol x\n", "tof a"), ("", "tof a' b"), ("", "f3 a b c"), ("", "tof q[0]")]:
        assert not FEYNMAN.fullmatch(f".v a b c\n{head}BEGIN\n{gate}\nEND\n")


def test_gates_are_joined_only_while_they_spell_one():
    circuit = Circuit("abc", [Toffoli((), 2), Fredkin((0,), (1, 2), {0})])
    text = dumps(circuit, "qc")
    assert (loads(text), list(loads(text).lines)) == (circuit, [6, 7])
    edited = text.replace("tof a b c", "tof b c")
    assert len(loads(edited).gates) == 6
    assert loads(edited).run(["110"]) == [as_feynman(edited, "110")]


def test_a_constant_that_feynman_cannot_hold_is_announced():
    with pytest.warns(RevsatWarning, match="each constant 1 for a 0"):
        dumps(Circuit("ab", constants=[1, None]), "qc")
