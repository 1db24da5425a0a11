"""kickmix, the format of quantum arithmetic that clears its ancillas by measuring them."""

from revsat.formats.circuits.kickmix.reader import read
from revsat.formats.circuits.kickmix.writer import write

__all__ = ["read", "write"]
