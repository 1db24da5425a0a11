"""The .qc format of QCViewer, T-par and Feynman."""

from revsat.formats.circuits.qc.reader import read
from revsat.formats.circuits.qc.writer import write

__all__ = ["read", "write"]
