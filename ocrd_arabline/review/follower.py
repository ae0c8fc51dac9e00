"""What follows a saved change in the background: line images and machine text, the report, and the METS."""
import threading
import time
from collections.abc import Callable, Hashable

from ..errors import LOG
from ..jobs.workers import describe


class Follower:
    """Does chores one at a time, each when it is due. A chore that is asked for again is put off, and done once."""

    def __init__(self) -> None:
        self._chores: dict[Hashable, tuple[float, Callable[[], object]]] = {}
        self._doing: Hashable = None
        self._closing = False
        self._news = threading.Condition()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def later(self, key: Hashable, seconds: float, chore: Callable[[], object]) -> None:
        """Have a chore done after so many seconds."""
        with self._news:
            self._chores[key] = time.monotonic() + seconds, chore
            self._news.notify_all()

    def has(self, key: Hashable) -> bool:
        """Whether a chore is waiting or under way."""
        with self._news:
            return key in self._chores or key == self._doing

    def cancel(self, key: Hashable) -> None:
        """Drop a chore, or wait for its end if it is under way."""
        with self._news:
            self._chores.pop(key, None)
            self._news.wait_for(lambda: self._doing != key)

    def close(self) -> None:
        """Do all that is left at once."""
        with self._news:
            self._closing = True
            self._news.notify_all()
        self._thread.join()

    def _work(self) -> None:
        while chore := self._next():
            try:
                chore()
            except Exception as error:  # the correction is safe, and the next run does what is left
                LOG.warning("warning: %s", describe(error))

    def _next(self) -> Callable[[], object] | None:
        with self._news:
            self._doing = None
            self._news.notify_all()
            while self._chores or not self._closing:
                key = min(self._chores, key=lambda key: self._chores[key][0], default=None)
                wait = None if key is None else self._chores[key][0] - time.monotonic()
                if wait is not None and (wait <= 0 or self._closing):
                    self._doing = key
                    return self._chores.pop(key)[1]
                self._news.wait(wait)
            return None
