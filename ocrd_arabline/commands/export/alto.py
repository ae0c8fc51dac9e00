"""ALTO 4 beside its image. Version 4.2 is the first with polylines as baselines, and eScriptorium accepts it."""
from collections.abc import Iterator

from lxml import etree
from lxml.builder import ElementMaker
from ocrd_models.ocrd_page_generateds import SeparatorRegionType, TextLineType, TextRegionType

from ...geometry.records import Points
from ...page.elements import Element, child_regions, descendants, free_ids, is_picture, points_of
from .source import Source
from .text import text_of

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_SCHEMA = {f"{{{_XSI}}}schemaLocation": f"{_NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"}
_E = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE, "xsi": _XSI})


def files(source: Source, name: str) -> dict[str, bytes]:
    """The scan and NAME.xml, with the blocks in reading order and their types as tags."""
    image_name, image = source.image_file(name)
    page = source.pcgts.Page
    taken = {element.id for element in descendants(page)}
    kinds = dict.fromkeys(region.type_ for region in page.TextRegion if region.type_)
    tags = dict(zip(kinds, free_ids("type", taken), strict=False))
    size = {"WIDTH": str(page.imageWidth), "HEIGHT": str(page.imageHeight)}
    blocks = [*(_text_block(region, tags) for region in page.TextRegion),
              *map(_picture, filter(is_picture, child_regions(page)))]
    root = _E.alto(
        _SCHEMA,
        _E.Description(_E.MeasurementUnit("pixel"), _E.sourceImageInformation(_E.fileName(image_name))),
        _E.Tags(*(_E.OtherTag(ID=tag, LABEL=kind) for kind, tag in tags.items())),
        _E.Layout(_E.Page(_E.PrintSpace(*blocks, HPOS="0", VPOS="0", **size),
                          ID=next(free_ids("page", taken)), PHYSICAL_IMG_NR=str(source.number), **size)))
    return {image_name: image,
            f"{name}.xml": etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)}


def _text_block(region: TextRegionType, tags: dict[str, str]) -> etree._Element:
    block = _shaped("TextBlock", region)
    if region.type_:
        block.set("TAGREFS", tags[region.type_])
    if region.orientation:
        block.set("ROTATION", f"{region.orientation:g}")  # PAGE's clockwise cure is ALTO's anticlockwise turn
    for line in region.TextLine:
        block.append(_shaped("TextLine", line))
        block[-1].set("BASELINE", _numbers(points_of(line.Baseline)))
        block[-1].extend(_strings(line))
    return block


def _picture(region: Element) -> etree._Element:
    return _shaped("GraphicalElement" if isinstance(region, SeparatorRegionType) else "Illustration", region)


def _strings(line: TextLineType) -> Iterator[etree._Element]:
    """A string for each word that has text, or else one for the whole line: the schema wants at least one."""
    for number, part in enumerate([word for word in line.Word if text_of(word)] or [line]):
        if number:
            yield _E.SP()
        string = _E.String(_box(points_of(part.Coords)), CONTENT=text_of(part))
        if part.TextEquiv and part.TextEquiv[0].conf is not None:
            string.set("WC", f"{min(max(part.TextEquiv[0].conf, 0), 1):g}")
        yield string


def _shaped(tag: str, element: Element) -> etree._Element:
    polygon = points_of(element.Coords)
    return _E(tag, {"ID": element.id} | _box(polygon), _E.Shape(_E.Polygon(POINTS=_numbers(polygon))))


def _box(points: Points) -> dict[str, str]:
    if not len(points):
        return {}
    values = _numbers(points.min(0)).split() + _numbers(points.max(0) - points.min(0)).split()
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), values, strict=True))


def _numbers(points: Points) -> str:
    """Without commas, which eScriptorium does not take."""
    return " ".join(map(str, points.astype(int).ravel().tolist()))
