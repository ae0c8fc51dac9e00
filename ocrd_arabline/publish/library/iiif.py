"""The package in IIIF's Presentation API 3: its manifest, and the text of each page as annotations."""
import json
import re
from collections.abc import Iterator, Mapping
from html import escape
from itertools import count
from typing import Any

from ...geometry.records import Page
from ...sources.inputs import is_url
from .edition import COLLECTION, MANIFEST, METS, Edition, Leaf, Section

Node = dict[str, Any]

_SHOWN = ("author", "date", "place", "publisher", "language", "shelfmark", "identifier", "owner")
_LICENCE = re.compile(r"https?://((?:creativecommons\.org/(?:licenses|publicdomain)|rightsstatements\.org/vocab)/\S+)")
"""IIIF takes only these as `rights`, and only with http."""
_MOTIVATION = ["supplementing", "commenting"]
"""The first is IIIF's word for a transcription. Without the second, Mirador hides it."""


def manifest(edition: Edition) -> bytes:
    """The book's pages, description and table of contents."""
    about, base, book = edition.about, edition.base, edition.book
    node: Node = {
        "id": base + MANIFEST, "type": "Manifest", "label": _plain(about.title),
        "viewingDirection": "right-to-left" if edition.right_to_left else "left-to-right",
        "thumbnail": [_image(base + book.leaves[0].thumbnail, book.leaves[0].thumbnail_size)],
        "seeAlso": [{"id": base + METS, "type": "Dataset", "format": "text/xml", "label": _plain("METS"),
                     "profile": "http://www.loc.gov/METS/"}]}
    if shown := [_entry(name.capitalize(), text) for name in _SHOWN if (text := getattr(about, name))]:
        node["metadata"] = shown
    if about.rights:
        node["requiredStatement"] = _entry("Rights", *about.rights)
    if licence := next(filter(None, map(_LICENCE.fullmatch, about.rights)), None):
        node["rights"] = f"http://{licence[1]}"
    if about.owner and is_url(about.owner_url):
        node["provider"] = [{"id": about.owner_url, "type": "Agent", "label": _plain(about.owner)}]
    node["items"] = [_canvas(base, leaf) for leaf in book.leaves]
    node["structures"] = [_range(base, book, count())]
    return _document(node)


def annotations(base: str, leaf: Leaf, page: Page) -> bytes:
    """Each line that has text, with its box."""
    items = []
    for number, line in enumerate((line for line in page.lines if line.text), 1):
        text, target = str(line.text), _canvas_id(base, leaf)
        if len(line.polygon):
            corner, size = line.polygon.min(0), line.polygon.max(0) - line.polygon.min(0)
            target += "#xywh=" + ",".join(str(int(value)) for value in (*corner, *size))
        shown = _as_text(text)
        body = {"type": "TextualBody", "format": "text/plain" if shown == text else "text/html", "value": shown}
        items.append({"id": f"{base}{leaf.annotations}#{number}", "type": "Annotation", "motivation": _MOTIVATION,
                      "body": body, "target": target})
    return _document({"id": base + leaf.annotations, "type": "AnnotationPage", "items": items})


def collection(base: str, label: str, titles: Mapping[str, str]) -> bytes:
    """The books of a collection. `titles` go by the address of each book's folder."""
    items = [{"id": folder + MANIFEST, "type": "Manifest", "label": _plain(title)} for folder, title in titles.items()]
    return _document({"id": base + COLLECTION, "type": "Collection", "label": _plain(label), "items": items})


def _document(node: Node) -> bytes:
    context = {"@context": "http://iiif.io/api/presentation/3/context.json"}
    return json.dumps(context | node, ensure_ascii=False, indent=1).encode() + b"\n"


def _plain(text: str) -> Node:
    return {"none": [text]}


def _entry(label: str, *values: str) -> Node:
    return {"label": {"en": [label]}, "value": {"none": list(map(_as_text, values))}}


def _as_text(text: str) -> str:
    """Viewers take values for HTML. One that could be mistaken for it becomes HTML that shows it as it is."""
    return f"<span>{escape(text, quote=False)}</span>" if re.search(r"<|&#?\w", text) else text


def _image(url: str, size: tuple[int, int]) -> Node:
    return {"id": url, "type": "Image", "format": "image/jpeg", "width": size[0], "height": size[1]}


def _canvas_id(base: str, leaf: Leaf) -> str:
    return f"{base}canvas/{leaf.number}"


def _canvas(base: str, leaf: Leaf) -> Node:
    name = _canvas_id(base, leaf)
    painting = {"id": f"{name}/image", "type": "Annotation", "motivation": "painting", "target": name,
                "body": _image(base + leaf.image, leaf.size)}
    canvas: Node = {
        "id": name, "type": "Canvas", "label": _plain(leaf.label), "width": leaf.size[0], "height": leaf.size[1],
        "thumbnail": [_image(base + leaf.thumbnail, leaf.thumbnail_size)],
        "items": [{"id": f"{name}/images", "type": "AnnotationPage", "items": [painting]}]}
    if leaf.has_text:
        canvas["annotations"] = [{"id": base + leaf.annotations, "type": "AnnotationPage"}]
        canvas["seeAlso"] = [{"id": base + leaf.alto, "type": "Dataset", "format": "application/xml+alto",
                              "label": _plain("ALTO"), "profile": "http://www.loc.gov/standards/alto/"}]
    return canvas


def _range(base: str, section: Section, numbers: Iterator[int]) -> Node:
    """A section holds its parts, and between them the pages that belong to none."""
    name = f"{base}range/{next(numbers)}"
    in_parts = {leaf for part in section.parts for leaf in part.leaves}
    items = [(leaf.number, {"id": _canvas_id(base, leaf), "type": "Canvas"})
             for leaf in section.leaves if leaf not in in_parts]
    items += [(part.leaves[0].number, _range(base, part, numbers)) for part in section.parts]
    return {"id": name, "type": "Range", "label": _plain(section.label or f"[{section.leaves[0].label}]"),
            "items": [item for _, item in sorted(items, key=lambda pair: pair[0])]}
