"""The outline for a baseline that a person drew, from the ink of the scan."""
import threading
from functools import lru_cache
from pathlib import Path

from ..errors import InputError
from ..geometry import affine, curves, polygons
from ..geometry.records import Page, Points
from ..imaging.images import read_image
from ..pipeline.pixels import Pixels, Shown
from ..segment.outline import outline_baselines
from ..workspace.storage import stamp
from .large import with_whole_letters

_LEVEL = 60  # degrees; a line that is turned less than this is taken to stand upright
_analysing = threading.Lock()


def upright(points: Points, page: Page, right_to_left: bool) -> Points:
    """A drawn baseline from left to right, as PAGE has it. A steep one must be drawn the way that it is read."""
    heading = abs(affine.wrap(curves.heading(points) + (page.angle or 0)))
    backwards = right_to_left if _LEVEL < heading < 180 - _LEVEL else heading > 90
    return points[::-1] if backwards else points


def prepare(scan: Path) -> None:
    """Analyse a scan ahead of need, which takes about a second."""
    with _analysing:
        _analysed(scan, stamp(scan))


def outline_of(baseline: Points, page: Page, scan: Path, replaces: str | None = None) -> Points:
    """The polygon round the ink along a baseline. The page's other lines keep their ink."""
    if curves.length(baseline) < 2 * polygons.SHORTEST_BASELINE:
        raise InputError("That line is too short.")
    others = [line for line in page.lines if line.id != replaces]
    baselines = [baseline, *(line.baseline for line in others if line.baseline is not None)]
    with _analysing:
        size, view = _analysed(scan, stamp(scan))
        if size != page.size:
            raise InputError("The scan has another size than its PAGE file says.")
        assert view.analysis
        found = outline_baselines(view.analysis, list(map(view.frame.enter, baselines)))[0]
    taken = [view.frame.enter(line.polygon) for line in others if len(line.polygon) > 2]
    return view.frame.leave(with_whole_letters(found, view.frame.enter(baseline), view.sheet.ink, taken))


@lru_cache(maxsize=1)
def _analysed(scan: Path, state: str) -> tuple[tuple[int, int], Shown]:
    pixels = Pixels(read_image(scan))
    return pixels.size, pixels.analysed(Page(pixels.size))
