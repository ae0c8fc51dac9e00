"""What makes a process of our own faster: quick imports, and memory that is used again."""
import ctypes
import gc
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_MALLOC = {"MALLOC_TRIM_THRESHOLD_": (-1, 2**27), "MALLOC_MMAP_THRESHOLD_": (-3, 2**25)}  # mallopt's numbers, bytes


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Keep the garbage collector from searching what the block imports, which it would do again and again in vain."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if enabled:
            gc.enable()


def keep_memory() -> None:
    """Keep glibc from handing freed arrays back to the system, only to fault them in again for the next step."""
    if platform.libc_ver()[0] == "glibc":
        for variable, setting in _MALLOC.items():
            if variable not in os.environ:
                ctypes.CDLL(None).mallopt(*setting)
