"""The tests have every extra installed, so this one blocks them."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROGRAM = """
import pydoc, sys
sys.modules.update(dict.fromkeys({blocked}))
from revsat import *
import revsat, revsat.strategies, revsat.cli.main
from revsat.strategies import *
assert "judge_counts" in pydoc.plain(pydoc.render_doc(revsat))
assert pydoc.render_doc(revsat.strategies)
assert revsat.cli.main.run(["--help"]) == 0
{example}
result = minimize("specs/circuits/full-adder.real")
for call in [
    lambda: to_qiskit(result.circuit),
    lambda: device_circuits(result),
    lambda: revsat.strategies.circuits().example(),
]:
    try:
        call()
    except InputError as error:
        print("refused:", error)
"""


def modules_of_extras():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [each for group in extras["optional-dependencies"].values() for each in group]
    names = {re.match(r"[\w-]+", each)[0] for each in wanted} - {"revsat"} | {"distributed"}
    owners = packages_distributions().items()
    return sorted(m for m, found in owners if names & {d.replace("_", "-") for d in found})


def test_the_public_surface_and_the_readme_need_no_extra():
    blocked = modules_of_extras()
    assert {"qiskit", "hypothesis", "dask", "matplotlib", "kickmix"} <= set(blocked)
    examples = re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / "README.md").read_text())
    assert examples
    program = PROGRAM.format(blocked=blocked, example="\n".join(examples))
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    asked = re.findall(r'refused: .*pip install "\.\[(\w+)\]"', done.stdout)
    assert asked == ["qiskit", "qiskit", "hypothesis"]
