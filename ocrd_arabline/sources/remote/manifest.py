"""The pages and the description of a IIIF manifest, in Presentation API 2 or 3."""
import re
from dataclasses import dataclass, replace

from ...errors import InputError
from ..description import Description, field_named
from ..inputs import is_url, printable
from .image_api import INFO, pixel_count, plain_request
from .nodes import Node, first_text, id_of, load, nodes, texts, type_of, without_markup

_XYWH = re.compile(r"xywh=(?:pixel:|(percent:))?" + ",".join([r"\s*(\d+(?:\.\d+)?)"] * 4))
_COVERED = 0.9
"""An image that lies this far inside a larger one shows a detail of it. Two leaves overlap only at their fold."""


@dataclass(frozen=True)
class Canvas:
    """A page. `url` is an image of it, and `info` describes the image service that may have a larger one."""

    id: str
    label: str
    url: str
    info: str = ""
    side: int = 0
    """The pixels on its longer side that the manifest announces; 0 if it does not say."""


@dataclass(frozen=True)
class Manifest:
    """A book. `remarks` name what the manifest shows beyond its `canvases`."""

    description: Description
    canvases: tuple[Canvas, ...]
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class _Painting:
    """An image on a canvas. `box` is its x, y, width and height there; None if it fills the canvas."""

    page: Canvas
    box: tuple[float, ...] | None
    alternatives: int


def read_manifest(content: bytes, name: str, base: str = "") -> Manifest:
    """`name` is for messages, and `base` is the address that relative ones start from."""
    root = load(content, name)
    if type_of(root) == "collection":
        members = [id_of(node) for node in nodes(root, "items", "manifests", "members", "collections")]
        raise InputError(f"{name}: this is a IIIF collection; add --books, or name its manifests"
                         + "".join(f", such as {member}" for member in members[:1]))
    if type_of(root) != "manifest" and "sequences" not in root:
        raise InputError(f"{name}: this JSON is not a IIIF manifest")
    sequence = next(iter(nodes(root, "sequences")), {})
    direction = first_text([sequence.get("viewingDirection"), root.get("viewingDirection")])
    listed = nodes(root, "items") or _canvases_of_sequences(root)
    pages, bare, divided, richer = [], [], [], []
    for node in listed:
        label = first_text(node.get("label")) or id_of(node)
        paintings = _paintings(node, base)
        parts = _side_by_side(paintings, direction)
        pages += _pages(parts)
        if not parts:
            bare.append(label)
        if len(parts) > 1:
            divided.append(label)
        if len(parts) < len(paintings) or any(part.alternatives for part in parts):
            richer.append(label)
    if not pages:
        raise InputError(f"{name}: the manifest has no pages with images")
    remarks = ((bare, "leaving out {} of its pages, such as {}, for lack of an image"),
               (divided, "{} of its pages, such as {}, are made of several images, and each becomes a page"),
               (richer, "{} of its pages, such as {}, also have details or other views, which are left out"))
    return Manifest(_description(root, listed), tuple(pages),
                    tuple(remark.format(len(labels), labels[0]) for labels, remark in remarks if labels))


def _canvases_of_sequences(root: Node) -> list[Node]:
    """Those of the first sequence, and then any that only a later one has."""
    canvases: list[Node] = []
    for sequence in nodes(root, "sequences"):
        known = {id_of(node) for node in canvases}
        canvases += [node for node in nodes(sequence, "canvases") if id_of(node) not in known]
    return canvases


def _description(root: Node, canvases: list[Node]) -> Description:
    said = [(field_named(*texts(entry.get("label"))), texts(entry.get("value"))) for entry in nodes(root, "metadata")]
    fields = {name: without_markup(values[0]) for name, values in reversed(said) if name and values}
    fields.pop("rights", None)
    if title := first_text(root.get("label")):
        fields["title"] = title
    for provider in nodes(root, "provider")[:1]:
        fields.setdefault("owner", first_text(provider.get("label")))
    rights = [text for node in (root, *canvases) for text in _rights(node)]
    rights += [text for name, values in said if name == "rights" for text in values]
    return Description(rights=tuple(dict.fromkeys(filter(None, map(without_markup, rights)))), **fields)


def _rights(node: Node) -> list[str]:
    statements = [statement.get("value") for statement in nodes(node, "requiredStatement")]
    return texts([node.get("attribution"), *statements, node.get("rights"), node.get("license")])


def _paintings(canvas: Node, base: str) -> list[_Painting]:
    annotations = nodes(canvas, "images") + [item for page in nodes(canvas, "items") for item in nodes(page, "items")]
    paintings = []
    for annotation in annotations:
        box = _box(str(annotation.get("target", annotation.get("on"))), canvas)
        room = max(box[2:]) if box else _side(canvas)
        for body in nodes(annotation, "body", "resource"):
            # Of a choice, the first is the default.
            options = nodes(body, "default", "items", "item") if type_of(body) == "choice" else [body]
            images = [(image, option) for option in options if (image := _image(option, base))]
            for (url, info), option in images[:1]:
                page = Canvas(id_of(canvas), first_text(canvas.get("label")), url, info, max(int(room), _side(option)))
                paintings.append(_Painting(page, box, len(images) - 1))
    return paintings


def _side(node: Node) -> int:
    return max(pixel_count(node, "width"), pixel_count(node, "height"))


def _box(target: str, canvas: Node) -> tuple[float, ...] | None:
    if not (match := _XYWH.search(target)):
        return None
    units = [pixel_count(canvas, key) / 100 or 1 if match[1] else 1 for key in ("width", "height")]
    return tuple(float(number) * unit for number, unit in zip(match.groups()[1:], units * 2, strict=True))


def _side_by_side(paintings: list[_Painting], direction: str) -> list[_Painting]:
    """The images that no other one covers. They keep their order, unless they form a row with a stated direction."""
    if whole := [painting for painting in paintings if painting.box is None]:
        return whole[:1]
    boxes = [painting.box or () for painting in paintings]
    kept: list[int] = []
    for number in sorted(range(len(boxes)), key=lambda number: -boxes[number][2] * boxes[number][3]):
        if not any(_share_inside(boxes[number], boxes[larger]) >= _COVERED for larger in kept):
            kept.append(number)
    kept.sort()
    tops, bottoms = [boxes[n][1] for n in kept], [boxes[n][1] + boxes[n][3] for n in kept]
    if kept and max(tops) < min(bottoms) and direction in ("left-to-right", "right-to-left"):
        kept.sort(key=lambda number: boxes[number][0], reverse=direction == "right-to-left")
    return [paintings[number] for number in kept]


def _share_inside(box: tuple[float, ...], other: tuple[float, ...]) -> float:
    width, height = (min(box[axis] + box[axis + 2], other[axis] + other[axis + 2]) - max(box[axis], other[axis])
                     for axis in (0, 1))
    return max(width, 0) * max(height, 0) / max(box[2] * box[3], 1)


def _pages(parts: list[_Painting]) -> list[Canvas]:
    """Where a canvas gives several pages, each is known by its place on the canvas."""
    if len(parts) == 1:
        return [parts[0].page]
    return [replace(part.page, id=f"{part.page.id}#xywh={','.join(f'{side:.0f}' for side in part.box or ())}")
            for part in parts]


def _image(body: Node, base: str) -> tuple[str, str] | None:
    """The address of an image, and of its service's description if it has one."""
    whole = next(iter(nodes(body, "source", "full")), body)
    if type_of(whole) in ("video", "sound", "text", "textualbody", "dataset", "model"):
        return None
    url = id_of(whole, base)
    service = next((node for node in nodes(whole, "service") if _is_image_service(node)), None)
    if service is None:
        return (url, "") if url else None
    address = id_of(service, base).removesuffix(INFO).rstrip("/")
    for selector in nodes(body, "selector"):
        region = str(selector.get("region") or str(selector.get("value", "")).partition("xywh=")[2] or "full")
        region = region.removeprefix("pixel:").replace("percent:", "pct:")
        return printable(plain_request(address, service, region, str(selector.get("rotation", 0)))), ""
    return url if is_url(url) else plain_request(address, service), address + INFO


def _is_image_service(node: Node) -> bool:
    marks = f"{type_of(node)} {node.get('@context', '')} {node.get('profile', '')}".strip()
    return bool(id_of(node)) and (not marks or bool(re.search(r"imageservice|api/image|image-api|level\d", marks)))
