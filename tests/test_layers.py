import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "revsat"

# In each folder, an entry imports only those before it. `*` stands for the entries not named.
LAYERS = {
    "": "__init__ __version__ errors limits threads * plan circuit logic quantum formats "
    "expressions kernels faults engines diagnosis portfolio locating measured coverage auditing "
    "paper certificates api proofs strategies cli __main__",
    "circuit": "gates levels vectors * diagram circuit declaring sampling",
    "formats": "files circuits netlists testsets *",
    "formats/circuits": "common * loading",
    "faults": "fault effects injection propagation propagated_task targets models universe "
    "simulators *",
    "engines": "findings table sets testability bounds shots paper",
    "portfolio": "tuning workers parts referee report scheduler selection streams compaction "
    "methods run",
    "proofs": "results symbolic propositions *",
    "certificates": "verifier making",
    "api": "plans results certify outputs * batch",
    "cli": "* commands",
}
MOST_ENTRIES = 16


def imports(path):
    """What a module imports from the package, at its top or inside a function."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1:] for name in names if name.startswith("revsat."))


def upward(folder, order):
    """The imports between a folder's entries that go against this order."""
    inside, order = list(Path(folder).parts), order.split()

    def rank(name):
        return order.index(name if name in order or "*" not in order else "*")

    for path in (PACKAGE / folder).rglob("*.py"):
        own = path.relative_to(PACKAGE / folder).parts[0].removesuffix(".py")
        for name in imports(path) if own != "__init__" else ():
            if name[: len(inside)] == inside and rank(name[len(inside)]) > rank(own):
                yield str(path), ".".join(name)


@pytest.mark.parametrize("folder", LAYERS)
def test_an_entry_imports_only_those_before_it(folder):
    assert list(upward(folder, LAYERS[folder])) == []


@pytest.mark.parametrize("folder", LAYERS)
def test_the_opposite_order_is_noticed(folder):
    assert list(upward(folder, " ".join(reversed(LAYERS[folder].split()))))


def test_each_folder_states_its_job_and_can_be_taken_in_at_a_glance():
    for folder in {path.parent for path in PACKAGE.rglob("*.py")} - {PACKAGE}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text())), folder
        assert len(list(folder.glob("[!_.]*"))) <= MOST_ENTRIES, folder
