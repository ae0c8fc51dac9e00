"""Valid and unique ids, by which a page's record and its document refer to each other."""
import re

from ocrd_models.ocrd_page_generateds import PageType

from . import reading_order
from .elements import descendants, free_ids

ID = re.compile(r"[^\W\d][\w.-]*")
"""What XML takes as an id."""


def mend_ids(page: PageType) -> None:
    """Rename what XML does not take as an id, or what has the id of something else."""
    fresh = free_ids("element", {element.id for element in descendants(page)})
    names: dict[str, str] = {}
    for element in descendants(page):
        name = element.id
        if name in names or not ID.fullmatch(name):
            element.id = next(fresh)
        names.setdefault(name, element.id)
    reading_order.rename(page, names)
