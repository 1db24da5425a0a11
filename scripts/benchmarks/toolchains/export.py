"""Has each toolchain that is installed export its own arithmetic as OpenQASM.

    python -m scripts.benchmarks.toolchains.export FOLDER

It needs no part of revsat, so each toolchain can have an environment of its own. A circuit goes to
FOLDER/TOOLCHAIN/NAME.qasm, after a line that names its ancillas as a user would declare them. If
the toolchain cannot export it, NAME.txt has the error. Files that are there are kept. Numbers have
3 or 4 bits, unless a name ends in another size.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

ANCILLAS = "// ancillas: "
Export = tuple[str, list[str]]  # the program, and the names of its ancillas
Circuits = Iterator[tuple[str, Callable[[], Export]]]


def qualtran() -> Circuits:
    types, cirq = import_module("qualtran"), import_module("cirq")
    plain, modular, field, gates, table = (
        import_module(f"qualtran.bloqs.{name}")
        for name in ("arithmetic", "mod_arithmetic", "gf_arithmetic", "mcmt", "data_loading.qrom")
    )
    whole, residue = types.QUInt(4), types.QMontgomeryUInt(4)

    def export(bloq: Callable[..., Any], *arguments: object) -> Export:
        manager = cirq.SimpleQubitManager("w")
        circuit = bloq(*arguments).as_composite_bloq().to_cirq_circuit(qubit_manager=manager)
        context = cirq.DecompositionContext(manager)
        flat = cirq.Circuit(
            cirq.decompose(circuit, keep=is_cirqs, on_stuck_raise=None, context=context)
        )
        return flat.to_qasm(), ["w_c"] * any(
            str(each).startswith("w_") for each in flat.all_qubits()
        )

    def is_cirqs(operation: Any) -> bool:
        return len(operation.qubits) <= 3 and "qualtran" not in repr(type(operation.gate))

    for module, arguments, names in (
        (plain, [whole], "Add CAdd Subtract Negate Equals CLinearDepthGreaterThan"),
        (plain, [whole, 5], "AddK XorK"),
        (plain, [4], "OutOfPlaceAdder HammingWeightCompute"),
        (plain, [4, 4], "GreaterThan LessThanEqual LessThanConstant EqualsAConstant"),
        (modular, [4, 13], "ModAdd"),
        (modular, [residue, 13], "ModSub ModNeg ModDbl CModAdd"),
        (field, [4], "GF2Multiplication GF2Square GF2Inverse"),
        (gates, [(1, 0, 1, 1)], "MultiAnd"),
    ):
        yield from (
            (name, partial(export, getattr(module, name), *arguments)) for name in names.split()
        )
    yield "Add-32", partial(export, plain.Add, types.QUInt(32))
    yield "GreaterThan-32", partial(export, plain.GreaterThan, 32, 32)
    yield "QROM", partial(export, table.QROM.build_from_data, [3, 1, 4, 1, 5, 9, 2, 6])


def cirq() -> Circuits:
    """Cirq has no arithmetic but what its users define, so these are its classical gates."""
    cirq = import_module("cirq")
    q = cirq.LineQubit.range(8)

    class Adder(cirq.ArithmeticGate):  # type: ignore[name-defined,misc]
        def registers(self) -> list[list[int]]:
            return [[2, 2], [2, 2]]

        def with_registers(self, *_: object) -> "Adder":
            return self

        def apply(self, target: int, addend: int) -> int:
            return target + addend

    def export(operations: Any, **options: str) -> Export:
        return cirq.Circuit(operations).to_qasm(**options), []

    def compiled(operations: Any, gateset: Any) -> Export:
        return export(cirq.optimize_for_target_gateset(cirq.Circuit(operations), gateset=gateset))

    adder = [cirq.CCX(*q[:2], q[3]), cirq.CX(*q[:2]), cirq.CCX(*q[1:4]), cirq.CX(*q[1:3])]
    feedback = [cirq.measure(q[0], key="m"), cirq.X(q[1]).with_classical_controls("m")]
    for name, operations in {
        "ArithmeticGate": Adder().on(*q[:4]),
        "full-adder": adder,
        "CSWAP": cirq.CSWAP(*q[:3]),
        "controlled-X": cirq.X(q[4]).controlled_by(*q[:4], control_values=[1, 0, 1, 1]),
        "controlled-SWAP": cirq.SWAP(*q[3:5]).controlled_by(*q[:3]),
        "QubitPermutationGate": cirq.QubitPermutationGate([2, 0, 3, 1]).on(*q[:4]),
        "multi-controlled-x": cirq.decompose_multi_controlled_x(q[:5], q[5], q[6:]),
        "classical-control": feedback,
    }.items():
        yield name, partial(export, operations)
    yield "classical-control-3", partial(export, feedback, version="3.0")
    yield "full-adder-CZ", partial(compiled, adder, cirq.CZTargetGateset())
    yield "full-adder-sqrt-iSWAP", partial(compiled, adder, cirq.SqrtIswapTargetGateset())


def pennylane() -> Circuits:
    qml = import_module("pennylane")
    x, y, z, wide = [0, 1, 2], [3, 4, 5], [6, 7, 8], [*range(32, 47)]

    def export(make: Callable[[], Any], ancillas: list[int]) -> Export:
        with qml.tape.QuantumTape() as tape:
            make()
        text = qml.to_openqasm(tape, wires=qml.wires.Wires(sorted(tape.wires)), measure_all=False)
        return text, [f"q[{wire}]" for wire in ancillas]

    def measured_and() -> None:
        qml.TemporaryAND([0, 1, 3])
        qml.CNOT([3, 2])
        qml.Hadamard(3)
        outcome = qml.measure(3)  # PennyLane exports no reset
        qml.cond(outcome, qml.CZ)([0, 1])
        qml.cond(outcome, qml.X)(3)

    for name, (make, ancillas) in {
        "Adder": (lambda: qml.Adder(3, x), []),
        "Adder-modular": (lambda: qml.Adder(3, x, 7, [3, 4]), [3, 4]),
        "SemiAdder": (lambda: qml.SemiAdder(x, y, [6, 7]), [6, 7]),
        "OutAdder": (lambda: qml.OutAdder(x, y, z), []),
        "Multiplier": (lambda: qml.Multiplier(3, x, 8, y), y),
        "Multiplier-modular": (lambda: qml.Multiplier(3, x, 7, [*y, 6, 7]), [*y, 6, 7]),
        "OutMultiplier": (lambda: qml.OutMultiplier(x, y, z), []),
        "OutPoly": (lambda: qml.OutPoly(lambda a, b: a * a + b, [x, y], z), []),
        "ModExp": (lambda: qml.ModExp([0, 1], [2, 3, 4], 3, 8, [5, 6, 7]), [5, 6, 7]),
        "IntegerComparator": (lambda: qml.IntegerComparator(5, wires=[*x, 3]), []),
        "QubitCarry": (lambda: qml.QubitCarry([*x, 3]), []),
        "QubitSum": (lambda: qml.QubitSum(x), []),
        "MultiControlledX": (lambda: qml.MultiControlledX([*x, *y], [1, 0, 1, 1, 1]), []),
        "QROM": (lambda: qml.QROM(["01", "11", "10", "00"], [0, 1], [2, 3], [4, 5]), [4, 5]),
        "Adder-8": (lambda: qml.Adder(77, range(8)), []),
        "Adder-16": (lambda: qml.Adder(777, range(16)), []),
        "OutAdder-8": (lambda: qml.OutAdder(range(8), range(8, 16), range(16, 24)), []),
        "SemiAdder-16": (lambda: qml.SemiAdder(range(16), range(16, 32), wide), wide),
        "TemporaryAND-measured": (measured_and, [3]),
    }.items():
        yield name, partial(export, make, ancillas)


def qrisp() -> Circuits:
    qrisp = import_module("qrisp")

    def export(
        use: Callable[[Any, Any], object], modulus: int = 0, measured: bool = False, bits: int = 3
    ) -> Export:
        kind = (
            partial(qrisp.QuantumModulus, modulus) if modulus else partial(qrisp.QuantumFloat, bits)
        )
        a, b = kind(), kind()
        qrisp.merge(a, b)
        qrisp.x([*a, *b])  # or Qrisp would take inputs that are still 0 for its ancillas
        qrisp.barrier([*a, *b])
        inputs = {qubit.identifier for qubit in (*a, *b)}
        result = use(a, b)
        circuit = a.qs.compile(compile_mcm=measured)
        del result  # which Qrisp frees with its last reference
        text = circuit.transpile().to_qasm3() if measured else circuit.qasm()
        names = [qubit.identifier for qubit in circuit.qubits]
        return text, [str(wire) for wire, name in enumerate(names) if name not in inputs]

    for name in ("cuccaro_adder", "gidney_adder", "fourier_adder", "qcla"):
        yield name, partial(export, getattr(qrisp, name))
    yield "gidney_adder-measured", partial(export, qrisp.gidney_adder, measured=True)
    yield "qcla-measured", partial(export, qrisp.qcla, measured=True)
    operations: dict[str, Callable[[Any, Any], object]] = {
        "sum": lambda a, b: a + b,
        "difference": lambda a, b: a - b,
        "product": lambda a, b: a * b,
        "add-in-place": lambda a, b: a.__iadd__(b),
        "add-constant": lambda a, b: a.__iadd__(3),
        "times-constant": lambda a, b: a.__imul__(3),
        "less-than": lambda a, b: a < b,
        "equal": lambda a, b: a == b,
        "divmod": partial(qrisp.q_divmod, prec=0),
    }
    yield from ((name, partial(export, use)) for name, use in operations.items())
    for name in ("cuccaro_adder", "gidney_adder", "fourier_adder", "qcla"):
        yield f"{name}-8", partial(export, getattr(qrisp, name), bits=8)
    yield "product-8", partial(export, operations["product"], bits=8)
    for name in ("add-in-place", "times-constant", "product"):
        yield f"modular-{name}", partial(export, operations[name], 7)


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    for circuits in (qualtran, cirq, pennylane, qrisp):
        if not find_spec(package := circuits.__name__):
            continue
        place = folder / f"{package} {version('cirq-core' if package == 'cirq' else package)}"
        place.mkdir(parents=True, exist_ok=True)
        for name, export in circuits():
            if any(place.glob(f"{name}.*")):
                continue
            try:
                text, ancillas = export()
                (place / f"{name}.qasm").write_text(f"{ANCILLAS}{','.join(ancillas)}\n{text}")
            except Exception as error:  # a result too: the toolchain's own
                (place / f"{name}.txt").write_text(f"{error!r:.300}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
