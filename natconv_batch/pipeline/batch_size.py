"""The size of Polars' streaming batches, which is one setting for the whole process."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

_SETTING = "POLARS_IDEAL_MORSEL_SIZE"
_lock = threading.Lock()
_users = 0
_callers_own: str | None = None


@contextmanager
def batches_of(rows: int) -> Iterator[None]:
    """The last thread to leave puts the caller's own size back. `pl.Config` would put back another's."""
    global _users, _callers_own
    with _lock:
        if not _users:
            _callers_own = pl.Config.state().get(_SETTING)
        _users += 1
        pl.Config.set_streaming_chunk_size(rows)
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                pl.Config.set_streaming_chunk_size(int(_callers_own) if _callers_own else None)
