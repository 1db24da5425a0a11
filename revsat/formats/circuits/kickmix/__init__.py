"""kickmix, the format of quantum arithmetic that clears its ancillas by measuring them."""

from revsat.formats.circuits.kickmix.reader import read

__all__ = ["read"]
