from . import (
    any_size,
    completeness,
    definitions,
    greedy_bounds,
    lemmas,
    libraries,
    reversibility,
    set_sizes,
    subcircuits,
)

__all__ = [
    "any_size",
    "completeness",
    "definitions",
    "greedy_bounds",
    "lemmas",
    "libraries",
    "reversibility",
    "set_sizes",
    "subcircuits",
]
