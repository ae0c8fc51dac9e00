"""The flat image of each page."""
from ..flatten import FlatPage, flatten
from ..geometry.records import Page
from ..imaging.gray import is_bilevel
from ..imaging.images import encode_png
from .source import Source


def files(source: Source, name: str, tones: str | None = None) -> dict[str, bytes]:
    """NAME.png, in colour unless other `tones` are asked for."""
    flat = flat_page(source, source.page, tones)
    image = flat.image == 0 if is_bilevel(flat.image) else flat.image
    return {f"{name}.png": encode_png(image, flat_dpi(source, flat))}


def flat_page(source: Source, page: Page, tones: str | None) -> FlatPage:
    """The scan, flattened by a record of it. Lines that lack a baseline get one first."""
    if any(line.baseline is None for line in page.lines):
        page = source.complete
    # The stored ink may be cropped to a Border that the flat page outgrows.
    return flatten(page, source.scan, tones or "colour", source.imagery.own_ink if tones == "bilevel" else None)


def flat_dpi(source: Source, flat: FlatPage) -> float | None:
    """The flat image has the scan's finer resolution in both directions."""
    return source.scan.dpi and flat.zoom * source.scan.dpi / min(source.scan.aspect, 1)
