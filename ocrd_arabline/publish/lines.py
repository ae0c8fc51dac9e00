"""The straight image of each line, with its text, as tesstrain and `ketos train` take them."""
import re

from ocrd_models.ocrd_page_generateds import TextLineType

from .. import pipeline
from ..dewarp import METHODS
from ..imaging.images import encode_png
from ..page.elements import features_of, points_of
from ..processors.pixels import Pixels
from ..processors.steps.baseline import line_records
from .folder import Folder
from .source import Source
from .text import text_of

_NAME = re.compile(r"(.+)_\d{4,}\.(?:png|gt\.txt)")


def files(source: Source, name: str) -> dict[str, bytes]:
    """NAME_0001.png and so on in reading order, and NAME_0001.gt.txt for each line that has text."""
    made, lines = {}, [line for line in source.lines if line.Baseline]
    for number, (line, image) in enumerate(zip(lines, _images(source.pixels, lines), strict=True), 1):
        made[f"{name}_{number:04}.png"] = image
        if text := text_of(line):
            made[f"{name}_{number:04}.gt.txt"] = f"{text}\n".encode()
    return made


def left_over(folder: Folder) -> list[str]:
    """The earlier files of the pages whose lines have changed."""
    changed = {match[1] for match in map(_NAME.fullmatch, folder.replaced) if match}
    return sorted(name for name in folder.untouched if (match := _NAME.fullmatch(name)) and match[1] in changed)


def _images(pixels: Pixels, lines: list[TextLineType]) -> list[bytes]:
    """The workspace's own straight images. Those that it lacks are made here."""
    stored = [next((image for image in reversed(line.AlternativeImage) if "dewarped" in features_of(image)), None)
              for line in lines]
    images = [pixels.load(image) if image else None for image in stored]
    if any(image is None for image in images):
        view = pixels.upright()
        records = line_records(pixels, [(line, points_of(line.Coords)) for line in lines])
        images = [pipeline.straighten(view, METHODS.function("auto"), record, pixels.scan.aspect)
                  if image is None else image for image, record in zip(images, records, strict=True)]
    return [encode_png(image, pixels.dpi) for image in images if image is not None]
