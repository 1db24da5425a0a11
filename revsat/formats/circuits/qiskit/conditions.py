"""The conditions of Qiskit's `if_test`: a bit or a register with its value, or an expression."""

from collections.abc import Mapping
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit.classical import expr

from revsat import limits
from revsat.errors import InputError
from revsat.formats.circuits.common import marks
from revsat.formats.circuits.common.marks import Condition, Value

_JOINED = {"AND": marks.every, "OR": marks.some, "XOR": marks.parity}


def condition_of(condition: Any, places: Mapping[Any, int]) -> Condition:
    """`places` has the number of each classical bit."""
    if isinstance(condition, tuple):
        return marks.equal(_value(condition[0], places, 0), marks.constant(int(condition[1])))
    return marks.some(_value(condition, places, 0))


def _value(node: Any, places: Mapping[Any, int], depth: int) -> Value:
    def inner(part: Any) -> Value:
        return _value(part, places, depth + 1)

    if depth > limits.NESTING:
        raise InputError(f"a condition nests deeper than the limit of {limits.NESTING}")
    if isinstance(node, qk.Clbit | qk.ClassicalRegister):
        return [places[bit] for bit in ([node] if isinstance(node, qk.Clbit) else node)]
    if isinstance(node, expr.Var) and not node.standalone:
        return inner(node.var)
    if isinstance(node, expr.Value) and isinstance(node.value, int):
        return _sized(marks.constant(node.value), node.type)
    if isinstance(node, expr.Cast):
        return _sized(inner(node.operand), node.type)
    if isinstance(node, expr.Index) and isinstance(node.index, expr.Value):
        return inner(node.target)[node.index.value : node.index.value + 1]
    name = node.op.name if isinstance(node, expr.Unary | expr.Binary) else ""
    if name in ("LOGIC_NOT", "BIT_NOT"):
        return [marks.negated(bit) for bit in inner(node.operand)]
    if name in ("EQUAL", "NOT_EQUAL"):
        same = marks.equal(inner(node.left), inner(node.right))
        return [same if name == "EQUAL" else marks.negated(same)]
    if join := _JOINED.get(name.partition("_")[2]):
        return [join(pair) for pair in marks.columns(inner(node.left), inner(node.right))]
    raise InputError(
        "this condition is not read; build it from measured bits and numbers, with equal, "
        "not_equal, and the logical and bitwise operations"
    )


def _sized(value: Value, kind: Any) -> Value:
    """As a type that has a width, or else as a truth value."""
    if (width := getattr(kind, "width", None)) is None:
        return [marks.some(value)]
    return [*value, *[marks.FALSE] * width][:width]
