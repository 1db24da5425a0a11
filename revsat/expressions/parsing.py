"""From text to terms. Python's parser reads the text, and nothing ever runs it."""

import ast
import keyword
import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial, reduce
from itertools import pairwise

from revsat import limits
from revsat.circuit import Circuit
from revsat.circuit.declaring import wires_named
from revsat.circuit.measured import MeasuredCircuit
from revsat.circuit.registers import Registers
from revsat.errors import InputError
from revsat.expressions.ranges import Range, combined
from revsat.expressions.terms import Term, Undefined, applied, evaluated, subterms

_BINARY = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.BitAnd: "&",
    ast.BitOr: "|",
    ast.BitXor: "^",
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!="}
_MIRRORED = {ast.Gt: "<", ast.GtE: "<="}
_ASSOCIATIVE = ("+", "*", "&", "|", "^")
_CHAIN = 8  # operands; a longer chain becomes a tree, so that it does not count as nesting
_LISTED = 12  # names, in a message
_TOO_DEEP = f"it is nested more than {limits.NESTING} deep; write it more simply"


@contextmanager
def blamed(option: str, text: str) -> Iterator[None]:
    """Says in any error which option it is about."""
    try:
        yield
    except InputError as error:
        shown = text if len(text) <= 80 else f"{text[:77]}..."
        raise InputError(f"--{option} {shown!r}: {error.cause}") from None


class Scope:
    """The names that expressions may use: `registers`, and the values given to `let`.

    The registers that the user has `named` come first, and hide any others of the same name.
    """

    def __init__(self, registers: Registers, named: Registers | None = None) -> None:
        self.named = dict(named or {})
        self.registers = self.named | dict(registers) | self.named
        self._values: dict[str, Term] = {}
        self._made: dict[tuple[object, ...], Term] = {}

    @classmethod
    def of(
        cls,
        circuit: Circuit | MeasuredCircuit,
        let: Iterable[tuple[str, str]] = (),
        register: Iterable[tuple[str, str]] = (),
    ) -> "Scope":
        """A circuit's wires and registers, and those of the user, which may take their names."""
        own = dict(circuit.registers)  # they come first in a list of names, and hide any wire's
        wires = {name: (wire,) for wire, name in enumerate(circuit.wires)}
        made: dict[str, tuple[int, ...]] = {}
        for name, text in register:
            with blamed("register", f"{name}={text}"):
                _check_name(name, made)
                made[name] = tuple(wires_named(circuit, text))
                if len(set(made[name])) < len(made[name]):
                    raise InputError("it has a wire twice; list each once")
        scope = cls(own | wires | own, made)
        for name, text in let:
            scope.let(name, text)
        return scope

    @property
    def words(self) -> list[tuple[int, ...]]:
        """The registers of several wires, with the user's last."""
        return [wires for wires in reversed(self.registers.values()) if len(wires) > 1]

    def let(self, name: str, text: str) -> None:
        with blamed("let", f"{name}={text}"):
            _check_name(name, self.registers | self._values)
            self._values[name] = term = self.term(text)
            if not any(each.wires for each in subterms([term])):
                try:
                    evaluated(term, lambda wires: 0)
                except Undefined as error:
                    raise InputError(f"it {error}") from None

    def term(self, text: str) -> Term:
        return self._term(_parsed(text), 0)

    def conjuncts(self, text: str) -> list[Term]:
        """Terms that are all true just when the text is."""
        terms, waiting = [], [_parsed(text)]
        while waiting:
            match waiting.pop():
                case ast.BoolOp(ast.And(), values):
                    waiting += reversed(values)
                case ast.Compare() as node:
                    terms += self._comparisons(node, 0)
                case node:
                    terms.append(self._term(node, 0))
        return terms

    def assignment(self, text: str) -> tuple[tuple[int, ...], Term]:
        """The wires of the register and the term, of `register = expression`."""
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or value[0] == "=" or name[-1] in "<>!+-*/%&|^":
            raise InputError("write a register, one =, and its value, as in 'b = a + b'")
        if name in self.registers:
            return self.registers[name], self.term(value)
        if name in self._values or (target := self.term(name)).kind != "register":
            raise InputError(f"{name:.80} is no register; write one to the left of the =")
        return target.wires, self.term(value)

    def _term(self, node: ast.expr, depth: int) -> Term:
        if depth > limits.NESTING:
            raise InputError(_TOO_DEEP)
        term = partial(self._term, depth=depth + 1)
        match node:
            case ast.Constant(int() as number):
                return self._make("number", number=int(number))
            case ast.Name(name):
                return self._values.get(name) or self._register(name)
            case ast.Subscript(ast.Name(name), ast.Constant(int() as index)):
                whole = self.registers.get(name, ())
                if f"{name}[{index}]" not in self.registers and index < len(whole):
                    return self._make("register", wires=(whole[index],))
                return self._register(f"{name}[{index}]")
            case ast.UnaryOp(ast.UAdd(), operand):
                return term(operand)
            case ast.UnaryOp(sign, operand):
                kind, number = {ast.USub: ("-", 0), ast.Invert: ("^", -1)}.get(
                    type(sign), ("==", 0)
                )
                return self._operation(kind, self._make("number", number=number), term(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _BINARY:
                kind, rest = _BINARY[type(sign)], [right]
                while kind in _ASSOCIATIVE and isinstance(left, ast.BinOp) and left.op == sign:
                    rest.insert(0, left.right)
                    left = left.left
                return _joined(partial(self._operation, kind), [*map(term, [left, *rest])])
            case ast.BoolOp(sign, values):
                join = self._and if isinstance(sign, ast.And) else self._or
                return _joined(join, [*map(term, values)])
            case ast.Compare():
                return _joined(self._and, self._comparisons(node, depth))
            case ast.IfExp(condition, then, otherwise):
                return self._choice(term(condition), term(then), term(otherwise))
        raise _refusal(node)

    def _comparisons(self, node: ast.Compare, depth: int) -> list[Term]:
        sides = [self._term(side, depth + 1) for side in [node.left, *node.comparators]]
        terms = []
        for sign, (left, right) in zip(map(type, node.ops), pairwise(sides), strict=True):
            if sign in _COMPARISONS:
                terms.append(self._operation(_COMPARISONS[sign], left, right))
            elif sign in _MIRRORED:
                terms.append(self._operation(_MIRRORED[sign], right, left))
            else:
                raise InputError("`in` and `is` are not understood; compare with == and join by or")
        return terms

    def _and(self, left: Term, right: Term) -> Term:
        return self._choice(left, right, self._make("number"))

    def _or(self, left: Term, right: Term) -> Term:
        return self._choice(left, left, right)

    def _choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if condition.kind == "number":
            return then if condition.number else otherwise
        return self._make("if", (condition, then, otherwise))

    def _operation(self, kind: str, left: Term, right: Term) -> Term:
        if left.kind == right.kind == "number":
            with suppress(Undefined):  # it may be in a branch that is never taken
                combined(kind, Range.over(left.number), Range.over(right.number))  # its size
                return self._make("number", number=applied(kind, left.number, right.number))
        return self._make(kind, (left, right))

    def _register(self, name: str) -> Term:
        if wires := self.registers.get(name):
            return self._make("register", wires=wires)
        wide = {other for other, wires in self.registers.items() if len(wires) > 1}
        known = sorted([*self._values, *self.registers], key=lambda other: other not in wide)
        choices = ", ".join(f"{other:.40}" for other in known[:_LISTED])
        raise InputError(
            f"there is no register or value {name!r:.80}; define it with --register or --let, "
            f"or choose from {choices}{', ...' * (len(known) > _LISTED)}"
        )

    def _make(
        self, kind: str, operands: tuple[Term, ...] = (), number: int = 0, wires: Sequence[int] = ()
    ) -> Term:
        depth = 1 + max((operand.depth for operand in operands), default=-1)
        if depth > limits.NESTING:
            raise InputError(_TOO_DEEP)
        term = Term(kind, operands, number, tuple(wires), depth)
        return self._made.setdefault((kind, operands, number, term.wires), term)


def _check_name(name: str, taken: Container[str]) -> None:
    if name in taken:
        raise InputError(f"{name:.80} already names a register or a value; choose another name")
    if not name.isidentifier() or keyword.iskeyword(name):
        raise InputError(f"{name!r:.80} cannot be a name; use letters, digits and _, as in Python")


def _parsed(text: str) -> ast.expr:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"it has over {limits.EXPRESSION_LENGTH:,} characters; name its parts")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip(), mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None
    except (SyntaxError, ValueError) as error:
        cause = str(error.args[0]).partition(";")[0].partition(". ")[0]
        if "nested" in cause:
            raise InputError(_TOO_DEEP) from None
        advice = "write it as in Python, with and, or, not and =="
        if ".." in text:
            advice = "give a range of wires a name first, as in --register a=q[0..3]"
        raise InputError(f"it is no expression ({cause:.100}); {advice}") from None


def _refusal(node: ast.expr) -> InputError:
    match node:
        case ast.BinOp(op=ast.Div()):
            return InputError("/ does not give whole numbers; write //")
        case ast.Constant():
            return InputError(f"{node.value!r:.40} is no whole number")
        case ast.Subscript():
            return InputError("an index is one number, as in q[3]; for more, use --register")
        case ast.Call():
            return InputError("there are no functions; use operators, such as ** and x if c else y")
    return InputError(
        "use only registers, whole numbers, + - * // % ** << >> & | ^ ~, comparisons, "
        "and, or, not, and x if c else y"
    )


def _joined(join: Callable[[Term, Term], Term], terms: list[Term]) -> Term:
    if len(terms) <= _CHAIN:
        return reduce(join, terms)
    half = len(terms) // 2
    return join(_joined(join, terms[:half]), _joined(join, terms[half:]))
