"""ALTO 4 beside its image. Version 4.2 is the first with polylines as baselines, and eScriptorium accepts it."""
from collections.abc import Iterator

from lxml import etree
from lxml.builder import ElementMaker

from ..geometry.records import Line, Points, Region, Word
from ..page.elements import free_ids
from ..page.kinds import kind_and_structure, names_table
from ..page.tables import TABLE
from .segmonto import names as segmonto_names
from .source import Source

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_SCHEMA = {f"{{{_XSI}}}schemaLocation": f"{_NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"}
_E = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE, "xsi": _XSI})
_TAGS = {"text": "TextBlock", TABLE: "ComposedBlock", "separator": "GraphicalElement"}


def files(source: Source, name: str, segmonto: bool = False) -> dict[str, bytes]:
    """The scan and NAME.xml."""
    image_name, image = source.image_file(name)
    return {image_name: image, f"{name}.xml": document(source, image_name, segmonto)}


def document(source: Source, image_name: str, segmonto: bool = False) -> bytes:
    """The blocks in reading order, with their types as tags.

    A table's cells follow it instead of lying in it, since eScriptorium reads no nested blocks.
    """
    page = source.complete
    regions = [part for region in page.regions for part in (region, *region.cells)]
    words = [word for line in page.lines for word in line.words]
    taken = {str(part.id) for parts in (regions, page.lines, words) for part in parts}
    red = next(free_ids("red", taken))
    blocks = _Blocks(segmonto_names(page) if segmonto else {}, free_ids("type", taken), red)
    size = {"WIDTH": str(page.size[0]), "HEIGHT": str(page.size[1])}
    space = _E.PrintSpace(*map(blocks.block, regions), HPOS="0", VPOS="0", **size)
    sheet = _E.Page(space, ID=next(free_ids("page", taken)), PHYSICAL_IMG_NR=str(source.number), **size)
    if page.label:
        sheet.set("PRINTED_IMG_NR", page.label)
    styles = [_E.Styles(_E.TextStyle(ID=red, FONTCOLOR="FF0000"))] if any(word.red for word in words) else []
    root = _E.alto(
        _SCHEMA,
        _E.Description(_E.MeasurementUnit("pixel"), _E.sourceImageInformation(_E.fileName(image_name))),
        *styles,
        _E.Tags(*_cell_tags(regions, free_ids("place", taken)),
                *(_E.OtherTag(ID=tag, LABEL=label) for label, tag in blocks.tags.items())),
        _E.Layout(sheet))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _cell_tags(regions: list[Region], ids: Iterator[str]) -> list[etree._Element]:
    """ALTO knows no grid. These tags point to their blocks, since importers take a block's own tags for its type."""
    return [_E.StructureTag(ID=next(ids), TYPE="cell", URI=f"#{region.id}",
                            LABEL=f"{cell.row} {cell.column} {cell.row_span} {cell.column_span}")
            for region in regions if (cell := region.cell)]


class _Blocks:
    """Makes blocks, and collects the ID of each label in `tags`. `names` replace the types, by id.

    `red` is the ID of the style of red words.
    """

    def __init__(self, names: dict[str | None, str], free: Iterator[str], red: str) -> None:
        self._names, self._free, self._red = names, free, red
        self.tags: dict[str, str] = {}

    def block(self, region: Region) -> etree._Element:
        tag = "TextBlock" if region.lines and not region.cells else _TAGS.get(region.category, "Illustration")
        implied = region.category != "text" or kind_and_structure([region.structure])[0] == region.kind
        types = [region.structure, None if implied else region.kind]
        if names_table(region.structure):  # Kraken goes by the first tag, and a cell's own type says more
            types.reverse()
        block = self._element(tag, region, *types)
        if tag in ("ComposedBlock", "Illustration") and not self._names:  # Kraken reads TYPE before any tag
            block.set("TYPE", region.category)
        if region.orientation:
            block.set("ROTATION", f"{region.orientation:g}")  # PAGE's clockwise cure is ALTO's anticlockwise turn
        if tag == "TextBlock":
            block.extend(map(self._line, region.lines))
        return block

    def _line(self, line: Line) -> etree._Element:
        """A string for each word that has text, or else one for the whole line: the schema wants at least one."""
        element = self._element("TextLine", line, line.structure)
        if line.baseline is not None:
            element.set("BASELINE", _numbers(line.baseline))
        strings = [self._word(word) for word in line.words if word.text] or [_string(line)]
        element.extend([part for string in strings for part in (_E.SP(), string)][1:])
        return element

    def _word(self, word: Word) -> etree._Element:
        string = _string(word)
        string.set("ID", str(word.id))
        if len(word.polygon):
            string.append(_shape(word.polygon))
        if word.red:
            string.set("STYLEREFS", self._red)
        return string

    def _element(self, tag: str, part: Region | Line, *types: str | None) -> etree._Element:
        element = _E(tag, {"ID": str(part.id)} | _box(part.polygon))
        if len(part.polygon):
            element.append(_shape(part.polygon))
        if labels := [self._names[part.id]] if self._names else list(filter(None, types)):
            self.tags |= {label: next(self._free) for label in labels if label not in self.tags}
            element.set("TAGREFS", " ".join(self.tags[label] for label in labels))
        return element


def _string(part: Line | Word) -> etree._Element:
    string = _E.String(_box(part.polygon), CONTENT=part.text or "")
    if part.text_confidence is not None:
        string.set("WC", f"{min(max(part.text_confidence, 0), 1):g}")
    return string


def _shape(points: Points) -> etree._Element:
    return _E.Shape(_E.Polygon(POINTS=_numbers(points)))


def _box(points: Points) -> dict[str, str]:
    if not len(points):
        return {}
    values = _numbers(points.min(0)).split() + _numbers(points.max(0) - points.min(0)).split()
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), values, strict=True))


def _numbers(points: Points) -> str:
    """Without commas, which eScriptorium does not take."""
    return " ".join(map(str, points.astype(int).ravel().tolist()))
