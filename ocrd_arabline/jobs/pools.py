"""Where the calls of a run go: to workers on this machine, or to a Dask cluster."""
import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from .workers import describe, guarded, is_disk_full, stop_workers

Key = TypeVar("Key")


@dataclass(frozen=True)
class Outcome:
    """What a call returned, or the cause of its failure and the time until then."""

    value: Any = None
    cause: str = ""
    seconds: float = 0.0


@dataclass(frozen=True)
class Pool:
    """An executor, the number of calls to keep under way, and the time limit of each in seconds."""

    executor: Executor
    width: Callable[[], int]
    timeout: float | None = None

    def map(self, function: str, calls: Iterable[tuple[Key, tuple[Any, ...]]]) -> Iterator[tuple[Key, Outcome]]:
        """Call `module:function` with each set of arguments, and yield each key as its call ends.

        `calls` is read only as workers come free, so its length costs no memory.
        """
        calls = iter(calls)
        running: dict[Future[Any], tuple[Key, float]] = {}
        while True:
            for key, arguments in islice(calls, max(0, self.width() - len(running))):
                running[self.executor.submit(guarded, function, arguments, self.timeout)] = key, time.monotonic()
            if not running:
                return
            for future in wait(running, timeout=5, return_when=FIRST_COMPLETED).done:
                key, start = running.pop(future)
                yield key, _outcome(future, round(time.monotonic() - start, 3))


def _outcome(future: Future[Any], seconds: float) -> Outcome:
    try:
        return Outcome(future.result())
    except CancelledError:
        raise ConnectionError("lost the connection to the scheduler") from None
    except Exception as error:
        if is_disk_full(error):
            raise
        if type(error).__name__ == "KilledWorker":  # by name, since Dask is optional
            return Outcome(cause="several Dask workers died while they worked on it", seconds=seconds)
        return Outcome(cause=describe(error), seconds=seconds)


@contextmanager
def local_pool(jobs: int | None = None, timeout: float | None = None) -> Iterator[Pool]:
    """`jobs` worker processes on this machine; by default one for each core."""
    width = jobs or _cores()
    executor = ThreadPoolExecutor(width)
    try:
        yield Pool(executor, lambda: width, timeout)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        stop_workers()
        executor.shutdown()


def _cores() -> int:
    """Those that this process may use, which under SLURM or taskset are not all."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def cluster_pool(address: str, timeout: float | None = None) -> Iterator[Pool]:
    """A worker process for each thread of a Dask cluster, which may grow and shrink meanwhile."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    threads, asked = 0, float("-inf")

    def width() -> int:
        nonlocal threads, asked
        if client.status != "running":
            raise ConnectionError("lost the connection to the scheduler")
        if time.monotonic() - asked > 2:
            threads, asked = sum(client.nthreads().values()), time.monotonic()
        return 2 * threads + 2  # a queue for each thread hides the way there and back

    with client:
        yield Pool(client.get_executor(pure=False), width, timeout)
