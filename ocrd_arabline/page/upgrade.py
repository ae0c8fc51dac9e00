"""Rewrite the parts of older and looser PAGE files that OCR-D's model would drop, refuse or write back invalid."""
import re
from datetime import datetime

from lxml import etree
from ocrd_models.ocrd_page_generateds import ScriptSimpleType

from ..geometry import polygons
from .elements import REGION_KINDS, format_points, free_ids, parse_points

_SEGMENTS = tuple(f"{{*}}{kind}" for kind in (*REGION_KINDS, "TextLine", "Word", "Glyph"))
_DATE = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?")
_SCRIPTS = {script.value.partition(" - ")[2]: script.value for script in ScriptSimpleType}


def upgrade(root: etree._Element) -> None:
    """Bring a document in line with the current schema, in place."""
    for element in root.iter("{*}Coords", "{*}Baseline"):
        pairs = [f"{point.get('x')},{point.get('y')}" for point in element.findall("{*}Point")]
        element.set("points", _whole_pairs(" ".join(pairs) or element.get("points", "")))
    for baseline in [element for element in root.iter("{*}Baseline") if not element.get("points")]:
        baseline.getparent().remove(baseline)
    _upgrade_regions(root)
    _upgrade_values(root)
    for relation in root.iter("{*}Relation"):
        for end, name in zip(relation.findall("{*}RegionRef"), ("SourceRegionRef", "TargetRegionRef"), strict=False):
            end.tag = _sibling_tag(end, name)
    ids = free_ids("element", set(root.xpath("//@id")))
    for element in root.iter(*_SEGMENTS, "{*}Relation"):
        element.set("id", element.get("id") or next(ids))


def _sibling_tag(element: etree._Element, name: str) -> str:
    """A tag in the namespace of an element."""
    return etree.QName(etree.QName(element).namespace, name).text


def _whole_pairs(points: str) -> str:
    """Points as PAGE wants them: whole, not negative, one space apart. What is unreadable counts as missing."""
    try:
        numbers = [max(0, round(float(number))) for number in re.split(r"[\s,;]+", points.strip())]
    except (ValueError, OverflowError):
        return ""
    return " ".join(f"{x},{y}" for x, y in zip(numbers[::2], numbers[1::2], strict=False))


def _upgrade_regions(root: etree._Element) -> None:
    for frame in list(root.iter("{*}FrameRegion")):
        frame.tag = _sibling_tag(frame, "GraphicRegion")
        frame.set("type", "frame")
    for cell in list(root.iter("{*}TableCell")):
        _cell_to_region(cell)
    for parent in dict.fromkeys(line.getparent() for line in root.iter("{*}TextLine")):
        if etree.QName(parent).localname != "TextRegion":
            etree.SubElement(parent, _sibling_tag(parent, "TextRegion")).extend(parent.findall("{*}TextLine"))
    for region in list(root.iter("{*}TextRegion")):
        _outline_if_missing(region)


def _cell_to_region(cell: etree._Element) -> None:
    """Transkribus has an element of its own for what PAGE calls a text region with the role of a cell."""
    cell.tag = _sibling_tag(cell, "TextRegion")
    names = {"row": "rowIndex", "col": "columnIndex", "rowSpan": "rowSpan", "colSpan": "colSpan"}
    role = {new: cell.attrib.pop(old) for old, new in names.items() if old in cell.attrib}
    if {"rowIndex", "columnIndex"} <= role.keys():
        roles = etree.SubElement(cell, _sibling_tag(cell, "Roles"))
        etree.SubElement(roles, _sibling_tag(cell, "TableCellRole"), role)


def _outline_if_missing(region: etree._Element) -> None:
    """eScriptorium keeps loose lines in a region without an outline. It gets one around them."""
    coords = region.find("{*}Coords")
    if coords is not None and len(set(coords.get("points").split())) > 1:
        return
    held = " ".join(part.get("points") for line in region.findall("{*}TextLine")
                    for part in line.iter("{*}Coords", "{*}Baseline"))
    if held.strip():
        around = polygons.hull([parse_points(held)], 2)
        coords = etree.SubElement(region, _sibling_tag(region, "Coords")) if coords is None else coords
        coords.set("points", format_points(around.round().clip(0).astype(int)))


def _upgrade_values(root: etree._Element) -> None:
    for date in root.iter("{*}Created", "{*}LastChange"):
        text = (date.text or "").strip().replace(" ", "T")
        date.text = text if _DATE.fullmatch(text) else datetime.now().isoformat(timespec="seconds")
    for image in root.iter("{*}AlternativeImage"):
        if comments := image.get("comments"):
            image.set("comments", ",".join(filter(None, map(str.strip, comments.split(",")))))
    for name in ("primaryScript", "secondaryScript"):
        for element in root.iterfind(f".//*[@{name}]"):
            element.set(name, _SCRIPTS.get(element.get(name), element.get(name)))
