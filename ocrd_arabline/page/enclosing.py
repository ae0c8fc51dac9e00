"""Keep each outline of a document inside its parent's, as PAGE demands."""
from ocrd_models.ocrd_page_generateds import PageType

from ..geometry import polygons
from .elements import Element, child_regions, drop_images, format_points, image_outline, new_coords, points_of


def enclose(page: PageType, reshaped: set[str]) -> None:
    """Enlarge the regions and the Border from which the regions and lines with these ids stick out."""
    if reshaped:
        _enclose(page, page, set(reshaped))


def _enclose(parent: Element, page: PageType, reshaped: set[str]) -> None:
    for region in child_regions(parent):
        _enclose(region, page, reshaped)
    bounds = page.Border if parent is page else parent
    children = (*child_regions(parent), *getattr(parent, "TextLine", ()))
    outlines = [points_of(child.Coords) for child in children if child.id in reshaped]
    if not bounds or not outlines:
        return
    grown = polygons.grown(points_of(bounds.Coords), outlines, image_outline(page))
    if grown is None:
        return
    bounds.Coords = bounds.Coords or new_coords(grown)
    bounds.Coords.points = format_points(grown)
    if parent is page:
        drop_images(page, {"cropped"})
    else:
        parent.AlternativeImage = []
        reshaped.add(parent.id)
