"""Our .bench and Verilog, in tools that we did not write."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings

import revsat
from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.faults import effects
from revsat.formats import dumps, load, read_tests, save, write_tests
from revsat.strategies import circuits

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")

ADDER = Path(__file__).parents[3] / "specs" / "circuits" / "full-adder.real"
AWKWARD = Circuit(
    ["a<b>&", "module", "[red]x", "=1+1", "*/\nendmodule `x\\"],
    [
        Toffoli((0, 1, 2), 3, {1}),
        Fredkin((3,), (0, 1), {3}),
        Peres(2, 0, 3, True),
        Toffoli((), 2),
        TableGate((1, 3), (2, 0, 3, 1)),
    ],
    name="module\n1.real",
)


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not installed")


def run(folder, *command):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def every_vector(circuit):
    return [f"{number:0{circuit.width}b}" for number in range(1 << circuit.width)]


def sites(circuit):
    """Each stuck-at fault, with its net in the Verilog."""
    ends = [*(gate.wires for gate in circuit.gates), range(circuit.width)]
    for position, wires in enumerate(ends):
        for wire in wires:
            net = f"p{position + 1}_{wire}" if position < len(circuit.gates) else f"o{wire}"
            for value in (0, 1):
                yield effects.stuck_at(circuit, position, wire, value).name, net, value


def simulator(folder, circuit, vectors, responses, name="tb.v"):
    """Compiles the testbench. The result runs it, with the fault of that number forced in."""
    save(circuit, folder / "c.v")
    write_tests(folder / name, circuit, vectors, responses, ["a\nnote"])
    bench = re.search(r"(?m)^module (\w+)", (folder / name).read_text())[1]
    forces = "".join(
        f"if (n == {n}) force {bench}.dut.{net} = {value};\n"
        for n, (_, net, value) in enumerate(sites(circuit))
    )
    (folder / "f.v").write_text(
        f'module f; integer n; initial if ($value$plusargs("n=%d", n)) begin {forces} end endmodule'
    )
    compiled = run(
        folder, "iverilog", "-Wall", *["-g2012"] * name.endswith("sv"), "c.v", name, "f.v"
    )
    assert (compiled.returncode, compiled.stderr) == (0, "")
    return lambda fault=-1: run(folder, "vvp", "a.out", f"+n={fault}")


@needs("iverilog")
@pytest.mark.parametrize("circuit", [load(ADDER), AWKWARD], ids=["adder", "awkward"])
def test_the_testbench_passes_and_catches_every_forced_fault(tmp_path, circuit):
    result = revsat.minimize(circuit)
    simulate = simulator(tmp_path, circuit, result.vectors, result.responses)
    assert (simulate().returncode, simulate().stdout[:4]) == (0, "PASS")
    for number, (name, _, _) in enumerate(sites(circuit)):
        faulty = simulate(number)
        assert (faulty.returncode, faulty.stdout[:4]) == (1, "FAIL"), name


@needs("iverilog")
@pytest.mark.parametrize(("name", "hidden"), [("tb.v", False), ("tb.sv", True)])
def test_the_log_of_a_failing_simulation_leads_to_the_fault(tmp_path, name, hidden):
    adder = load(ADDER)
    result = revsat.minimize(adder, ignore_garbage=hidden, jobs=1)
    simulate = simulator(tmp_path, adder, result.vectors, result.responses, name)
    for number, (fault, _, _) in enumerate(sites(adder)):
        (tmp_path / "log").write_text(simulate(number).stdout)
        seen = read_tests(tmp_path / "log", adder)
        expected = revsat.inject(adder, fault, result.vectors, ignore_garbage=hidden)
        assert (seen.vectors, list(seen.responses)) == (result.vectors, expected)
        assert fault in revsat.diagnose(adder, seen, ignore_garbage=hidden).candidates


@needs("iverilog")
@pytest.mark.parametrize("value", ["z", "x"])
def test_the_log_has_the_options_and_shows_an_output_without_a_value(tmp_path, value):
    names = ['a"%d\\', "é`b" * 100]
    circuit = Circuit(names, [Toffoli((0,), 1)])
    save(circuit, tmp_path / "c.v")
    revsat.minimize(circuit, "cell", garbage=names[0], jobs=1).save(tmp_path / "tb.v")
    (tmp_path / "f.v").write_text(
        f'module f; initial if ($test$plusargs("open")) force rev_circuit_tb.dut.o1 = 1\'b{value};'
        " endmodule"
    )
    run(tmp_path, "iverilog", "c.v", "tb.v", "f.v")
    (tmp_path / "log").write_text(run(tmp_path, "vvp", "a.out").stdout)
    made = read_tests(tmp_path / "log", circuit).assumptions
    assert (made.models, made.garbage) == (("cell",), (names[0],))
    lines = run(tmp_path, "vvp", "a.out", "+open").stdout.splitlines()
    (tmp_path / "log").write_text("\n".join(line for line in lines if line.startswith("SEEN")))
    with pytest.raises(revsat.InputError, match=r"output é`b.* has no value"):
        read_tests(tmp_path / "log", circuit)


@needs("iverilog")
def test_icarus_misses_just_the_faults_that_check_lists(tmp_path):
    vectors = ["01101", "11000"]
    simulate = simulator(tmp_path, AWKWARD, vectors, AWKWARD.run(vectors))
    missed = {name for n, (name, _, _) in enumerate(sites(AWKWARD)) if not simulate(n).returncode}
    assert missed
    assert missed == set(revsat.check(AWKWARD, vectors).undetected)


@needs("iverilog")
@settings(max_examples=10)
@given(circuits())
def test_the_verilog_computes_the_function(tmp_path, circuit):
    vectors = every_vector(circuit)
    output = simulator(tmp_path, circuit, vectors, circuit.run(vectors))().stdout
    assert output.startswith(f"PASS: {len(vectors)} vectors")


@needs("iverilog")
def test_a_wide_testbench_ignores_unobserved_outputs(tmp_path):
    circuit = Circuit([f"w{i}" for i in range(1100)], [Toffoli(tuple(range(1, 40)), 0)])
    simulate = simulator(tmp_path, circuit, ["1" * 1100], ["0" + "1" * 1098 + "X"])
    nets = [(net, value) for _, net, value in sites(circuit)]
    assert simulate(nets.index(("o1099", 0))).returncode == 0
    assert simulate(nets.index(("o1098", 0))).returncode == 1


def evaluate(bench, vector):
    """The value of each net of a .bench text."""
    nets = {f"i{wire}": int(bit) for wire, bit in enumerate(vector)}
    for net, kind, operands in re.findall(r"(?m)^(\w+) = (\w+)\((.*)\)$", bench):
        bits = [nets[operand] for operand in operands.split(", ")]
        nets[net] = {"AND": min(bits), "XOR": sum(bits) % 2, "NOT": 1 - bits[0], "BUFF": bits[0]}[
            kind
        ]
    return nets


@given(circuits(max_wires=5))
def test_the_bench_computes_the_function(circuit):
    bench, vectors = dumps(circuit, "bench"), every_vector(circuit)
    values = (evaluate(bench, vector) for vector in vectors)
    outputs = ["".join(str(nets[f"o{w}"]) for w in range(circuit.width)) for nets in values]
    assert outputs == circuit.run(vectors)


@given(circuits(max_wires=5))
def test_the_fault_list_needs_the_same_vectors_as_the_pin_faults(circuit):
    bench, vectors = dumps(circuit, "bench"), every_vector(circuit)
    values = [evaluate(bench, vector) for vector in vectors]
    listed = {line.split()[0] for line in dumps(circuit, "flt").splitlines()}
    on_pins = set()
    for position in range(len(circuit.gates) + 1):
        states = Circuit(circuit.wires, circuit.gates[:position]).run(vectors)
        on_pins |= {tuple(map(int, column)) for column in zip(*states, strict=True)}
    assert {tuple(nets[net] for nets in values) for net in listed} == on_pins


@needs("berkeley-abc")
def test_abc_reads_our_bench_and_we_read_its_patterns(tmp_path):
    circuit = AWKWARD + Circuit(AWKWARD.wires, [Toffoli((4,), 0)])  # ABC leaves idle wires untested
    save(circuit, tmp_path / "c.bench")
    run(tmp_path, "berkeley-abc", "-c", "read_bench c.bench; strash; &get; &fftest -A 2 -b -d")
    assert revsat.check(circuit, read_tests(tmp_path / "c_tests.txt", circuit).vectors).complete


@needs("atalanta")
def test_atalanta_reads_our_bench_and_fault_list_and_we_read_its_patterns(tmp_path):
    save(AWKWARD, tmp_path / "c.bench")
    save(AWKWARD, tmp_path / "c.flt")
    run(tmp_path, "atalanta", "-R", "-s", "1", "-f", "c.flt", "-t", "c.test", "c.bench")
    tests = read_tests(tmp_path / "c.test", AWKWARD)
    assert list(tests.responses) == AWKWARD.run(tests.vectors)
    assert revsat.check(AWKWARD, tests.vectors).complete
