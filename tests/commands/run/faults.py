"""Stands in for the worker's function, and misbehaves on pages named for a fault.

A fault whose name ends in `once` strikes only the first time, and leaves the worker's parent's process ID behind.
"""
import errno
import os
import signal
import time
from pathlib import Path

from ocrd_arabline.jobs import page

PROCESS = f"{__name__}:process"
SWITCH_ON = f"from ocrd_arabline.commands.run import run; run.PROCESS = {PROCESS!r}"


def process(workspace, record, settings):
    fault = Path(record.name).stem
    if fault.endswith("once"):
        mark = workspace.parent / "struck"
        if mark.exists():
            fault = ""
        else:
            mark.with_suffix(".new").write_text(f"{os.getppid()} {os.getpid()}")
            mark.with_suffix(".new").rename(mark)
    if "hang" in fault:
        time.sleep(3600)
    if "crash" in fault:
        os.kill(os.getpid(), signal.SIGKILL)
    if "exit" in fault:
        os._exit(7)
    if "raise" in fault:
        raise ZeroDivisionError("no luck")
    if "full" in fault:
        raise OSError(errno.ENOSPC, "No space left on device")
    return page.process(workspace, record, settings)
