"""Run tasks on Dask. Workers read and write the data themselves, and send back only receipts."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

import polars as pl

from natconv_batch.errors import InputError, first_line, own_fault
from natconv_batch.pipeline.dataset import Runner
from natconv_batch.pipeline.parts import Receipt, Task, write_part
from natconv_batch.version import __version__

_THREADS = "POLARS_MAX_THREADS"


@contextmanager
def cluster(workers: int | None, scheduler: str | None) -> Iterator[Runner]:
    """A cluster of our own on this machine, or the one at `scheduler`."""
    if find_spec("distributed") is None:
        raise InputError('--workers and --scheduler need Dask: pip install "natconv_batch[cluster]"')
    from distributed import Client

    with ExitStack() as stack:
        try:
            client = stack.enter_context(
                Client(scheduler or stack.enter_context(local_cluster(workers or 1)))
            )
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler} ({first_line(error)})") from None
        _refuse_other_versions(client)
        yield lambda tasks: _run(client, tasks)


@contextmanager
def local_cluster(workers: int) -> Iterator[Any]:
    import dask
    from distributed import LocalCluster

    # Workers inherit the environment as they are spawned, and share out this machine's cores.
    cores, before = pl.thread_pool_size(), os.environ.get(_THREADS)
    os.environ[_THREADS] = str(max(1, cores // workers))
    try:
        with (
            dask.config.set({"distributed.worker.multiprocessing-method": "spawn"}),
            LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                memory_limit=0,  # a task streams; there is nothing for Dask to spill
                silence_logs=logging.ERROR,
            ) as started,
        ):
            yield started
    finally:
        del os.environ[_THREADS]
        os.environ.update({} if before is None else {_THREADS: before})


def _refuse_other_versions(client: Any) -> None:
    def installed() -> str:  # a closure, so that it travels whole to a worker that lacks the package
        try:
            return str(__import__("natconv_batch").__version__)
        except ImportError:
            return "none"

    if not (versions := client.run(installed)):
        logging.getLogger("natconv_batch").warning("natconv: the cluster has no workers yet; waiting")
    for worker, version in versions.items():
        if version != __version__:
            raise InputError(
                f"the worker at {worker} has natconv version {version}; install {__version__} there"
            )


def _run(client: Any, tasks: list[Task]) -> Iterator[tuple[Task, Receipt | str]]:
    from distributed import CancelledError, KilledWorker, as_completed

    futures = {client.submit(partial(write_part, task), pure=False): task for task in tasks}
    for future in as_completed(list(futures)):
        task = futures.pop(future)
        try:
            outcome = future.result()
        except (KilledWorker, CancelledError, OSError, MemoryError) as error:  # the other parts go on
            outcome = f"{task.piece.location}: it failed on the cluster ({first_line(error)})"
        except Exception as error:
            outcome = f"{task.piece.location}: {own_fault(error)}"
        yield task, outcome
        future.release()
