"""Fault coverage and test coverage, as JSON gives them and as people read them."""

from fractions import Fraction


def coverages(faults: int, untestable: int, detected: int) -> dict[str, Fraction]:
    """The detected over all faults, and over those not proved untestable. Of none it is all."""
    totals = {"fault_coverage": faults, "test_coverage": faults - untestable}
    return {name: Fraction(detected, n) if n else Fraction(1) for name, n in totals.items()}


def per_cent(share: Fraction) -> str:
    """Rounded down, so that 100% means all."""
    whole, hundredths = divmod(int(10_000 * share), 100)
    return f"{whole}%" if share in (0, 1) else f"{whole}.{hundredths:02}%"
