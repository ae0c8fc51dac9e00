"""Read the lines of a PAGE or ALTO file of any version, in reading order."""
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from lxml import etree

from ...errors import InputError
from ...geometry.records import Line, Points
from ...page.pagexml import read_xml

_NO_POINTS = np.zeros((0, 2))


class NotALayout(InputError):
    """The file is good XML of another kind, such as a METS."""


@dataclass(frozen=True, eq=False)
class Layout:
    """A page's lines. One without an outline has a polygon of no points."""

    path: Path
    lines: tuple[Line, ...]
    image: str
    """The image's file name as the file gives it, with forward slashes; may be empty."""
    size: tuple[float, float] | None
    """Width and height in the unit of the coordinates, if given."""

    def fitted(self, size: tuple[float, float] | None) -> "Layout":
        """The same page at another resolution or in another unit."""
        if size is None or self.size is None or size == self.size:
            return replace(self, size=self.size or size)
        factors = np.divide(size, self.size)
        if abs(factors[0] / factors[1] - 1) > 0.02:
            raise InputError(f"{self.path}: its page is {self.size[0]:g} x {self.size[1]:g}, which is not the shape "
                             f"of the {size[0]:g} x {size[1]:g} it is compared with (was one cropped or turned?)")
        return replace(self, size=size, lines=tuple(
            Line(line.polygon * factors, None if line.baseline is None else line.baseline * factors)
            for line in self.lines))


def read_layout(path: Path) -> Layout:
    """Raises InputError with the file's name and the cause."""
    root = read_xml(path)
    kind = etree.QName(root).localname
    if kind not in ("PcGts", "alto"):
        raise NotALayout(f"{path}: neither PAGE nor ALTO: its root element is <{kind}>")
    try:
        pages = root.findall(".//{*}Page")
        if len(pages) != 1:
            raise ValueError(f"it holds {len(pages)} pages, not one")
        page = pages[0]
        if kind == "alto":
            lines, image = _alto_lines(root), root.findtext(".//{*}sourceImageInformation/{*}fileName", "")
            size = _numbers(page, "WIDTH", "HEIGHT")
            if not size and (unit := root.findtext(".//{*}MeasurementUnit", "").strip()) not in ("", "pixel"):
                raise ValueError(f"its unit is {unit}, and its Page lacks the WIDTH and HEIGHT that give the scale")
        else:
            lines, image = _page_lines(page), page.get("imageFilename", "")
            size = _numbers(page, "imageWidth", "imageHeight")
        return Layout(path, tuple(lines), image.strip().replace("\\", "/"),
                      (size[0], size[1]) if len(size) == 2 and min(size) > 0 else None)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _numbers(element: etree._Element, *attributes: str) -> list[float]:
    """The numbers in one attribute, whether spaces or commas part them; or one number from each of several."""
    text = " ".join(element.get(name, "") for name in attributes)
    try:
        values = [float(item) for item in text.replace(",", " ").split()]
        if all(abs(value) < 1e7 for value in values) and not 1 < len(attributes) < len(values):
            return values
    except ValueError:
        pass
    raise ValueError(f"line {element.sourceline}: {' and '.join(attributes)} must hold coordinates, not {text[:40]!r}")


def _points(element: etree._Element | None, attribute: str) -> Points:
    """A list of points; PAGE before 2013 has them as children."""
    if element is None:
        return _NO_POINTS
    values = _numbers(element, attribute) or [value for point in element.iterfind("{*}Point")
                                              for value in _numbers(point, "x", "y")]
    if len(values) % 2:
        raise ValueError(f"line {element.sourceline}: {attribute} has an x without a y")
    return np.array(values).reshape(-1, 2)


def _line(polygon: Points, baseline: Points) -> Line:
    return Line(polygon if len(polygon) > 2 else _NO_POINTS, baseline if np.diff(baseline, axis=0).any() else None)


def _in_order(lines: Iterator[etree._Element], references: list[str], key: str) -> list[etree._Element]:
    """Sort lines by the nearest element, from themselves upwards, that the reading order names. The rest follow."""
    ranks = {name: rank for rank, name in reversed(list(enumerate(references)))}
    return sorted(lines, key=lambda line: next(
        (ranks[above.get(key)] for above in (line, *line.iterancestors()) if above.get(key) in ranks), len(references)))


def _region_references(group: etree._Element) -> Iterator[str]:
    """The regions of a PAGE reading order, whose groups may nest."""
    for member in sorted(group.iterchildren(etree.Element), key=lambda member: _numbers(member, "index")):
        if name := member.get("regionRef"):
            yield name
        yield from _region_references(member)


def _page_lines(page: etree._Element) -> list[Line]:
    references = [name for order in page.iterfind("{*}ReadingOrder") for name in _region_references(order)]
    return [_line(_points(line.find("{*}Coords"), "points"), _points(line.find("{*}Baseline"), "points"))
            for line in _in_order(page.iter("{*}TextLine"), references, "id")]


def _alto_lines(root: etree._Element) -> list[Line]:
    references = [name for member in root.iterfind("{*}ReadingOrder//{*}ElementRef")
                  for name in member.get("REF", "").split()]
    return [_alto_line(line) for line in _in_order(root.iter("{*}TextLine"), references, "ID")]


def _alto_line(line: etree._Element) -> Line:
    """Before ALTO 4.2 a baseline is one height, and many files give only a box."""
    polygon = _points(line.find("{*}Shape/{*}Polygon"), "POINTS")
    if not len(polygon) and len(box := _numbers(line, "HPOS", "VPOS", "WIDTH", "HEIGHT")) == 4:
        polygon = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * box[2:] + box[:2]
    if len(height := _numbers(line, "BASELINE")) == 1:
        ends = [polygon[:, 0].min(), polygon[:, 0].max()] if len(polygon) else []
        return _line(polygon, np.array([(x, height[0]) for x in ends]))
    return _line(polygon, _points(line, "BASELINE"))
