"""A file's name as METS and PAGE may spell it: a path, a `file:` URI, percent-encoded, or from another system."""
import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

_FILE_URI = re.compile(r"file:(//localhost(?=/)|//)?", re.IGNORECASE)


def is_remote(name: str) -> bool:
    """Whether a name is an address of something that is not on this machine."""
    return "://" in name and not _FILE_URI.match(name)


def local_name(folder: Path, name: str) -> str | None:
    """The spelling under which a file is found from `folder`; None if there is no such file."""
    return None if is_remote(name) else next((path for path in _spellings(name) if os.path.isfile(folder / path)), None)


def as_path(name: str) -> str:
    """A name without the scheme `file:`."""
    return name[match.end():] if (match := _FILE_URI.match(name)) else name


def base_name(name: str) -> str:
    """The last part of a path or address, in a form that can be compared."""
    path = name.partition("?")[0] if is_remote(name) else name
    return unicodedata.normalize("NFC", re.split(r"[/\\]", unquote(path))[-1])


def _spellings(name: str) -> Iterator[str]:
    for path in dict.fromkeys([name, as_path(name), unquote(as_path(name)), as_path(name).replace("\\", "/")]):
        yield from dict.fromkeys([path, unicodedata.normalize("NFC", path), unicodedata.normalize("NFD", path)])
