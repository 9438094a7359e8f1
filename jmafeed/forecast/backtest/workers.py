"""Where a backtest's tasks run: in local processes, or on a Dask cluster.

This module must not import numpy, since a new process limits numpy's threads before it loads.
"""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

from jmafeed.forecast.errors import ForecastError

CONNECT_TIMEOUT_S = 10

_shared: object = None


class Workers(Protocol):
    def __call__(self, work: Callable[[Any, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        """`work(shared, task)` for each task, in the order of the tasks."""


@contextmanager
def local_workers(shared: object, count: int | None) -> Iterator[Workers]:
    """One process for each core unless `count` is given. Each is sent `shared` once."""
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count or _cores(), context, _start_worker, (pickle.dumps(shared),))
    try:
        yield lambda work, tasks: pool.map(partial(_with_shared, work), tasks)
    except BrokenProcessPool:
        raise ForecastError("a worker died; if memory ran out, use fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(shared: object, scheduler: str) -> Iterator[Workers]:
    """The workers of a running cluster, which need the same jmafeed installed."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ForecastError("a Dask cluster needs `pip install 'jmafeed[dask]'`") from None
    connect: Any = Client
    try:
        client = connect(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ForecastError(f"no Dask scheduler answers at {scheduler!r}: {error}") from None

    def run(work: Callable[[Any, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        # Bound inside a partial, a task is opaque to Dask, which would rebuild a dataclass.
        calls = [partial(_swapped, work, task) for task in tasks]
        return (each.result() for each in [client.submit(call, sent, pure=False) for call in calls])

    with client:
        # Unlike scattered data, a task's result is made again if the worker that holds it is lost.
        sent = client.submit(pickle.loads, pickle.dumps(shared), pure=False)
        try:
            yield run
        except KilledWorker as error:
            raise ForecastError(f"Dask's workers keep dying: {error}") from None


def _cores() -> int | None:
    """Linux may allow a process fewer than the machine has. Elsewhere the pool counts them."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None


def _start_worker(pickled: bytes) -> None:
    global _shared
    # The cores are already shared out, and threads would make sums depend on their number.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    _shared = pickle.loads(pickled)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _with_shared(work: Callable[[Any, Any], Any], task: object) -> Any:
    return work(_shared, task)


def _swapped(work: Callable[[Any, Any], Any], task: object, shared: object) -> Any:
    return work(shared, task)
