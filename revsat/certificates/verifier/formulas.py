"""The formulas that the verifier builds, by Tseitin's encoding of the circuit and its faults.

There is one copy of the logic for each vector. With w wires, variable j*w + i + 1 is wire i of
vector j, and the nodes of each copy follow. A node n has the clauses

    (-n, a) (-n, b) ... (n, -a, -b, ...)                 for n = a AND b AND ...
    (-n, a, b) (-n, -a, -b) (n, -a, b) (n, a, -b)        for n = a XOR b

and a fault, whose condition in copy j is d_j, has the clause (d_1, ..., d_k).

The *staircase* breaks the symmetry between copies: the i-th leading fault must be detected by one
of the first i vectors. Any complete set can be put in such an order, whichever faults lead: for
i = 1, 2, ..., if none of the first i vectors detects fault i, swap a later one that does into
place i, which leaves the earlier places as they were.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from revsat import limits
from revsat.certificates.verifier.logic import AND, FALSE, XOR, Logic, Term
from revsat.certificates.verifier.simulation import Run
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.errors import InputError
from revsat.faults.fault import Fault


@dataclass(frozen=True)
class Conditions:
    """For each of some faults, the literal that holds just when a vector detects it."""

    logic: Logic
    literals: list[int]
    held: dict[int, int]

    def wires(self) -> list[int]:
        """The inputs that they depend on."""
        cone = self.logic.cone(self.literals)
        return [node - 1 for node in cone if 1 <= node <= len(self.logic.inputs)]


def conditions(subject: Subject, indices: Sequence[int], start: int = 0) -> Conditions:
    """A `start` past 0 drops the gates before it, and lets the wires there take any values."""
    logic = subject.logic(subject.circuit.width)
    run = fault_free(subject, indices, logic, start)
    literals = [condition(subject, run, logic, index) for index in indices]
    return Conditions(logic, literals, {} if start else subject.held)


def fault_free(subject: Subject, indices: Sequence[int], logic: Logic, start: int = 0) -> Run:
    """The circuit on the first inputs of the logic, as far as these faults need it."""
    circuit, faults = subject.circuit, [f for index in indices for f in subject.faults(index)]
    if any(fault.start < start for fault in faults):
        raise Refuted("a fault of the proof lies before its sub-circuit")
    held = {} if start else subject.held
    inputs = [Term(logic, held[w]) if w in held else x for w, x in enumerate(logic.inputs)]
    stop = len(circuit.gates) if subject.hides_outputs else max((f.stop for f in faults), default=0)
    return Run(circuit, inputs, start, stop)


def condition(subject: Subject, run: Run, logic: Logic, index: int) -> int:
    """With every output observed, the gates after the faults are a bijection, and are left out."""
    faults = subject.faults(index)
    stop = (
        len(subject.circuit.gates) if subject.hides_outputs else max(fault.stop for fault in faults)
    )
    errors, *others = (_errors_at(subject, run, fault, stop) for fault in faults)
    for wire, error in (each for other in others for each in other.items()):
        errors[wire] = errors[wire] ^ error if wire in errors else error
    seen = subject.observed if subject.hides_outputs else errors
    return logic.any(errors[wire].literal for wire in seen if wire in errors)


def _errors_at(subject: Subject, run: Run, fault: Fault, stop: int) -> dict[int, Term]:
    errors = run.errors(fault)
    for position, gate in enumerate(subject.circuit.gates[fault.stop : stop], fault.stop):
        if not errors.keys().isdisjoint(gate.wires):
            state = {wire: run.value(position, wire) for wire in gate.wires}
            state |= {wire: state[wire] ^ errors.pop(wire) for wire in state if wire in errors}
            gate.apply(state)
            after = {wire: state[wire] ^ run.value(position + 1, wire) for wire in state}
            errors |= {wire: error for wire, error in after.items() if error}
    return errors


def suffices(stated: Conditions, size: int, leading: int) -> list[list[int]]:
    """Satisfiable just when `size` vectors detect all the faults. The first few of them lead."""
    leading = min(leading, size)
    copies = Copies(stated, size, leading)
    stairs = enumerate(stated.literals[:leading], 1)
    wanted = [(literal, steps) for steps, literal in stairs]
    wanted += [(literal, size) for literal in dict.fromkeys(stated.literals)]
    return [*copies.clauses(), *(copies.in_some(*each) for each in wanted)]


def any_testable(stated: Conditions) -> list[list[int]]:
    """Satisfiable just when some vector detects one of the faults."""
    copies = Copies(stated, 1)
    return [*copies.clauses(), [copies.of(x, 0) for x in dict.fromkeys(stated.literals)]]


class Copies:
    def __init__(self, stated: Conditions, size: int, more: int = 0) -> None:
        """The caller adds a literal for each condition to each copy, and so many `more`."""
        self._stated, self._size, self._width = stated, size, len(stated.logic.inputs)
        cone = stated.logic.cone([FALSE, *stated.literals])
        inner = [node for node in cone if not 1 <= node <= self._width]
        self._ranks = {node: rank for rank, node in enumerate(inner, 1)}
        operands = sum(len(stated.logic.nodes[node][1]) for node in inner)
        each = 6 * operands + self._width + len(set(stated.literals)) + more
        if size * each > limits.CNF_LITERALS:
            raise InputError(
                f"the formula for {size:,} vectors is over the limit of {limits.CNF_LITERALS:,} "
                "literals; take fewer vectors, the circuit in parts, or another model"
            )

    def of(self, literal: int, copy: int) -> int:
        node = literal >> 1
        if node in self._ranks:
            variable = self._size * self._width + copy * len(self._ranks) + self._ranks[node]
        else:
            variable = copy * self._width + node
        return -variable if literal & 1 else variable

    def in_some(self, literal: int, copies: int) -> list[int]:
        return [self.of(literal, copy) for copy in range(copies)]

    def clauses(self) -> Iterator[list[int]]:
        for copy in range(self._size):
            for wire, value in self._stated.held.items():
                yield [self.of(2 * (wire + 1) + 1 - value, copy)]
            for node in self._ranks:
                kind, operands = self._stated.logic.nodes[node]
                n, given = self.of(2 * node, copy), [self.of(x, copy) for x in sorted(operands)]
                if kind == AND:
                    yield from ([-n, each] for each in given)
                    yield [n, *(-each for each in given)]
                elif kind == XOR:
                    a, b = given
                    yield from ([-n, a, b], [-n, -a, -b], [n, -a, b], [n, a, -b])
                else:
                    yield [-n]


def dimacs(clauses: Sequence[Sequence[int]], variables: int = 0) -> str:
    """The header counts at least so many variables, whether or not a clause has them."""
    variables = max(variables, max((abs(x) for clause in clauses for x in clause), default=0))
    lines = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])
