"""A folder of workspaces, as `arabline run --books` makes it.

Its list is JSON: `{"format": 1, "books": [{"folder": ..., "key": ..., "marks": [...]}, ...]}`.
"""
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..sources.inputs import METS
from .storage import write

BOOKS = "arabline-books.json"
FORMAT = 1


@dataclass(frozen=True)
class Shelved:
    """A book's workspace, as a path from the collection's folder, and what the book is known by.

    `key` is its path in the library or its address, and `marks` are samples of its files.
    """

    folder: str
    key: str = ""
    marks: Sequence[str] = ()


def books_in(folder: Path) -> list[Path]:
    """The METS files of a collection in order; none for anything else. ValueError if its list is damaged."""
    return [mets for book in read_shelf(folder) if (mets := folder / book.folder / METS).is_file()]


def read_shelf(folder: Path) -> list[Shelved]:
    """All books that runs were given, also those that got no workspace."""
    path = folder / BOOKS
    if not path.is_file():
        return []
    try:
        listing = json.loads(path.read_bytes())
        if listing["format"] == FORMAT:
            return [Shelved(str(book["folder"]), book["key"], book["marks"]) for book in listing["books"]]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged; remove it, and `arabline run --books` writes it again") from None
    raise ValueError(f"{path} has format {listing['format']}, and this version of arabline reads format {FORMAT}")


def write_shelf(folder: Path, books: Iterable[Shelved]) -> None:
    """Replace the list in one step."""
    listing = {"format": FORMAT, "books": [vars(book) for book in books]}
    write(folder / BOOKS, json.dumps(listing, indent=1).encode() + b"\n", durable=True)
