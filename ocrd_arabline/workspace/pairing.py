"""Pair two lists of pages by their names."""
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import TypeVar

from ..sources.inputs import SCANS

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)


def pair(left: Mapping[A, Sequence[str]], right: Mapping[B, Sequence[str]]) -> dict[A, B]:
    """Each page comes with what it may be called, the surest name first. A name counts if one on each side has it."""
    pairs: dict[A, B] = {}
    for depth in range(1, 1 + max(map(len, (*left.values(), *right.values())), default=0)):
        others, taken = _by_name(right, depth), set(pairs.values())
        for name, page in _by_name(left, depth).items():
            if name in others and page not in pairs and others[name] not in taken:
                pairs[page] = others[name]
                taken.add(others[name])
    return pairs


def bare(name: str) -> str:
    """Without the extensions of XML and images: `p1.jpg.xml` and `p1.png` are both `p1`."""
    path = PurePosixPath(unicodedata.normalize("NFC", name))
    while path.suffix.lower() in SCANS | {".xml"}:
        path = path.with_suffix("")
    return path.as_posix() if path.name else ""


def is_xml_name(path: PurePosixPath | Path) -> bool:
    """Whether a path, below the folder that is searched, is that of an XML file that is not hidden."""
    return path.suffix.lower() == ".xml" and not any(part.startswith(".") for part in path.parts)


def xml_files(folder: Path) -> Iterator[Path]:
    """Those in a folder, at any depth."""
    return (path for path in folder.rglob("*") if is_xml_name(path.relative_to(folder)))


def _by_name(pages: Mapping[A, Sequence[str]], depth: int) -> dict[str, A]:
    named = [(name, page) for page, names in pages.items() for name in dict.fromkeys(names[:depth]) if name]
    counts = Counter(name for name, _ in named)
    return {name: page for name, page in named if counts[name] == 1}
