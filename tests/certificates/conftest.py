from collections import Counter

import pytest


@pytest.fixture
def tried():
    """Counts the generated proofs of each kind. `pytest -rP` shows the counts."""
    counts = Counter()
    yield counts
    for kind, count in counts.items():
        print(f"tried: {count} {kind}")
