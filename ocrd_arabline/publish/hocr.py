"""hOCR 1.2 beside its image: areas, lines and words in reading order, with boxes and confidences."""
import numpy as np
from lxml import etree
from lxml.builder import ElementMaker

from ..geometry.records import Line, Points, Region, Word
from ..page.kinds import PICTURES
from .source import Source

_NAMESPACE = "http://www.w3.org/1999/xhtml"
_E = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE})
_CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocr_table ocr_photo ocr_separator ocrp_dir ocrp_wconf"
_FIGURES = dict.fromkeys(PICTURES, "ocr_photo") | {"separator": "ocr_separator"}


def files(source: Source, name: str) -> dict[str, bytes]:
    """The scan and NAME.hocr."""
    image_name, image = source.image_file(name)
    page = source.complete
    title = f'image "{image_name}"; bbox 0 0 {page.size[0]} {page.size[1]}; ppageno {source.number - 1}'
    areas = [area for region in page.regions if (area := _area(region)) is not None]
    head = _E.head(_E.title(name), _E.meta({"http-equiv": "Content-Type", "content": "text/html; charset=utf-8"}),
                   _E.meta(name="ocr-system", content="ocrd_arabline"),
                   _E.meta(name="ocr-capabilities", content=_CAPABILITIES))
    root = _E.html(head, _E.body(_E.div({"class": "ocr_page", "title": title}, *_on_rows(areas))))
    content = etree.tostring(root, encoding="UTF-8", xml_declaration=True, doctype="<!DOCTYPE html>")
    return {image_name: image, f"{name}.hocr": content + b"\n"}


def _on_rows(elements: list[etree._Element]) -> list[etree._Element | str]:
    """With text in it, an element is also never written as `<div/>`, which browsers would leave open."""
    return ["\n", *(piece for element in elements for piece in (element, "\n"))]


def _area(region: Region) -> etree._Element | None:
    if not region.lines:
        kind = _FIGURES.get(region.category)
        return _element("div", kind, region, [""]) if kind else None
    paragraphs = []
    for part in region.cells or (region,):
        direction = {True: "rtl", False: "ltr", None: "auto"}[part.right_to_left]
        paragraphs.append(_E.p({"class": "ocr_par", "title": _box(part.polygon), "dir": direction},
                               *_on_rows([_line(line) for line in part.lines])))
    return _element("div", "ocr_table" if region.category == "table" else "ocr_carea", region, _on_rows(paragraphs))


def _line(line: Line) -> etree._Element:
    words = [piece for word in line.words if word.text for piece in (" ", _word(word))][1:]
    element = _element("span", "ocr_line", line, words or [line.text or ""])
    if line.baseline is not None and len(line.polygon):
        element.set("title", f"{element.get('title')}; {_course(line.baseline, line.polygon)}")
    return element


def _course(baseline: Points, polygon: Points) -> str:
    """The baseline as a slope, and a height from the box's lower left corner. A steep line has its angle instead."""
    across, down = baseline[-1] - baseline[0]
    if abs(down) >= across:
        return f"textangle {round(np.degrees(np.arctan2(-down, across))) % 360}"
    slope, height = np.polyfit(baseline[:, 0] - polygon[:, 0].min(), baseline[:, 1] - polygon[:, 1].max(), 1)
    return f"baseline {slope:.4f} {round(height)}"


def _word(word: Word) -> etree._Element:
    element = _element("span", "ocrx_word", word, [word.text or ""])
    if word.text_confidence is not None:
        element.set("title", f"{element.get('title')}; x_wconf {round(100 * word.text_confidence)}")
    if word.red:
        element.set("style", "color: red")
    return element


def _element(tag: str, kind: str, part: Region | Line | Word, content: list[etree._Element | str]) -> etree._Element:
    return _E(tag, {"class": kind, "id": str(part.id), "title": _box(part.polygon)}, *content)


def _box(points: Points) -> str:
    corners = np.concatenate([points.min(0), points.max(0)]) if len(points) else np.zeros(4)
    return "bbox " + " ".join(map(str, corners.astype(int).tolist()))
