"""Random expressions, and their values by Python itself."""

import ast
from functools import cache

BINARY = ["+", "-", "*", "//", "%", "**", "<<", ">>", "&", "|", "^"]
BINARY += ["<", "<=", ">", ">=", "==", "!=", "and", "or"]


def random_expression(rng, names, depth=3):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(names) if rng.random() < 0.7 else f"({rng.randint(-5, 9)})"
    a, b, c = (random_expression(rng, names, depth - 1) for _ in range(3))
    shape, sign = rng.random(), rng.choice(BINARY)
    if shape < 0.1:
        return f"({rng.choice(['-', '+', '~', 'not '])}{a})"
    if shape < 0.2:
        return f"({a} if {b} else {c})"
    if shape < 0.25:
        return f"({a} < {b} <= {c})"
    if sign in ("**", "<<"):
        b = rng.choice([*names, f"({rng.choice(names)} - 1)", "0", "2", "3"])
        a = random_expression(rng, names, 0 if sign == "**" else depth - 1)
    return f"({a} {sign} {b})"


class _Whole(int):
    def __pow__(self, other):
        return _Whole(pow(int(self), other)) if other >= 0 else 1 // 0


def python_value(text, numbers):
    """None where it has no whole value."""
    try:
        return int(eval(_compiled(text), {"whole": _Whole, **numbers}))
    except (ZeroDivisionError, ValueError):
        return None


@cache
def _compiled(text):
    """With a negative exponent made an error, in place of a fraction."""
    tree = ast.parse(text, mode="eval")
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            node.left = ast.Call(ast.Name("whole", ast.Load()), [node.left], [])
    return compile(ast.fix_missing_locations(tree), "", "eval")


def numbers_on(vector, registers):
    return {
        name: sum(int(vector[wire]) << place for place, wire in enumerate(wires))
        for name, wires in registers.items()
    }
