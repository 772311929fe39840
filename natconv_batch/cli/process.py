"""The process around the command. It imports nothing heavy until it has set itself up."""

import gc
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NoReturn

from natconv_batch.cli.exit_codes import FAILED
from natconv_batch.files.atomic import remove_unfinished

_SHOW_CURSOR = b"\x1b[?25h\n"  # the progress bar hides it
_LISTENING_S = 0.1
_WAITS_BETWEEN_COLLECTIONS, _WAITS_BETWEEN_FULL_ONES = 15, 300
# Polars does not document its settings here. A version that ignores them will only take more memory.
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",  # NumPy's idle threads would spin on our cores
    # Batches that wait between Polars' stages. It is our stage that they wait for, so more only take memory.
    "POLARS_DEFAULT_DISTRIBUTOR_BUFFER_SIZE": "1",
    "POLARS_DEFAULT_LINEARIZER_BUFFER_SIZE": "1",
    "POLARS_CSV_CHUNK_SIZE": "2500000",  # bytes; many chunks are parsed ahead, each to several times its size
}


def command() -> NoReturn:
    """The work has a thread of its own, which leaves this one free to hear Ctrl-C."""
    # Planning makes many objects and little garbage. Python would spend an eighth of an audit searching them.
    gc.disable()
    for name, value in _SETTINGS.items():
        os.environ.setdefault(name, value)
    if not any("://" in argument for argument in sys.argv):  # an object store's delay is worth the memory
        os.environ.setdefault("POLARS_ROW_GROUP_PREFETCH_SIZE", str(os.cpu_count() or 2))
    from natconv_batch.cli.main import main

    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, _stop)  # Polars' own handler can panic if it fires inside our callbacks
    work = ThreadPoolExecutor(1).submit(main)
    waits = 0
    while not wait([work], _LISTENING_S).done:  # on Windows, a signal does not end a wait
        waits += 1
        if waits % _WAITS_BETWEEN_COLLECTIONS == 0:
            gc.collect(0 if waits % _WAITS_BETWEEN_FULL_ONES else 2)
    code = work.result()
    if "distributed" in sys.modules and code < FAILED:
        sys.exit(code)  # Dask has its own tidying to do
    # All files are closed. Taking Python apart would cost a tenth of a small job, and after a failure
    # the threads of a stopped query could still be calling us.
    sys.stderr.flush()
    os._exit(code)


def _stop(number: int, _: object) -> NoReturn:
    remove_unfinished()
    os.write(2, _SHOW_CURSOR * os.isatty(2) + b"natconv: interrupted\n")
    os._exit(128 + number)
