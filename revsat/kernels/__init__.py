"""The compiled loops. Each module loads numba, so it is imported only when it is first used."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
