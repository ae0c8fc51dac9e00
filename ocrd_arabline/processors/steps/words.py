"""Split lines into words."""
from ocrd_models.ocrd_page_generateds import WordType

from ...geometry.placing import fit_outline
from ...page.elements import descendants, free_ids, new_coords, outlined_lines
from ...segment.words import split_words
from ..pixels import Pixels
from .baseline import line_records


def add_words(pixels: Pixels, right_to_left: bool) -> None:
    """Give words, in reading order, to each line that has none."""
    lines = [(line, polygon) for _, line, polygon in outlined_lines(pixels.page) if not line.Word]
    if not lines:
        return
    view = pixels.upright()
    size = pixels.page.imageWidth, pixels.page.imageHeight
    taken = {element.id for element in descendants(pixels.page)}
    for (line, polygon), record in zip(lines, line_records(pixels, lines), strict=True):
        ids = free_ids(f"{line.id}_word", taken)
        for word in split_words(view.sheet, record.mapped(view.frame.enter), right_to_left):
            if (outline := fit_outline(view.frame.leave(word), polygon, size)) is not None:
                line.Word.append(WordType(id=next(ids), Coords=new_coords(outline)))
