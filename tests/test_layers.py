import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "revsat"
LAYERS = "errors limits circuit formats faults encoding engines theory proofs api strategies cli"


def imports(path):
    """The layers that a module imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("revsat."))


def test_a_layer_imports_only_those_before_it():
    order = ["__init__", "__version__", *LAYERS.split(), "__main__"]
    modules = {path: path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    edges = {(path, layer) for path in modules for layer in imports(path)}
    assert len(edges) > len(modules)
    own = {path: order.index(first.removesuffix(".py")) for path, first in modules.items()}
    assert [(str(path), layer) for path, layer in edges if order.index(layer) > own[path]] == []
