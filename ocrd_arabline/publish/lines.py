"""The straight image of each line, with its text, as tesstrain and `ketos train` take them."""
import re

from ..imaging.images import encode_png
from ..pipeline.dewarp import line_images
from .folder import Folder
from .source import Source

_NAME = re.compile(r"(.+)_\d{4,}\.(?:png|gt\.txt)")


def files(source: Source, name: str) -> dict[str, bytes]:
    """NAME_0001.png and so on in reading order, and NAME_0001.gt.txt for each line that has text."""
    page, made = source.complete, {}
    pictured = [(line, image) for line, image in zip(page.lines, line_images(source.imagery, page), strict=True)
                if line.baseline is not None and image is not None]
    for number, (line, image) in enumerate(pictured, 1):
        made[f"{name}_{number:04}.png"] = encode_png(image, source.scan.dpi)
        if line.text:
            made[f"{name}_{number:04}.gt.txt"] = f"{line.text}\n".encode()
    return made


def left_over(folder: Folder) -> list[str]:
    """The earlier files of the pages whose lines have changed."""
    changed = {match[1] for match in map(_NAME.fullmatch, folder.replaced) if match}
    return sorted(name for name in folder.untouched if (match := _NAME.fullmatch(name)) and match[1] in changed)
