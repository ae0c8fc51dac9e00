"""Valid and unique ids, by which a page's record and its document refer to each other."""
from ocrd_models.ocrd_page_generateds import PageType

from ..geometry.ids import ID, free_ids
from . import reading_order
from .elements import descendants


def mend_ids(page: PageType, only_twins: bool = False) -> None:
    """Rename what has the id of something else, and unless `only_twins`, what XML does not take as an id."""
    fresh = free_ids("element", {element.id for element in descendants(page)})
    names: dict[str, str] = {}
    for element in descendants(page):
        name = element.id
        if name in names or not (only_twins or ID.fullmatch(name)):
            element.id = next(fresh)
        names.setdefault(name, element.id)
    reading_order.rename(page, names)
