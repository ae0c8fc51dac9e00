"""Move a PAGE document onto the flat image of its page.

A dewarped AlternativeImage has no transform in OCR-D, so whatever is located on it is misplaced. The flat image must
become the page's original, and every coordinate must follow it.
"""
import shapely
from ocrd_models.ocrd_page_generateds import PageType, TextLineType, WordType

from ..flatten import FlatPage
from ..geometry import placing, polygons
from ..geometry.records import Points
from ..page import attributes, names
from ..page.elements import Element, child_regions, format_points, image_outline, points_of

_SLACK = 2
"""Pixels by which a shape may stand out of its parent and still count as inside it."""


def move_onto(page: PageType, flat: FlatPage, filename: str, fold: Points | None = None) -> None:
    """Make a flat image the page's original. Derived images and the Border were those of the scan, and go."""
    scan = image_outline(page)
    page.imageFilename = filename
    page.imageHeight, page.imageWidth = flat.image.shape[:2]
    page.AlternativeImage, page.Border, page.orientation = [], None, None
    whole = image_outline(page)
    if fold is not None:
        attributes.set_notes(page, names.FOLD, [format_points(flat.to_flat(fold).clip(0, whole.max(0)))])
    for element in (*child_regions(page), *filter(None, [page.PrintSpace])):
        _move(element, flat, scan, whole, whole)


def _move(element: Element, flat: FlatPage, old_parent: Points, parent: Points, whole: Points) -> None:
    """Move an element and all in it. What lay inside its parent still does so after rounding."""
    draft = attributes.draft_baseline(element) if isinstance(element, TextLineType) and element.Coords else None
    old = points_of(element.Coords)
    new = parent
    if len(old) > 1:
        old = polygons.rectangle(*old.min(0), *old.max(0)) if len(old) == 2 else old
        moved = flat.follow(old, closed=True)
        fitted = polygons.fit_polygon(moved, parent if _holds(old_parent, old) else whole)
        new = moved.clip(0, whole.max(0)) if fitted is None else fitted
        element.Coords.points = format_points(new)
        if getattr(element, "orientation", None) is not None:
            element.orientation = flat.turn_of(element.orientation, old)
    else:
        old = old_parent

    def curve(points: Points) -> Points:
        moved = flat.follow(points)
        fitted = placing.fit_baseline(moved, new, 0) if _holds(old, points) else None
        return moved.clip(0, whole.max(0)) if fitted is None else fitted

    if getattr(element, "AlternativeImage", None):
        element.AlternativeImage = []
    if isinstance(element, TextLineType):
        if len(baseline := points_of(element.Baseline)) > 1:
            element.Baseline.points = format_points(curve(baseline))
        if element.Coords:
            attributes.set_draft_baseline(element, None if draft is None else curve(draft))
    if isinstance(element, WordType) and (own := attributes.word_baseline(element)) is not None:
        attributes.set_word_baseline(element, curve(own))
    for row in getattr(getattr(element, "Grid", None), "GridPoints", ()):
        row.points = format_points(flat.to_flat(points_of(row)).clip(0, whole.max(0)))
    for child in _children(element):
        _move(child, flat, old, new, whole)


def _children(element: Element) -> list[Element]:
    holders = [element, *filter(None, [getattr(element, "Graphemes", None)])]
    kinds = "TextLine", "Word", "Glyph", "Grapheme"
    return [*child_regions(element),
            *(child for holder in holders for kind in kinds for child in getattr(holder, kind, ()))]


def _holds(outline: Points, points: Points) -> bool:
    return bool(polygons.repair(outline).buffer(_SLACK).covers(shapely.multipoints(points)))
