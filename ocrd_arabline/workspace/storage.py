"""Writing files in one step, and telling whether they have changed."""
import hashlib
import os
import shutil
import time
import zlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from ..sources.storage import PARTIAL, replacing

_ABANDONED_SECONDS = 3600  # far longer than a page takes


def write(path: Path, content: bytes, durable: bool = False) -> None:
    """Write a file in one step. If `durable`, it is on the disk by then."""
    with replacing(path, durable) as file:
        file.write(content)


def copy(source: Path, path: Path) -> None:
    """Copy a file's content in one step."""
    with source.open("rb") as original, replacing(path) as file:
        shutil.copyfileobj(original, file)


def stamp(path: Path) -> str:
    """What changes when a file does; empty if it is out of reach."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size}@{status.st_mtime_ns}"


def checksum(content: bytes) -> str:
    """Tells a file from a changed or damaged one."""
    return f"{zlib.crc32(content):08x}"


def file_checksum(path: Path) -> str:
    """The checksum of a file; empty if it is out of reach."""
    try:
        return checksum(path.read_bytes())
    except OSError:
        return ""


def touched(path: Path) -> int:
    """A time that also changes when a file is renamed, and that no copy keeps; 0 if it is out of reach."""
    try:
        return path.stat().st_ctime_ns
    except OSError:
        return 0


def digest(path: Path) -> str:
    """Tells a scan from all others, whatever it is called; empty if it is no file that can be read."""
    try:
        return _digest(path, stamp(path), touched(path)) if path.is_file() else ""
    except OSError:
        return ""


@lru_cache(maxsize=4)  # each page of a PDF asks
def _digest(path: Path, *state: object) -> str:
    summed = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            summed.update(block)
    return summed.hexdigest()[:24]


def sweep(folder: Path) -> None:
    """Remove what a command that was killed left half written."""
    if not folder.is_dir():
        return
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.endswith(PARTIAL) and entry.is_dir(follow_symlinks=False):
                _sweep_spool(Path(entry))
            elif entry.name.endswith(PARTIAL):
                os.unlink(entry)


def _sweep_spool(folder: Path) -> None:
    """An export takes no lock, and may still be writing into its folder."""
    with suppress(OSError):
        last_change = max(path.stat().st_mtime for path in (folder, *folder.iterdir()))
        if time.time() - last_change > _ABANDONED_SECONDS:
            shutil.rmtree(folder)
