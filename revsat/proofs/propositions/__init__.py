"""The claims of each statement. A module is imported when it is first used, as each needs Z3."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
