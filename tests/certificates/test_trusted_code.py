"""The manual's table of trusted code is just what `verify` can import."""

import ast
import re
from pathlib import Path

from tests.test_layers import PACKAGE, imports

MANUAL = Path(__file__).parents[2] / "docs/certificates.md"


def reached(path, seen):
    """By any import, at a module's top or inside a function."""
    seen.add(path)
    for name in imports(path):
        for length in range(1, len(name) + 1):
            place = PACKAGE.joinpath(*name[:length])
            module = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
            if module.exists() and module not in seen:
                reached(module, seen)
    return seen


def test_the_table_names_all_that_is_imported_and_nothing_else():
    table = MANUAL.read_text().split("| Trusted |")[1].split("\n\n")[0]
    listed = set(re.findall(r"`([\w/]+(?:/|\.py))`", table)) - {"revsat/"}
    modules = reached(PACKAGE / "api/verify.py", set())
    with_code = [path for path in modules if len(ast.parse(path.read_text()).body) > 1]
    names = [path.relative_to(PACKAGE).as_posix() for path in with_code]
    assert {next((x for x in listed if name.startswith(x)), name) for name in names} == listed
