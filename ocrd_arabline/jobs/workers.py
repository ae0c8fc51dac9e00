"""Calls that run in a process of their own, so that a crash or a hang costs one page and not the run.

A worker is kept for the next call, which spares its start-up. Functions are named as `module:function`, so the
caller never has to import what only the workers need.

Two libraries were tried for this. With pebble 5.2 and with loky, a busy worker outlived a caller that was killed, and
would write behind the next run's back. In loky, a worker's crash also failed the other calls under way. pebble cannot
start in a daemonic process, which a Dask worker is. None takes as much as a millisecond of CPU time for a call.
"""
import atexit
import errno
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import IO, Any, cast

from ..startup import keep_memory, lasting_imports

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"], "1")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


class Failure(Exception):
    """A call raised an error, ran out of time or killed its worker. The message says which, in words."""


def describe(error: BaseException) -> str:
    """The cause of an error for a user. Only an unexpected kind of error is given with its type."""
    if isinstance(error, MemoryError):
        return "out of memory"
    text = " ".join(str(error).split())
    if text and isinstance(error, Failure | ValueError | OSError):
        return text
    return f"{type(error).__name__}: {text}".removesuffix(": ")


def is_disk_full(error: BaseException) -> bool:
    """Whether no later page could be written either."""
    return isinstance(error, OSError) and error.errno in _NO_ROOM


class _Worker:
    def __init__(self) -> None:
        start = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
        self.process = subprocess.Popen([sys.executable, "-c", start], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        env=os.environ | ONE_THREAD)
        self.requests, self.replies = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)

    def ask(self, request: object, timeout: float | None = None) -> Any:
        try:
            pickle.dump(request, self.requests)
            self.requests.flush()
            reply = select.poll()
            reply.register(self.replies, select.POLLIN)
            if reply.poll(timeout and 1000 * timeout):
                return pickle.load(self.replies)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise Failure(_cause_of_death(self.process.wait())) from None
        raise Failure(f"timed out after {timeout:g} s")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(BrokenPipeError):
            self.requests.close()
        self.replies.close()


def _cause_of_death(status: int) -> str:
    if status == -signal.SIGKILL:
        return "its worker was killed, perhaps for lack of memory"
    return f"its worker died ({signal.strsignal(-status) if status < 0 else f'exit status {status}'})"


_idle: list[_Worker] = []
_busy: set[_Worker] = set()
_lock = threading.Lock()


def guarded(function: str, arguments: tuple[Any, ...], timeout: float | None = None) -> Any:
    """Call `function` in a worker. Raises OSError if the disk is full, and Failure for whatever else goes wrong.

    The time limit does not count the worker's start-up.
    """
    worker = _take()
    try:
        worker.ask(function)
        value, error = worker.ask(arguments, timeout)
    except BaseException:
        worker.stop()
        raise
    finally:
        with _lock:
            _busy.discard(worker)
    with _lock:
        _idle.append(worker)
    if error:
        raise error
    return value


def _take() -> _Worker:
    with _lock:
        while _idle and _idle[-1].process.poll() is not None:
            _idle.pop().stop()
        worker = _idle.pop() if _idle else _Worker()
        _busy.add(worker)
    return worker


@atexit.register
def stop_workers() -> None:
    """End all workers. Calls under way fail."""
    with _lock:
        for worker in _busy:
            worker.process.kill()
        while _idle:
            _idle.pop().stop()


def serve() -> None:
    """The worker's side: answer calls until the caller is gone."""
    keep_memory()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what libraries print must not get among the replies
    threading.Thread(target=_follow_caller, daemon=True).start()

    def reply(value: object) -> None:
        pickle.dump(value, replies)
        replies.flush()

    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            function = _function(pickle.load(sys.stdin.buffer))
            reply("ready")
            arguments = pickle.load(sys.stdin.buffer)
            try:
                reply((function(*arguments), None))
            except Exception as error:
                reply((None, error if is_disk_full(error) else Failure(describe(error))))


@cache
def _function(name: str) -> Callable[..., Any]:
    module, _, function = name.partition(":")
    try:
        with lasting_imports():
            return getattr(import_module(module), function)
    except Exception as error:
        return partial(_fail, f"its worker cannot load {module}: {describe(error)}")


def _fail(cause: str, *arguments: object) -> None:
    raise Failure(cause)


def _follow_caller() -> None:
    """Exit in the middle of a call if the caller is killed, so that nothing writes behind the next run's back."""
    hang_up = select.poll()
    hang_up.register(0, select.POLLHUP)
    hang_up.poll()
    os._exit(1)
