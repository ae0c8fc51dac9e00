"""One command at a time rewrites the METS of a workspace.

The folder itself is locked. filelock 4.7 was tried: it needs a file, which it leaves in the user's workspace, and it
granted its lock while the folder was locked as release 0.1.0 does it, so two versions could write at once.
"""
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Busy(ValueError):
    """Another command has the workspace."""


@contextmanager
def lock(folder: Path, shared: bool = False, wait: bool = False) -> Iterator[None]:
    """Make the folder and hold it, or raise Busy. The lock ends with the process, however that ends.

    Those who hold it `shared` keep out only a run or an import, and not each other.
    """
    folder.mkdir(parents=True, exist_ok=True)
    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise Busy("another arabline run, import or processor is working on it") from None
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(handle)
