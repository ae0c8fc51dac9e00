"""The one way to find the scan that a PAGE or ALTO file names."""
import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError
from ..imaging.images import open_image
from ..sources.names import safe_name
from .names import base_name, is_remote, local_name


def find_scan(folder: Path, named: str, document: Path | str, size: tuple[int, int],
              listed: Iterable[str | None] = ()) -> str:
    """The path, from `folder`, of the image that `document` calls `named` and takes to have this `size`.

    `listed` are the images that the METS has for the same page. In turn, the scan is:
    - the named file, seen from the workspace as in OCR-D, or from the document as in Kraken;
    - a listed image of that name in any folder, or such a file beside the document or above it, as in Transkribus;
    - a listed image of that size, if the name is a URL or is what an export calls that image.

    InputError says that there is none.
    """
    beside = Path(document).parent
    if found := local_name(folder, named) or _seen_from(folder, beside, named):
        return found
    images = [path for name in listed if name and (path := local_name(folder, name))]
    bare = base_name(named)
    namesakes = [image for image in images if base_name(image) == bare]  # thumbnails often have the scan's name
    found = (min(namesakes, key=lambda image: image_size(folder / image) != size, default=None)
             or _seen_from(folder, beside, bare) or _seen_from(folder, beside.parent, bare))
    renamed = (image for image in images if is_remote(named) or _is_export_of(named, image))
    return (found or next((image for image in renamed if image_size(folder / image) == size), None)
            or require(folder, named))


def _is_export_of(name: str, image: str) -> bool:
    """An export has the scan's name made safe, without the page ID that the workspace puts before it."""
    exported, stored = (safe_name(os.path.splitext(base_name(path))[0]) for path in (name, image))
    return not set(name) & set("/\\") and f"_{stored}".endswith(f"_{exported}")


def require(folder: Path, name: str) -> str:
    """The path, from `folder`, of a file that the METS or a document names, whether or not it is there."""
    if is_remote(name):
        raise InputError(f"{name} is not downloaded; if the METS lists it, `ocrd workspace find -G GROUP --download` "
                         "fetches it")
    return local_name(folder, name) or name


def image_size(path: Path) -> tuple[int, int] | None:
    """Width and height; None if the file cannot be read."""
    try:
        with open_image(path) as picture:
            return picture.size
    except InputError:
        return None


def _seen_from(folder: Path, place: Path, name: str) -> str | None:
    found = local_name(folder / place, name)
    return found and os.path.normpath(place / found)
