import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from revsat import limits
from revsat.api.draw import draw
from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli, random_circuit
from revsat.errors import InputError
from revsat.faults import effects
from revsat.formats import load
from revsat.strategies import circuits, vectors

CHAIN = Circuit(tuple("abcd"), (Toffoli((0,), 1), Toffoli((1,), 2), Toffoli((), 3)))


def on_wires(diagram):
    """What the text shows on each wire, without its labels."""
    return [line.split()[1] for line in str(diagram).splitlines() if "─" in line]


def read_back(circuit, diagram):
    """The circuit that a reader of the text would see."""
    gates = []
    for column in zip(*on_wires(diagram), strict=True):
        on = {sign: [w for w, seen in enumerate(column) if seen == sign] for sign in "●○⊕×"}
        if on["⊕"]:
            gates.append(Toffoli(on["●"] + on["○"], *on["⊕"], on["○"]))
        elif on["×"]:
            gates.append(Fredkin(on["●"] + on["○"], on["×"], on["○"]))
    return Circuit(circuit.wires, gates)


def read_quantikz(circuit, text):
    """The circuit that the grids show, following each line to the gate's target."""
    gates = []
    for grid in re.findall(r"(?s)\n  }]\n(.*?)\n\\end\{quantikz}", text):
        for column in zip(*(row.split(" & ")[1:-1] for row in grid.splitlines()), strict=True):
            on = {
                name: [row for row, cell in enumerate(column) if cell.startswith(f"\\{name}{{")]
                for name in ("ctrl", "octrl", "targ", "swap", "targX")
            }
            for row in on["ctrl"] + on["octrl"] + on["swap"]:
                for _ in column:
                    row += int(re.search(r"-?\d+|$", column[row])[0] or 0)
                assert row in on["targ"] + on["targX"]
            controls = on["ctrl"] + on["octrl"]
            if on["targ"]:
                gates.append(Toffoli(controls, *on["targ"], on["octrl"]))
            elif on["swap"]:
                gates.append(Fredkin(controls, on["swap"] + on["targX"], on["octrl"]))
    return Circuit(circuit.wires, gates)


def shapes(svg, name):
    return ElementTree.fromstring(svg).findall(".//{http://www.w3.org/2000/svg}" + name)


def texts(svg):
    return [element.text for element in shapes(svg, "text")]


def test_each_kind_of_gate_has_its_usual_signs():
    gates = (
        Toffoli((0, 1), 2, {1}),
        Fredkin((2,), (0, 1)),
        Peres(0, 1, 2),
        TableGate((0, 2), range(4)),
    )
    assert str(draw(Circuit(tuple("abc"), gates))).splitlines() == [
        "    1  2   3   4",
        "a ──●──×──●─●──U── a",
        "    │  │  │P│  │",
        "b ──○──×──●─⊕──┼── b",
        "    │  │  │    │",
        "c ──⊕──●──⊕────U── c",
    ]


@given(circuits(kinds=["toffoli", "fredkin", "peres"]), st.booleans())
def test_the_text_reads_back_as_the_same_function(circuit, levels):
    inputs = [f"{number:0{circuit.width}b}" for number in range(2**circuit.width)]
    seen = read_back(circuit, draw(circuit, levels=levels, sites=True))
    assert seen.run(inputs) == circuit.run(inputs)
    typeset = read_quantikz(circuit, draw(circuit, levels=levels, sites=True).quantikz)
    assert typeset.run(inputs) == circuit.run(inputs)


@given(circuits())
def test_there_is_a_dot_for_each_fault_site_and_a_line_for_each_level(circuit):
    diagram = draw(circuit, levels=True, sites=True)
    sites = circuit.width + sum(len(gate.wires) for gate in circuit.gates)
    assert str(diagram).count("◦") == sites
    assert sum(circle.get("r") == "2.5" for circle in shapes(diagram.svg, "circle")) == sites
    assert str(diagram).splitlines()[-1].split() == [str(n) for n in range(circuit.depth + 1)]
    dotted = [line for line in shapes(diagram.svg, "line") if line.get("stroke-dasharray")]
    assert len(dotted) == circuit.depth + 1


@given(circuits(min_gates=1), st.booleans(), st.data())
def test_values_are_those_of_a_simulation_in_any_window(circuit, levels, data):
    (vector,) = data.draw(vectors(circuit, 1, 1))
    first = data.draw(st.integers(1, len(circuit.gates)))
    states = [
        Circuit(circuit.wires, circuit.gates[:count]).run([vector])[0]
        for count in range(len(circuit.gates) + 1)
    ]
    diagram = draw(circuit, vector=vector, levels=levels, window=(first, None))
    for wire, row in enumerate(on_wires(diagram)):
        after = [n for n, gate in enumerate(circuit.gates, 1) if n >= first and wire in gate.wires]
        assert re.findall("[01]", row) == [states[n][wire] for n in (first - 1, *after, -1)]


@pytest.mark.parametrize(
    ("fault", "rows"),
    [
        (effects.stuck_at(CHAIN, 1, 1, 0), ["●", "⊕!●", "⊕", "⊕"]),
        (effects.stuck_at(CHAIN, 3, 0, 1), ["●!", "⊕●", "⊕", "⊕"]),
        (effects.bridge(CHAIN, 1, 0, 3, True), ["●!", "⊕●", "⊕", "!⊕"]),
        (effects.missing_gate(CHAIN, 1), ["●", "⊕[●]", "[⊕]", "⊕"]),
        (effects.extra_control(CHAIN, 0, 2), ["●", "⊕●", "[]⊕", "⊕"]),
        (effects.missing_run(CHAIN, 1, 3), ["●", "⊕[●]", "[⊕]", "[⊕]"]),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
@pytest.mark.parametrize("levels", [False, True])
def test_a_missed_fault_is_marked_in_its_place_and_named(fault, rows, levels):
    diagram = draw(CHAIN, missed=[fault], levels=levels)
    assert [re.sub("[─┊]", "", row) for row in on_wires(diagram)] == rows
    assert str(diagram).endswith(fault.name)
    assert f"  {fault.name}" in texts(diagram.svg)
    assert texts(diagram.svg).count("!") == "".join(rows).count("!")


def test_a_window_names_only_its_own_faults():
    missed = [effects.missing_gate(CHAIN, 0), effects.stuck_at(CHAIN, 1, 1, 0)]
    missed.append(effects.stuck_at(CHAIN, 2, 3, 0))
    assert str(draw(CHAIN, missed=missed, window=(2, 2))).splitlines()[-3:] == [
        "Showing gates 2 to 2 of 3.",
        "Missed faults: 3; in this window: 1",
        "  gate 2 wire b stuck-at-0",
    ]


def test_a_long_list_of_faults_is_cut_short_and_says_so(monkeypatch):
    monkeypatch.setattr(limits, "MARKED_FAULTS", 50)
    circuit = random_circuit(3, 60)
    text = str(draw(circuit, missed=[effects.missing_gate(circuit, index) for index in range(60)]))
    assert "Missed faults: 60, of which only the first 50" in text
    assert text.endswith("and 10 more")


@pytest.mark.parametrize("width", [30, 47, 80])
def test_wrapping_keeps_to_the_width_and_loses_no_gate(width):
    diagram = draw(random_circuit(5, 120), levels=True, sites=True, vector="10110")
    text = diagram.text(width)
    assert max(map(len, text.splitlines())) <= width
    assert [text.count(sign) for sign in "●⊕◦┊"] == [str(diagram).count(sign) for sign in "●⊕◦┊"]


def test_a_long_picture_folds_and_loses_no_gate():
    circuit = random_circuit(5, 120)
    diagram = draw(circuit)
    assert int(ElementTree.fromstring(diagram.svg).get("width")) < 1200
    numbers = [text for text in texts(diagram.svg) if text.isdigit()]
    assert numbers == [str(number) for number in range(1, 121)]
    assert texts(diagram.svg).count("x0") == 5  # before each of four rows, and after the last
    assert diagram.quantikz.count(r"\begin{quantikz}") > 4
    assert read_quantikz(circuit, diagram.quantikz).run(["10110"]) == circuit.run(["10110"])


def test_latex_compiles_a_figure_and_prints_its_names(typeset):
    names = ("a<b>&c", "[x]=1,y:z", r"\input{/x}%#", "入")
    gates = (Peres(0, 1, 2), Fredkin((2,), (0, 3), {2}), TableGate((0, 2), range(4)))
    circuit = Circuit(names, gates)
    missed = [effects.missing_gate(circuit, 0), effects.stuck_at(circuit, 1, 2, 0)]
    diagram = draw(circuit, levels=True, sites=True, vector="0110", missed=missed)
    printed = typeset(diagram.quantikz, "quantikz")
    assert all(name in printed for name in (*names[:-1], r"\u5165"))


def test_names_stay_text_and_stay_aligned():
    names = ("入力", "a<b>&", "[red]x", "=1+1", "e\u0301", "●", "\x1b[2J\n\ufffe")
    diagram = draw(Circuit(names, (Toffoli(range(6), 6),)))
    spelled = [*names[:-1], r"\x1b[2J\n\ufffe"]
    rows = str(diagram).splitlines()[1::2]
    assert [row.split()[0] for row in rows] == spelled
    assert len({cell_len(row.partition("─")[0]) for row in rows}) == 1
    assert set(spelled) <= set(texts(diagram.svg))
    plain = diagram.text(encoding="ascii")
    assert plain.isascii()
    assert len({row.index("-") for row in plain.splitlines()[1::2]}) == 1


def test_large_circuits_show_a_part_and_say_so():
    circuit = random_circuit(2000, 600)
    notebook = circuit._repr_svg_()
    assert "Showing gates 1 to 30 of 600." in texts(notebook)
    busy = {wire for gate in circuit.gates[:30] for wire in gate.wires}
    assert f"Showing {len(busy)} of 2,000 wires; the rest are idle here." in texts(notebook)
    assert str(draw(random_circuit(3, 600))).endswith("Showing gates 1 to 500 of 600.")


def test_a_small_circuit_shows_itself_whole():
    assert CHAIN._repr_svg_() == draw(CHAIN)._repr_svg_() == draw(CHAIN).svg
    assert str(draw(Circuit(("a",)))) == "a ── a"


def test_a_public_circuit_is_drawn_gate_for_gate(corpus):
    circuit = load(corpus / "revlib" / "hwb7_59.real")
    seen = read_back(circuit, draw(circuit))
    assert [(set(g.controls), g.target) for g in seen.gates] == [
        (set(g.controls), g.target) for g in circuit.gates
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vector": "01"}, "has 2 bits"),
        ({"window": (0, 2)}, "numbered from 1"),
        ({"window": (3, 2)}, "run forwards"),
        ({"window": (4, 9)}, "circuit's 3 gates"),
        ({"window": "1:2"}, "first and last gate"),
        ({"missed": ["gate 1 missing"]}, "takes faults"),
        ({"missed": [effects.missing_gate(random_circuit(4, 9), 8)]}, "not a fault of"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        draw(CHAIN, **options)


def test_a_window_past_the_limit_is_refused():
    with pytest.raises(InputError, match="smaller window"):
        draw(random_circuit(1000, 2000), window=(None, None))
