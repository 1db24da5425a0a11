"""Coverage and confidence, as JSON gives them and as people read them."""

import math
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction


def coverages(faults: int, untestable: int, detected: int) -> dict[str, Fraction]:
    """The detected over all faults, and over those not proved untestable. Of none it is all."""
    totals = {"fault_coverage": faults, "test_coverage": faults - untestable}
    return {name: Fraction(detected, n) if n else Fraction(1) for name, n in totals.items()}


def per_cent(share: Fraction) -> str:
    """Rounded down, so that 100% means all."""
    whole, hundredths = divmod(int(10_000 * share), 100)
    return f"{whole}%" if share in (0, 1) else f"{whole}.{hundredths:02}%"


def rounded_down(chance: float) -> str:
    """With enough digits to tell it from 1."""
    if chance >= 1:
        return "1"
    digits = max(4, 2 - math.floor(math.log10(1 - chance)))
    return f"{Decimal(repr(chance)).quantize(Decimal(10) ** -digits, ROUND_DOWN):f}"
