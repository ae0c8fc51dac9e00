"""What makes a process of our own faster: quick imports, and memory that is used again."""
import ctypes
import gc
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_TRIM, _MMAP = ("MALLOC_TRIM_THRESHOLD_", -1), ("MALLOC_MMAP_THRESHOLD_", -3)  # with mallopt's numbers
_LARGE_PAGE = 16e6


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Keep the garbage collector from searching what the block imports, which it would do again and again in vain.

    Measured with `gc.callbacks` on a processor and six pages: 0.02 s of CPU in the collector instead of 0.3 s.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if enabled:
            gc.enable()


def keep_memory(pixels: int = 0) -> None:
    """Keep glibc from handing freed arrays back to the system, only to fault them in again for the next step.

    Measured on six book pages: 2,500 fewer page faults for each, which is 13 ms of system time or 4% of a page.
    On a page of many `pixels` the large ones do go back, since the gaps that they leave would add to the peak.
    """
    if platform.libc_ver()[0] == "glibc":
        for (variable, number), size in ((_TRIM, 2**27), (_MMAP, 2**25 if pixels < _LARGE_PAGE else 2**22)):
            if variable not in os.environ:
                ctypes.CDLL(None).mallopt(number, size)
