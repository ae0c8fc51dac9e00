"""Takes a scan into a workspace, as an upright single-page image that every OCR-D tool can read."""
import os
from functools import lru_cache
from pathlib import Path

from ..errors import InputError
from ..imaging.gray import is_bilevel
from ..imaging.images import Scan, encode_png, is_turned, open_image, page_frames, read_image
from ..sources import pdf
from .mets import IMAGE_GROUP
from .storage import copy, stamp, write

_KEPT_AS_THEY_ARE = {"PNG": ".png", "JPEG": ".jpg", "TIFF": ".tif", "JPEG2000": ".jp2"}


def list_frames(source: Path) -> list[int] | None:
    """The page numbers, from 0, of a PDF or a multi-page TIFF. None for a single image."""
    try:
        _require_file(source)
        count = pdf.count_pages(source) if pdf.is_pdf(source) else len(_frames(source, stamp(source)))
        return list(range(count)) if count > 1 else None
    except InputError as error:
        raise InputError(without_path(error, source)) from None


def without_path(error: InputError, path: object) -> str:
    """The cause alone, for lists that name the page themselves."""
    return str(error).removeprefix(f"{path}: ")


def store(source: Path, frame: int | None, workspace: Path, stem: str) -> tuple[str, Scan]:
    """Decode a page and store it. Returns its path in the workspace, and its pixels.

    A plain image, or a PDF page that is one JPEG, is copied byte for byte. Any other is saved as PNG: 8 bits deep,
    dark on light, in square pixels.
    """
    _require_file(source)
    is_pdf = pdf.is_pdf(source)
    frames = () if is_pdf else _frames(source, stamp(source))
    if frame is None and (pdf.count_pages(source) if is_pdf else len(frames)) > 1:
        raise InputError(f"{source}: the file has several pages; give it the extension {'.pdf' if is_pdf else '.tif'}")
    name = f"{IMAGE_GROUP}/{stem}"
    if is_pdf:
        page = pdf.read_page(source, frame or 0)
        scan = page.scan
        if page.jpeg and not scan.negative:
            write(workspace / f"{name}.jpg", page.jpeg)
            return f"{name}.jpg", scan
    else:
        scan = read_image(source, frames[frame or 0], upright=True)
        if frame is None and not (scan.negative or scan.resampled) and (extension := plain_extension(source)):
            copy(source, workspace / f"{name}{extension}")
            return f"{name}{extension}", scan
    write(workspace / f"{name}.png", encode_png(scan.image == 0 if is_bilevel(scan.image) else scan.image, scan.dpi))
    return f"{name}.png", scan


def _require_file(source: Path) -> None:
    """Refuse what cannot be opened, and a pipe or device, which would never end."""
    try:
        if source.is_dir():
            os.listdir(source)
        source.stat()
        if not source.is_file():
            raise InputError(f"{source}: this is not a regular file")
        source.open("rb").close()
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}") from error


@lru_cache(maxsize=4)
def _frames(source: Path, state: str) -> tuple[int, ...]:
    with open_image(source) as picture:
        return tuple(page_frames(picture))


def plain_extension(source: Path) -> str | None:
    """The usual extension of an image file that all tools decode alike; None for any other."""
    with open_image(source) as picture:
        deep = any(";16" in str(tile[3]) for tile in getattr(picture, "tile", ()))
        plain = (picture.mode in ("1", "L", "RGB") and not deep and not picture.has_transparency_data
                 and getattr(picture, "n_frames", 1) == 1
                 # Pillow finds a PNG's EXIF only by decoding it, so that is left to the rare file that announces any.
                 and (picture.format == "PNG" and not _mentions_exif(source) or not is_turned(picture)))
        return _KEPT_AS_THEY_ARE.get(picture.format or "") if plain else None


def _mentions_exif(png: Path) -> bool:
    content = png.read_bytes()
    return any(mark in content for mark in (b"eXIf", b"Raw profile type exif", b"XML:com.adobe.xmp"))
