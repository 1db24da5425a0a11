"""`minimize` for many files, on this machine's cores or on any executor."""

from revsat.api.batch.running import minimize_all

__all__ = ["minimize_all"]
