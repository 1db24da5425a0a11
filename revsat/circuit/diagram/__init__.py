"""Circuit diagrams. `lay_out` decides what goes where; the `as_` functions only draw it.

They know wires, gates and plain marks, and nothing of faults.
"""

from revsat.circuit.diagram.figure import Figure
from revsat.circuit.diagram.layout import Marks, Spot, lay_out
from revsat.circuit.diagram.measured import lay_out_measured
from revsat.circuit.diagram.quantikz import as_quantikz
from revsat.circuit.diagram.svg import as_svg
from revsat.circuit.diagram.text import as_text

__all__ = [
    "Figure",
    "Marks",
    "Spot",
    "as_quantikz",
    "as_svg",
    "as_text",
    "lay_out",
    "lay_out_measured",
]
