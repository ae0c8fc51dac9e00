"""Write the fields of one record into its element. Only those that differ from the record as it was are touched."""
from dataclasses import is_dataclass
from typing import Any

import numpy as np
from ocrd_models import ocrd_page_generateds as model

from ..geometry.clues import format_clues
from ..geometry.placing import rating
from ..geometry.records import Derived, Line, Page, Region, Word
from . import names
from .attributes import add_other_readings, set_corrected, set_draft_baseline, set_notes, set_word_baseline
from .elements import Element, descendants, format_points
from .kinds import TEXT_KINDS, kind_and_structure, with_structure
from .values import NO_POINTS, one_row

NO_WORD = Word(NO_POINTS)
NO_LINE = Line(NO_POINTS)
NO_REGION = Region(NO_POINTS, (), kind="")
"""What a new element was before."""

_KINDS = {model.TextRegionType: TEXT_KINDS,
          model.GraphicRegionType: tuple(kind.value for kind in model.GraphicsTypeSimpleType)}
_DIRECTIONS = {True: "right-to-left", False: "left-to-right", None: None}
_TURNS = {"deskewed", "rotated-90", "rotated-180", "rotated-270"}


def differs(old: Any, new: Any, *fields: str) -> bool:
    """Whether two records differ in any of these fields."""
    return not all(alike(getattr(old, field), getattr(new, field)) for field in fields)


def alike(old: Any, new: Any) -> bool:
    """Whether two records, or two values of their fields, say the same."""
    if old is new:
        return True
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        return np.array_equal(old, new)
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) == len(new) and all(map(alike, old, new))
    if is_dataclass(old) and type(old) is type(new):
        return not differs(old, new, *vars(old))
    return bool(old == new)


def update_page(element: model.PageType, old: Page, new: Page) -> None:
    """All but the regions."""
    stale: set[str] = set()
    if new.image:
        element.imageFilename = new.image
    if min(new.size):
        element.imageWidth, element.imageHeight = map(int, new.size)
    if differs(old, new, "border"):
        element.Border = None if new.border is None else model.BorderType(Coords=_coords(new.border))
        stale.add("cropped")
    if differs(old, new, "angle"):
        element.orientation = new.angle
        stale |= _TURNS
    if differs(old, new, "confidence"):
        element.conf = rating(new.confidence)
    if differs(old, new, "label"):
        set_notes(element, names.LABEL, [new.label] if new.label else [])
    if differs(old, new, "fold"):
        set_notes(element, names.FOLD, [] if new.fold is None else [format_points(new.fold)])
    if differs(old, new, "doubts"):
        set_notes(element, names.DOUBT, new.doubts)
    if differs(old, new, "clues"):
        set_notes(element, names.CLUES, [] if new.clues is None else [format_clues(new.clues)])
    if differs(old, new, "checked"):
        set_notes(element, names.CHECKED, ["true"] if new.checked else [])
    if differs(old, new, "corrected"):
        set_corrected(element, new.corrected)
    _set_images(element, old.images, new.images, [image for image in old.images if stale & set(image.features)])


def update_region(element: Element, old: Region, new: Region) -> None:
    """All but its lines and cells."""
    reshaped = _set_outline(element, old, new)
    if differs(old, new, "confidence") and element.Coords:
        element.Coords.conf = rating(new.confidence)
    if differs(old, new, "kind", "structure"):
        _set_type(element, old, new)
    if differs(old, new, "orientation") and hasattr(element, "orientation"):
        element.orientation = new.orientation
    if differs(old, new, "cell"):
        place = new.cell and model.TableCellRoleType(
            rowIndex=new.cell.row, columnIndex=new.cell.column, rowSpan=new.cell.row_span, colSpan=new.cell.column_span)
        element.Roles = place and model.RolesType(TableCellRole=place)
    if isinstance(element, model.TextRegionType):
        if differs(old, new, "script"):
            element.primaryScript = new.script
        if differs(old, new, "right_to_left"):
            element.readingDirection = _DIRECTIONS[new.right_to_left]
    if isinstance(element, model.TableRegionType) and (grid := _grid(new)) != _grid(old):
        element.rows, element.columns = grid
    if differs(old, new, "continuation"):
        element.continuation = bool(new.continuation) or None
    if differs(old, new, "level"):
        set_notes(element, names.LEVEL, [] if new.level is None else [str(new.level)])
    if differs(old, new, "number"):
        set_notes(element, names.NUMBER, [new.number] if new.number else [])
    _set_images(element, old.images, new.images, old.images if reshaped else ())


def update_line(element: model.TextLineType, old: Line, new: Line) -> None:
    """All but its words and its parent."""
    stale = old.images if _set_outline(element, old, new) else ()
    if differs(old, new, "baseline"):
        element.Baseline = None if new.baseline is None else model.BaselineType(points=format_points(new.baseline))
        stale = stale or tuple(image for image in old.images if "dewarped" in image.features)
    if differs(old, new, "confidence") and element.Coords:
        element.Coords.conf = rating(new.confidence)
        if element.Baseline:
            element.Baseline.conf = None  # the reader takes the lower of the two
    if differs(old, new, "draft", "polygon", "baseline") and element.Coords:
        set_draft_baseline(element, new.draft if differs(old, new, "draft") else None)
    if differs(old, new, "structure"):
        element.custom = with_structure(element.custom, new.structure)
    if differs(old, new, "text", "text_confidence"):
        set_text(element, new.text, new.text_confidence)
    _set_images(element, old.images, new.images, stale)


def update_word(element: model.WordType, old: Word, new: Word) -> None:
    """Glyphs lose their text with the word's, and go when its outline changes."""
    if _set_outline(element, old, new):
        element.Glyph, element.AlternativeImage = [], []
    if differs(old, new, "text", "text_confidence"):
        set_text(element, new.text, new.text_confidence)
    if differs(old, new, "text"):
        for glyph in element.Glyph:
            glyph.TextEquiv = []
    if differs(old, new, "red"):
        element.TextStyle = element.TextStyle or model.TextStyleType()
        element.TextStyle.textColour = "red" if new.red else None
    if differs(old, new, "baseline"):
        set_word_baseline(element, new.baseline)


def main_reading(element: Element) -> model.TextEquivType | None:
    """The TextEquiv that `read_page` takes for the text."""
    written = [reading for reading in element.TextEquiv if one_row(reading.Unicode) or one_row(reading.PlainText)]
    return min(written, key=lambda reading: reading.index or 0, default=None)


def set_text(element: Element, text: str | None, confidence: float | None = None) -> None:
    """Replace the main reading. The others stay; without a main one, as notes, or the next would take its place."""
    main = main_reading(element)
    if not text:
        add_other_readings(element, [reading.Unicode for reading in element.TextEquiv if reading is not main])
        element.TextEquiv = []
    elif main is None:
        element.TextEquiv = [model.TextEquivType(Unicode=text, conf=rating(confidence))]
    else:
        main.Unicode, main.PlainText, main.conf = text, None, rating(confidence)


def _coords(polygon: np.ndarray) -> model.CoordsType:
    return model.CoordsType(points=format_points(polygon))


def _set_outline(element: Element, old: Region | Line | Word, new: Region | Line | Word) -> bool:
    """Returns whether it has changed."""
    if not differs(old, new, "polygon"):
        return False
    element.Coords = element.Coords or _coords(new.polygon)
    element.Coords.points = format_points(new.polygon)
    return True


def _set_type(element: Element, old: Region, new: Region) -> None:
    structure = new.structure
    if structure == old.structure and kind_and_structure([structure])[0] not in ("", new.kind):
        structure = None  # another tool's name for the role that the region no longer has
    element.custom = with_structure(element.custom, structure)
    if type(element) in _KINDS:
        element.type_ = new.kind if new.kind in _KINDS[type(element)] else None


def _grid(table: Region) -> tuple[int | None, int | None]:
    """How many rows and columns a table has."""
    places = [cell.cell for cell in table.cells if cell.cell]
    return (max((place.row + place.row_span for place in places), default=None),
            max((place.column + place.column_span for place in places), default=None))


def _set_images(element: Element, old: tuple[Derived, ...], new: tuple[Derived, ...],
                stale: tuple[Derived, ...] | list[Derived]) -> None:
    """An image that is not saved yet is left out. So is one of the `stale`, which show an earlier shape."""
    def key(image: Derived) -> tuple[str | None, tuple[str, ...]]:
        return image.filename, image.features

    outdated = set(map(key, stale))
    wanted = [image for image in new
              if image.filename is not None and (image.pixels is not None or key(image) not in outdated)]
    if list(map(key, wanted)) == list(map(key, old)):
        return
    present = dict(zip(map(key, old), element.AlternativeImage, strict=False))
    element.AlternativeImage = [present.get(key(image)) or _new_image(image) for image in wanted]
    if isinstance(element, model.TextLineType):
        for word in descendants(element):
            word.AlternativeImage = []  # OCR-D would prefer them to a cut from the line's new image


def _new_image(image: Derived) -> model.AlternativeImageType:
    return model.AlternativeImageType(filename=image.filename, comments=",".join(image.features))
