"""Split lines into words."""
from ocrd_models.ocrd_page_generateds import WordType

from ...page.elements import descendants, fit_into, free_ids, new_coords, outlined_lines
from ...segment.words import split_words
from ..pixels import Pixels
from .baseline import lines_on


def add_words(pixels: Pixels, right_to_left: bool) -> None:
    """Give words, in reading order, to each line that has none."""
    lines = [(line, polygon) for _, line, polygon in outlined_lines(pixels.page) if not line.Word]
    if not lines:
        return
    view = pixels.page_view("auto")
    taken = {element.id for element in descendants(pixels.page)}
    for (line, _), record in zip(lines, lines_on(view, lines), strict=True):
        ids = free_ids(f"{line.id}_word", taken)
        for word in split_words(view.sheet, record, right_to_left):
            if (outline := fit_into(view.frame.leave(word), line, pixels.page)) is not None:
                line.Word.append(WordType(id=next(ids), Coords=new_coords(outline)))
