"""One page on which methods are tried in turn, through the same code as the processors but without files."""
import time
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocrd_arabline.geometry.records import Image, Line
from ocrd_arabline.imaging.images import Scan, read_image
from ocrd_arabline.page.elements import baseline_of, outlined_lines
from ocrd_arabline.page.pagexml import new_page
from ocrd_arabline.processors.chain import STEPS
from ocrd_arabline.processors.parameters import Parameters, complete
from ocrd_arabline.processors.pixels import Pixels
from ocrd_arabline.workspace.layout_file import read_layout

_AGAIN = {"textline-segment": {"overwrite_regions": True}, "baseline": {"overwrite_baselines": True}}


class Trial:
    """A page that has been through `auto` for each step before `step`; without one, a bare page."""

    def __init__(self, source: Path | Image, step: str | None = None) -> None:
        scan = read_image(source) if isinstance(source, Path) else Scan(source)
        self.page = new_page("page", scan.image.shape[1], scan.image.shape[0]).Page
        self.pixels = Pixels(self.page, scan)
        for earlier in list(STEPS)[:list(STEPS).index(step) if step else 0]:
            self.run(earlier)

    def run(self, step: str, method: str = "auto") -> None:
        """Do a step, in place of what it gave before."""
        STEPS[step](self.pixels, complete(step, {"method": method, **_AGAIN.get(step, {})}))

    def run_system(self, settings: Mapping[str, Parameters], last: str = "dewarp") -> "Trial":
        """Do each step up to `last`, with its parameters in `settings` or else its defaults."""
        for step in list(STEPS)[:list(STEPS).index(last) + 1]:
            STEPS[step](self.pixels, complete(step, settings.get(step)))
        return self

    def timed(self, step: str, method: str) -> float:
        """Do a step as if it ran alone, with no analysis left by another, and return its CPU seconds."""
        view = self.pixels.page_view(method, 0 if step == "deskew" else None)
        view.sheet.memo.clear()
        start = time.process_time()
        self.run(step, method)
        return time.process_time() - start

    def truth(self, scan: Path) -> tuple[Line, ...]:
        """The true lines that lie beside the scan as PAGE or ALTO."""
        return read_layout(scan.with_suffix(".xml")).fitted(self.pixels.whole.size).lines

    def lines(self) -> list[Line]:
        """The lines so far, in reading order and in the scan's coordinates."""
        return [Line(polygon, baseline_of(line)) for _, line, polygon in outlined_lines(self.page)]

    def line_images(self) -> list[Image]:
        """What dewarping made of them."""
        return [np.asarray(self.pixels.load(line.AlternativeImage[-1])) for _, line, _ in outlined_lines(self.page)
                if line.AlternativeImage]
