"""The arithmetic that users type: parsed, evaluated and built as netlists, but never run."""

from revsat.expressions.assumptions import Assumptions
from revsat.expressions.parsing import Scope

__all__ = ["Assumptions", "Scope"]
