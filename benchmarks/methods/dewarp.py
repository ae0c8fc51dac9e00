"""Straightening, by what Tesseract reads and by how level the writing comes out."""
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

import samples
from ocrd_arabline import baseline
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.dewarp import METHODS
from ocrd_arabline.geometry.records import Image, Line
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.methods import Takes
from ocrd_arabline.pipeline.dewarp import upright_view

from . import reading
from .alignment import ink_of, projection_peak, subwords_on
from .plan import Plan, progress
from .tables import Table
from .trial import Trial

BEFORE = "not straightened"
PAGES = {"manuscripts": 15, "print": 6}
TILTED_LINES = 20
PAPERS = {BEFORE: "40.0% of English", "painting": "91.2% of sub-words, 98.0% of English",
          "centroid": "a sharper peak, no figure"}


def _crops(trial: Trial) -> list[Image]:
    """The lines as cut from the deskewed page, with paper outside their polygons."""
    view, crops = upright_view(trial.pixels, trial.page, Takes.USUAL), []
    for line in trial.lines():
        frame = view.frame.cropped(line.polygon)
        gray, inside = frame.render(view.sheet.gray, view.frame), frame.mask([line.polygon])
        crops.append(np.where(inside, gray, np.uint8(np.median(gray[inside]))))
    return crops


def _versions(trial: Trial, plan: Plan, table: Table | None = None) -> Iterator[tuple[str, list[Image]]]:
    """The page's line images before straightening and by each method. Times go into the table."""
    yield BEFORE, _crops(trial)
    for method in plan.methods(METHODS):
        seconds = trial.timed("dewarp", method)
        if table:
            table.add(method, "CPU s/page", seconds)
        yield method, trial.line_images()


def _manuscripts(plan: Plan, table: Table) -> None:
    scans = table.sample("manuscripts", plan.scans("manuscripts", PAGES["manuscripts"]))
    for scan in progress(scans, "dewarp manuscripts"):
        for method, images in _versions(Trial(scan, "dewarp"), plan, table):
            for ink in map(ink_of, images):
                level, sharpness = projection_peak(ink)
                table.add(method, "ink in the peak, %", 100 * sharpness)
                for met in subwords_on(ink, level):
                    table.add(method, "sub-words on the peak, %", 100 * met)


def _bent_print(plan: Plan, table: Table) -> None:
    scans = table.sample("print", plan.scans("print", PAGES["print"]))
    texts = defaultdict(list)
    for scan in progress(scans, "dewarp print"):
        gray = to_gray(read_image(scan).image)
        page = samples.Page(gray, np.zeros_like(gray), np.zeros(gray.shape, bool), ()).bent(0.012, 0.1)
        for method, images in _versions(Trial(page.image, "dewarp"), plan):
            texts[method].append((reading.true_text(scan), reading.read(images, plan.model, raw=method != BEFORE)))
    for method, pairs in texts.items():
        table.add(method, "bent print: CER", reading.error_rate(pairs))


def _tilted_english(plan: Plan, table: Table) -> None:
    """Rendered lines, tilted by 10 to 20 degrees either way. A method gets the line's polygon, not its baseline."""
    count = min(TILTED_LINES, 2 * (plan.pages or TILTED_LINES))
    table.measured_on.append(f"{count} rendered English lines")
    texts = defaultdict(list)
    for n, angle in enumerate(np.linspace(10, 20, count)):
        page = samples.single_line(samples.words(8, "english", n), "english", angle=angle * (-1) ** n)
        texts[BEFORE].append((page.text, reading.read([page.gray], "eng", raw=False)))
        traced, = baseline.METHODS.function("auto")(analyse(page.image, page.sheet(), load_model()), page.polygons)
        for method in plan.methods(METHODS):
            line = Line(page.polygons[0], None if method == "painting" else traced)
            texts[method].append((page.text, reading.read([METHODS.function(method)(page.sheet(), line)], "eng")))
    for method, pairs in texts.items():
        table.add(method, "tilted English read, %", max(0, 100 - (reading.error_rate(pairs) or 0)))


def measure(plan: Plan) -> Table:
    """Each method beside the lines as they were."""
    table = Table("dewarp", {"bent print: CER": 1, "sub-words on the peak, %": 1, "ink in the peak, %": 1,
                             "tilted English read, %": 1, "CPU s/page": 2}, PAPERS,
                  "every step before was `auto`, but for the English", (BEFORE, *METHODS.names))
    _manuscripts(plan, table)
    _bent_print(plan, table)
    _tilted_english(plan, table)
    return table
