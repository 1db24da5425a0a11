"""How a search for a proof shares its time.

It is a generator that yields after each slice of work, with a rough price of that slice in seconds.
Prices come from counts and never from the clock, so the same result gets the same certificate.
"""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

from revsat.certificates.verifier.document import Proof

T = TypeVar("T")

Work: TypeAlias = Generator[float, None, T]

Attempt: TypeAlias = Work[tuple[int, Proof] | None]
"""Ends with a bound and its proof, or with None if this kind of proof can go no further."""
