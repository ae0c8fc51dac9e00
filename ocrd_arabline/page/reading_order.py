"""Keep a page's ReadingOrder, and what else refers to regions, in step with its regions."""
from collections.abc import Iterator

from ocrd_models.ocrd_page_generateds import (
    OrderedGroupType,
    PageType,
    ReadingOrderType,
    RegionRefIndexedType,
    RegionRefType,
)

from .elements import Element, descendants, free_ids

_REFERENCES = ("RegionRef", "RegionRefIndexed")
_GROUPS = ("OrderedGroup", "UnorderedGroup", "OrderedGroupIndexed", "UnorderedGroupIndexed")


def append(page: PageType, region_ids: list[str], taken: set[str]) -> None:
    """Put regions at the end of the reading order."""
    if not region_ids:
        return
    order = page.ReadingOrder = page.ReadingOrder or ReadingOrderType()
    if order.UnorderedGroup:
        order.UnorderedGroup.RegionRef += [RegionRefType(regionRef=name) for name in region_ids]
        return
    group = order.OrderedGroup = order.OrderedGroup or OrderedGroupType(id=next(free_ids("order", taken)))
    start = max((member.index for member in group.get_AllIndexed()), default=-1) + 1
    for index, name in enumerate(region_ids, start):
        group.RegionRefIndexed.append(RegionRefIndexedType(index=index, regionRef=name))


def named(page: PageType) -> set[str]:
    """The ids that the reading order refers to."""
    return {member.regionRef for member in _members(page) if getattr(member, "regionRef", None)}


def rename(page: PageType, names: dict[str, str]) -> None:
    """Follow regions to their new ids."""
    relations = page.Relations.Relation if page.Relations else []
    ends = [end for relation in relations for end in (relation.SourceRegionRef, relation.TargetRegionRef)]
    for member in (*_members(page), *ends):
        if getattr(member, "regionRef", None) in names:
            member.regionRef = names[member.regionRef]


def _members(page: PageType) -> Iterator[Element]:
    """The groups and references of the reading order, at any depth."""
    members = [page.ReadingOrder] if page.ReadingOrder else []
    while members:
        member = members.pop()
        yield member
        for kind in _REFERENCES + _GROUPS:
            inner = getattr(member, kind, None) or []
            members += inner if isinstance(inner, list) else [inner]


def prune(page: PageType) -> None:
    """Remove references to elements that are gone, which would make the document invalid."""
    ids = {element.id for element in descendants(page)}
    if page.ReadingOrder and not _prune_group(page.ReadingOrder.OrderedGroup or page.ReadingOrder.UnorderedGroup, ids):
        page.ReadingOrder = None
    if page.Layers:
        page.Layers.Layer = [layer for layer in page.Layers.Layer if _prune_group(layer, ids)]
        page.Layers = page.Layers if page.Layers.Layer else None
    if page.Relations:
        page.Relations.Relation = [
            relation for relation in page.Relations.Relation
            if all(end and end.regionRef in ids for end in (relation.SourceRegionRef, relation.TargetRegionRef))]
        page.Relations = page.Relations if page.Relations.Relation else None


def _prune_group(group: Element, ids: set[str]) -> bool:
    """Prune a group. Returns whether anything is left in it."""
    kinds = [kind for kind in _REFERENCES + _GROUPS if hasattr(group, kind)]
    for kind in kinds:
        setattr(group, kind, [member for member in getattr(group, kind)
                              if (member.regionRef in ids if kind in _REFERENCES else _prune_group(member, ids))])
    return any(getattr(group, kind) for kind in kinds)
