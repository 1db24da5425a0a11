"""From the name of a built-in fault back to the fault.

A name is parsed, never looked up: a circuit can have billions of bridges.
"""

import re

from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import MODELS
from revsat.formats.files.source import brief


def named_fault(circuit: Circuit, name: str) -> Fault:
    """The fault that is printed under this name. The `(line N)` of a gate may be left out."""
    kinds = [model.kind() for model in MODELS.values()]
    try:
        for form, fault in (item for kind in kinds for item in kind.forms.items()):
            if match := re.fullmatch(form, name.strip(), re.DOTALL):
                return fault(circuit, *match.groups())
        examples = "; ".join(example for kind in kinds for example in kind.examples)
        raise InputError(f"names are as check prints them, such as {examples}")
    except InputError as error:
        raise InputError(f"no fault '{brief(name, 200)}': {error.cause}", circuit.name) from None
