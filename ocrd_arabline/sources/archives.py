"""Books in zip and CBZ files. Unpacked, one is a folder like any other."""
import os
import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..errors import InputError
from .inputs import printable
from .storage import replacing, write

_SUFFIXES = (".zip", ".cbz")
_ENCRYPTED, _UTF8 = 0x1, 0x800
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, InputError)


def is_archive(path: Path) -> bool:
    """Whether a file is meant to be an archive; `unpack` says if it is damaged."""
    return path.suffix.lower() in _SUFFIXES and os.path.isfile(path)


def unpack(archive: Path, folder: Path) -> list[str]:
    """Make `folder`, which belongs to the caller, hold the archive's files and no others.

    A file that cannot be unpacked is left empty, so that it keeps its place among the pages. Returns a remark on
    each. InputError says that the archive as a whole cannot be used.
    """
    try:
        opened = zipfile.ZipFile(archive)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise InputError(f"{archive}: this is not a zip file, or it is damaged ({error})") from None
    with opened:
        members = _places(opened, folder)
        folder.mkdir(parents=True, exist_ok=True)
        for stale in [path for path in folder.rglob("*") if path not in members and path.is_file()]:
            stale.unlink()
        # The files get the archive's time, by which those that are already there are known.
        changed = archive.stat().st_mtime_ns
        missing = {path: member for path, member in members.items() if not _is_there(path, member, changed)}
        needed = sum(member.file_size for member in missing.values())
        if needed > shutil.disk_usage(folder).free:
            raise InputError(f"{archive}: unpacking it takes {needed / 10**6:,.0f} MB, and the disk has less room")
        remarks = []
        for path, member in missing.items():
            try:
                _extract(opened, member, path)
                os.utime(path, ns=(changed, changed))
            except _UNREADABLE as error:
                write(path, b"")
                remarks.append(printable(f"{archive.name}: {path.relative_to(folder)} cannot be unpacked: {error}"))
        return remarks


def _is_there(path: Path, member: zipfile.ZipInfo, changed: int) -> bool:
    return path.is_file() and (path.stat().st_size, path.stat().st_mtime_ns) == (member.file_size, changed)


def _extract(opened: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    if member.flag_bits & _ENCRYPTED:
        raise InputError("it has a password; unpack the archive yourself")
    with opened.open(member) as packed, replacing(path) as file:
        shutil.copyfileobj(packed, file)


def _places(opened: zipfile.ZipFile, folder: Path) -> dict[Path, zipfile.ZipInfo]:
    """A path inside `folder` for each file. Two of one name, in any letter case, both get one."""
    places, taken = {}, set()
    for member in opened.infolist():
        name = _name(member)
        parts = [part for part in re.split(r"[/\\]", name) if part.strip(".") and not part.endswith(":")]
        if not parts or name.endswith(("/", "\\")):
            continue
        wanted = folder.joinpath(*parts)
        choices = (wanted.with_stem(f"{wanted.stem}-{number}") if number > 1 else wanted for number in count(1))
        path = next(choice for choice in choices if str(choice).casefold() not in taken)
        taken.add(str(path).casefold())
        places[path] = member
    return places


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so, and Python then reads it as code page 437."""
    if not member.flag_bits & _UTF8:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename
