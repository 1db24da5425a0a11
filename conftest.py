"""Settings shared by tests/ and specs/."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# A shell ignores Ctrl-C for a job in the background, and the programs that tests stop inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=30, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=1000, derandomize=False, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Or each worker would compile the kernels, and say so in some test's output."""
    from scripts.common.kernels import warm_up

    warm_up()


@pytest.fixture(scope="session")
def corpus():
    """The folder of public circuits, which the project does not ship."""
    folder = os.environ.get("REVSAT_CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("REVSAT_CORPUS does not name the folder of public circuits")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def reference(corpus):
    """The folder of reference tables, whose circuits are in the corpus."""
    return Path(__file__).parent / "reference"
