"""A Dask cluster as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from revsat.errors import InputError, missing_extra, warn

_PATIENCE = 5  # seconds for the scheduler to answer


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The workers of the scheduler at this address. Dask runs a lost worker's jobs again."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("Dask", "dask") from None
    advice = "start one with `dask scheduler`, and give its address, such as tcp://HOST:8786"
    if not address.strip():
        raise InputError(f"the scheduler's address is empty; {advice}")
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); {advice}") from None
    # If the scheduler is lost, each file says so, and Dask's tracebacks would add nothing.
    log = logging.getLogger("distributed.client")
    log.disabled, was_disabled = True, log.disabled
    try:
        if not client.nthreads():
            warn(f"the cluster has no workers yet; start some with `dask worker {address}`")
        yield client.get_executor(pure=False)
    finally:
        client.close()
        log.disabled = was_disabled
