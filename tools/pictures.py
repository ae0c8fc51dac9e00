"""Draw the pictures of the README and the manual from rendered pages: `python -m tools.pictures [FOLDER]`."""
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from pathlib import Path

import click
import cv2
import numpy as np
import PIL.Image
import PIL.ImageDraw
import PIL.ImageFont

import samples
from benchmarks.methods.trial import Trial
from ocrd_arabline import api, baseline, binarize, deskew, dewarp, segment
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.deskew import bls
from ocrd_arabline.geometry.records import Image, Line, Mask
from ocrd_arabline.imaging import scale
from ocrd_arabline.imaging.frames import Frame
from ocrd_arabline.papers import edge_hough, line_segments, lower_edges, projection, white_segments, wigner

_COLOURS = [(0, 114, 178), (213, 94, 0), (0, 158, 115), (170, 70, 170)]
_RED = (220, 20, 30)
_SCANS = Path(samples.__file__).parent / "scans"


def _rgb(pixels: Image | Mask) -> Image:
    pixels = np.where(pixels, 0, 255).astype(np.uint8) if pixels.dtype == bool else pixels
    return cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB) if pixels.ndim == 2 else pixels.copy()


def _padded(image: Image, left: int = 0, top: int = 0, right: int = 0, bottom: int = 0) -> Image:
    return np.pad(_rgb(image), ((top, bottom), (left, right), (0, 0)), constant_values=255)


def _beside(*images: Image) -> Image:
    height = max(map(len, images))
    return np.hstack([_padded(image, right=24, bottom=height - len(image)) for image in images])[:, :-24]


def _stacked(images: Sequence[Image], gap: int = 8) -> Image:
    """One below the other, flush right."""
    width = max(image.shape[1] for image in images)
    return np.vstack([_padded(image, left=width - image.shape[1], bottom=gap) for image in images])


def _titled(title: str, image: Image, size: int = 30) -> Image:
    picture = PIL.Image.fromarray(_padded(image, top=round(1.6 * size)))
    PIL.ImageDraw.Draw(picture).text((0, 0), title, (40, 40, 40), PIL.ImageFont.load_default(size))
    return np.asarray(picture)


def _overlay(image: Image, lines: Sequence[Line], polygons: bool = True) -> Image:
    """Polygons in changing colours, and baselines in red with a dot where they begin."""
    picture = _rgb(image)
    tinted = picture.copy()
    for line, colour in zip(lines if polygons else (), cycle(_COLOURS)):
        cv2.fillPoly(tinted, [line.polygon.round().astype(np.int32)], colour)
        cv2.polylines(picture, [line.polygon.round().astype(np.int32)], True, colour, 1, cv2.LINE_AA)
    picture = cv2.addWeighted(picture, 0.75, tinted, 0.25, 0)
    for points in (line.baseline.round().astype(np.int32) for line in lines if line.baseline is not None):
        cv2.polylines(picture, [points], False, _RED, 2, cv2.LINE_AA)
        cv2.circle(picture, points[0].tolist(), 4, _RED, -1, cv2.LINE_AA)
    return picture


def _painted(segments: line_segments.Segments, width: int, shape: tuple[int, ...]) -> Mask:
    mask = np.zeros(shape, bool)
    for column, top, bottom in zip(segments.column, segments.top, segments.bottom, strict=True):
        mask[top:bottom, column * width:column * width + max(1, width - 3)] = True
    return mask


def _thick(mask: Mask) -> Mask:
    return cv2.dilate(mask.view(np.uint8), np.ones((4, 2), np.uint8)) > 0


def _energy_plot(ink: Mask, letter: float) -> Mask:
    """A bar for each degree of slope."""
    points = projection.pixels(ink)
    heights = np.array([wigner.energy(points, slope, letter).intensity for slope in range(-20, 21)])
    bars = np.repeat(heights / heights.max() * (len(ink) - 20), ink.shape[1] // len(heights))
    return np.arange(len(ink), 0, -1)[:, None] < np.pad(bars, (0, ink.shape[1] - len(bars)))


def _evidence(method: str, ink: Mask) -> tuple[str, Mask] | None:
    """What a deskewing method takes its angle from, where that can be drawn."""
    letter = scale.letter_height(ink) or 1
    if method == "lower-edge":
        return "Long lower edges", _thick(lower_edges.long_curves(lower_edges.lower_edges(ink)))
    if method == "canny-hough":
        return "Edges", edge_hough.canny_edges(ink)
    if method == "bls":
        width = round(1.7 * letter)
        return "Black line segments", _painted(bls.text_segments(ink, letter, width, 0.5, 1.5), width, ink.shape)
    if method.startswith("wls"):
        segments, _ = white_segments.text_segments(ink, letter, 0.15, 0.5)
        return "White line segments", _painted(segments, 1, ink.shape)
    if method == "wigner-ville":
        return "Intensity at slopes from -20° to 20°", _energy_plot(ink, letter)
    return None


def _binarize_pictures() -> Iterator[tuple[str, Image]]:
    page = samples.plain("vocalised", 5, size=36, width=760, word_colours={2: samples.RED}).stained(0.6, seed=3)
    for method in binarize.METHODS.names:
        ink = binarize.METHODS.function(method)(page.image)
        yield method, _beside(_titled("Scan", page.image), _titled(method, ink))


def _deskew_pictures() -> Iterator[tuple[str, Image]]:
    page = samples.plain(lines=8, width=720).rotated(7.3)
    for method in deskew.METHODS.names:
        trial = Trial(page.image, "deskew")
        trial.run("deskew", method)
        title, left = "Scan", page.image
        if evidence := _evidence(method, page.ink):
            title, left = evidence[0], _rgb(page.gray // 3 + 170)
            left[evidence[1]] = _COLOURS[0]
        angle = trial.page.angle or 0
        turned = Frame(trial.pixels.size).turned(angle).cropped(np.vstack(page.polygons), 60).render(page.image)
        yield method, _beside(_titled(title, left), _titled(f"{method}: {angle:.2f}° (true: -7.30°)", turned))


def _segment_pictures() -> Iterator[tuple[str, Image]]:
    pages = samples.plain(lines=18, width=720).bent(0.006, 0.04), samples.margin_notes()
    for method in segment.METHODS.names:
        panels = []
        for page in pages:
            trial = Trial(page.image, "textline-segment")
            trial.run("textline-segment", method)
            panels.append(_overlay(page.image, trial.lines()))
        yield method, _titled(method, _beside(*panels), 40)


def _wavy_lines() -> samples.Page:
    canvas = samples.Canvas(760, 400)
    canvas.line(samples.words(8), (40, 90), size=44, wave=7, angle=2)
    canvas.line(samples.words(9, "persian"), (40, 185), size=44, curve=-20, angle=3)
    canvas.line(samples.words(8, "nastaliq", 1), (40, 340), size=38, script="nastaliq", angle=-2)
    return canvas.page()


def _baseline_pictures() -> Iterator[tuple[str, Image]]:
    page = _wavy_lines()
    for method in baseline.METHODS.names:
        given = analyse(page.image, page.sheet(), load_model()) if method == "auto" else page.sheet()
        found = baseline.METHODS.function(method)(given, page.polygons)
        sides = page.records(), list(map(Line, page.polygons, found))
        panels = (_overlay(page.image, lines, False) for lines in sides)
        yield method, _beside(*map(_titled, ("Truth", method), panels))


def _dewarp_pictures() -> Iterator[tuple[str, Image]]:
    page = _wavy_lines()
    for method in dewarp.METHODS.names:
        lines = [dewarp.METHODS.function(method)(page.sheet(), line) for line in page.records()]
        yield method, _beside(_titled("Scan", page.image), _titled(method, _stacked(lines, 24)))


def _overview_pictures() -> Iterator[tuple[str, Image]]:
    page = samples.margin_notes().bent(0.011, 0.07).rotated(2).stained(0.22, seed=4)
    trial = Trial(page.image, "dewarp")
    trial.run("dewarp")
    lines = _stacked(trial.line_images(), 5)
    yield "", _beside(_titled("A scan", page.image, 48),
                      _titled("Its lines and baselines", _overlay(page.image, trial.lines()), 48),
                      _titled("Straight, in reading order", scale.shrink(lines, len(page.image) / len(lines)), 48))


def _with_roles(image: Image, page: api.Page) -> Image:
    """Each region's outline in the colour of its role, under that role's name."""
    picture = PIL.Image.fromarray(_rgb(image))
    draw, font = PIL.ImageDraw.Draw(picture), PIL.ImageFont.load_default(30)
    colours = dict(zip(dict.fromkeys(region.kind for region in page.regions), cycle(_COLOURS)))
    for region in page.regions:
        colour = colours[region.kind]
        draw.polygon(region.polygon.ravel().tolist(), outline=colour, width=4)
        draw.text(region.polygon.min(0).tolist(), region.kind, colour, font, anchor="ld")
    return np.asarray(picture)


def _walk_pictures() -> Iterator[tuple[str, Image]]:
    scans = [api.read_image(path) for path in sorted(_SCANS.glob("*.jpg"))]
    pages = [api.analyze(scan) for scan in scans]

    found = [_overlay(scan, page.lines) for scan, page in zip(scans, pages, strict=True)]
    height = min(map(len, found))
    yield "collection", _beside(*(scale.shrink(picture, height / len(picture)) for picture in found))

    printed, page = scans[4], pages[4]
    yield "book", _beside(_titled("A scan", printed, 48), _titled("Its regions", _with_roles(printed, page), 48))

    yield "manuscript", _beside(_titled("A scan", scans[3], 48), _titled("What Kraken gets", found[3], 48))


_PICTURES: dict[str, Callable[[], Iterator[tuple[str, Image]]]] = {
    "overview": _overview_pictures, "binarize": _binarize_pictures, "deskew": _deskew_pictures,
    "textline-segment": _segment_pictures, "baseline": _baseline_pictures, "dewarp": _dewarp_pictures,
    "walk": _walk_pictures,
}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path),
                default=Path(__file__).parents[1] / "docs" / "pictures")
@click.option("--only", multiple=True, type=click.Choice(list(_PICTURES)), help="Only these pictures; repeatable.")
def main(folder: Path, only: tuple[str, ...]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for step in only or _PICTURES:
        for method, picture in _PICTURES[step]():
            path = folder / f"{step}{method and '-'}{method}.jpg"
            width = 760 if method else 1700
            PIL.Image.fromarray(scale.shrink(picture, width / picture.shape[1])).save(path, quality=72, optimize=True)
            click.echo(path)


if __name__ == "__main__":
    main()
