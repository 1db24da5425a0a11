"""Moved to `revsat.proofs`."""

from revsat.proofs import prove

__all__ = ["prove"]
