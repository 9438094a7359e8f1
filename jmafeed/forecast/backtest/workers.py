"""Where a backtest's tasks run: in local processes, or on a Dask cluster.

This module must not import numpy, since a new process limits numpy's threads before it loads.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

import cloudpickle  # type: ignore[import-untyped]

from jmafeed.forecast.errors import ForecastError

CONNECT_TIMEOUT_S = 10

_shared: object = None


class Workers(Protocol):
    def __call__(self, work: Callable[[Any, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        """`work(shared, task)` for each task, in the order of the tasks."""


class _Process(SpawnProcess):
    """A process that does not run the caller's script again, as multiprocessing's own would.

    Models travel by value, so a script needs no `if __name__ == "__main__"` around a backtest.
    """

    def start(self) -> None:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            with _safe_path_for_children():
                super().start()
        finally:
            sys.modules["__main__"] = main


class _Context(SpawnContext):
    Process = _Process


def pickled_model(name: str, model: object, *, for_cluster: bool) -> bytes:
    """Pickle a model, with its code if that is in a notebook or a script.

    A cluster's machines also lack the modules of the working directory, so those go along too.
    """
    modules = _modules_of_working_directory() if for_cluster else []
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(model))
    except (pickle.PicklingError, TypeError) as error:
        raise ForecastError(f"the model {name!r} cannot be sent to the workers: {error}") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


@contextmanager
def local_workers(shared: object, count: int | None) -> Iterator[Workers]:
    """One process for each core unless `count` is given. Each is sent `shared` once."""
    with _safe_path_for_children():
        pool = ProcessPoolExecutor(
            count or _cores(), _Context(), _start_worker, (pickle.dumps(shared),)
        )
    try:
        yield lambda work, tasks: pool.map(partial(_with_shared, work), tasks)
    except BrokenProcessPool:
        raise ForecastError("a worker died; if memory ran out, use fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _safe_path_for_children() -> Iterator[None]:
    """Like `python -P`, or multiprocessing's children run a random.py of the working directory.

    They are then given this process's path, so a model from that directory still loads.
    """
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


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


def _modules_of_working_directory() -> list[ModuleType]:
    """The loaded modules and packages that lie directly in it, apart from jmafeed itself."""
    here = Path.cwd()
    return [
        module
        for name, module in list(sys.modules.items())
        if "." not in name
        and name not in ("jmafeed", "__main__", "__mp_main__")
        and (file := getattr(module, "__file__", None))
        and Path(file) in (here / f"{name}.py", here / name / "__init__.py")
    ]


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
