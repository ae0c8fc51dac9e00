"""One page on which methods are tried in turn, through the same code as the processors but without files."""
import time
from collections.abc import Mapping
from pathlib import Path

from ocrd_arabline.geometry.records import Image, Line, Page
from ocrd_arabline.imaging.images import Scan, read_image
from ocrd_arabline.page.read import read_page
from ocrd_arabline.parameters import STEPS, Parameters
from ocrd_arabline.pipeline import Pixels, process

_AGAIN = {"textline-segment": {"overwrite_regions": True}, "baseline": {"overwrite_baselines": True}}


class Trial:
    """A page that has been through `auto` for each step before `step`; without one, a bare page."""

    def __init__(self, source: Path | Image, step: str | None = None) -> None:
        scan = read_image(source) if isinstance(source, Path) else Scan(source)
        self.pixels = Pixels(scan)
        self.page = Page(self.pixels.size)
        for earlier in STEPS[:STEPS.index(step) if step else 0]:
            self.run(earlier)

    def run(self, step: str, method: str = "auto") -> None:
        """Do a step, in place of what it gave before."""
        settings = {step: {"method": method, **_AGAIN.get(step, {})}}
        self.page = process(self.pixels, self.page, settings, steps=[step]).page

    def run_system(self, settings: Mapping[str, Parameters], last: str = "dewarp") -> "Trial":
        """Do each step up to `last`, with its parameters in `settings` or else its defaults."""
        self.page = process(self.pixels, self.page, settings, steps=STEPS[:STEPS.index(last) + 1]).page
        return self

    def timed(self, step: str, method: str) -> float:
        """Do a step as if it ran alone, with no analysis left by another, and return its CPU seconds."""
        self.pixels = Pixels(self.pixels.scan)
        self.pixels.sheet(self.page)  # the ink is there before the clock starts
        start = time.process_time()
        self.run(step, method)
        return time.process_time() - start

    def truth(self, scan: Path) -> tuple[Line, ...]:
        """The true lines that lie beside the scan as PAGE or ALTO."""
        return read_page(scan.with_suffix(".xml")).scaled(self.pixels.size).lines

    def lines(self) -> list[Line]:
        """The lines so far, in reading order and in the scan's coordinates."""
        return list(self.page.lines)

    def line_images(self) -> list[Image]:
        """What dewarping made of them."""
        newest = [line.images[-1].pixels for line in self.page.lines if line.images]
        return [image for image in newest if image is not None]
