"""Minimal test sets for reversible logic circuits, with proofs.

The names in `__init__.pyi` are the whole public interface, together with `revsat.strategies`. Each
is imported when it is first used, so that a small job starts quickly.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
