"""The one way from a scan, or from a page that is partly done, to a Page. It works on records and writes no files.

Each step is a module with `run(pixels, page, parameters) -> Page`. What a step adds is fit for PAGE: whole pixels on
the scan, each shape valid and inside its parent.
"""
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import LOG
from ..geometry.records import Mask, Page
from ..imaging.images import Scan
from ..parameters import STEPS, Parameters, complete_settings, with_model
from . import baseline, binarize, crop, deskew, dewarp, images, outlines, segment
from .pixels import Pixels

__all__ = ["Pixels", "Result", "images", "outlines", "process", "with_what_it_lacks"]

_RUN: dict[str, Callable[[Pixels, Page, Parameters], Page]] = {
    "crop": crop.run,
    "binarize": binarize.run,
    "deskew": deskew.run,
    "textline-segment": segment.run,
    "baseline": baseline.run,
    "dewarp": dewarp.run,
}


@dataclass(frozen=True, eq=False)
class Result:
    """A page after the steps. The images that they made are in its records, with their pixels."""

    page: Page
    pixels: Pixels

    @property
    def ink(self) -> Mask:
        """That of the whole scan, as the steps saw it."""
        return self.pixels.sheet(self.page).ink


def process(scan: Scan | Pixels, page: Page | None = None, settings: Mapping[str, Parameters] | None = None, *,
            steps: Sequence[str] = STEPS, line_images: bool = True) -> Result:
    """Take a scan through the steps, starting from what `page` knows of it.

    `settings` are parameters by step, as in {"deskew": {"method": "bls"}}; wrong ones raise InputError. Give `Pixels`
    in place of the scan to say where the page's images lie, or to keep the analysis for a later call.
    """
    settings = complete_settings(settings)
    pixels = scan if isinstance(scan, Pixels) else Pixels(scan)
    page = _of_size(page or Page(pixels.size), pixels.size)
    if "textline-segment" in steps:
        pixels.right_to_left = settings["textline-segment"]["reading_direction"] == "right-to-left"
    for step in steps:
        if step == "dewarp" and not line_images:
            continue
        if "model" in settings[step]:
            pixels.model = Path(model) if (model := settings[step]["model"]) else None
        # OCR-D can turn the scan by itself, so that image is stored only when it is all that was asked for.
        page = _RUN[step](pixels, page, {**settings[step], "turned_images": len(steps) == 1})
    return Result(page, pixels)


def with_what_it_lacks(pixels: Pixels, page: Page) -> Page:
    """A page with a Border, an angle, lines and baselines. Those that it has stay as they are."""
    lacks = {"crop": True, "deskew": page.angle is None, "textline-segment": not page.lines, "baseline": True}
    steps = [step for step, lacking in lacks.items() if lacking]
    return process(pixels, page, with_model({}, pixels.model), steps=steps).page


def _of_size(page: Page, size: tuple[int, int]) -> Page:
    if page.size != size and page.regions and min(page.size):
        LOG.warning("%s has %d x %d pixels, but its PAGE file says %s x %s; the regions may be misplaced",
                    page.image, *size, *page.size)
    return replace(page, size=size)
