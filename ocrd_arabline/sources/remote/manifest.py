"""The pages of a IIIF manifest, in Presentation API 2 or 3. Whatever stands alone may also be a list, and back."""
import html
import json
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import urljoin

from ...errors import InputError
from ..inputs import is_url, printable
from .image_api import INFO, plain_request

Node = dict[str, Any]


@dataclass(frozen=True)
class Canvas:
    """A page. `url` is an image of it, and `info` describes the image service that may have a larger one."""

    id: str
    label: str
    url: str
    info: str = ""


@dataclass(frozen=True)
class Manifest:
    """A book. `bare` are the labels of the canvases that have no image, which are not among `canvases`."""

    title: str
    rights: tuple[str, ...]
    canvases: tuple[Canvas, ...]
    bare: tuple[str, ...]


def read_manifest(content: bytes, name: str, base: str = "") -> Manifest:
    """`name` is for messages, and `base` is the address that relative ones start from."""
    try:
        root = json.loads(content, strict=False)
    except UnicodeDecodeError:
        raise InputError(f"{name}: a IIIF manifest must be in UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: this is neither a METS nor valid JSON ({error})") from None
    if not isinstance(root, dict) or _type(root) not in ("manifest", "collection") and "sequences" not in root:
        raise InputError(f"{name}: this JSON is not a IIIF manifest")
    if _type(root) == "collection":
        members = [_id(node) for key in ("items", "manifests", "members", "collections") for node in _nodes(root, key)]
        raise InputError(f"{name}: this is a IIIF collection; name its manifests instead"
                         + "".join(f", such as {member}" for member in members[:1]))
    nodes = _nodes(root, "items") or _nodes(next(iter(_nodes(root, "sequences")), {}), "canvases")
    canvases = [_canvas(node, base) for node in nodes]
    if not any(canvas.url for canvas in canvases):
        raise InputError(f"{name}: the manifest has no pages with images")
    credit = [root.get("attribution"), *(node.get("value") for node in _nodes(root, "requiredStatement"))]
    rights = [*(html.unescape(re.sub("<[^<>]*>", "", _text(value))) for value in credit),
              _text(root.get("rights")), _text(root.get("license"))]
    return Manifest(_text(root.get("label")), tuple(printable(text) for text in rights if text),
                    tuple(canvas for canvas in canvases if canvas.url),
                    tuple(canvas.label or canvas.id for canvas in canvases if not canvas.url))


def _canvas(node: Node, base: str) -> Canvas:
    annotations = _nodes(node, "images") + [item for page in _nodes(node, "items") for item in _nodes(page, "items")]
    # Details, such as a cut-out miniature, are painted on a part of the canvas.
    annotations.sort(key=lambda item: "xywh=" in str(item.get("target", item.get("on"))))
    bodies = (body for item in annotations for body in _nodes(item, "body") + _nodes(item, "resource"))
    url, info = next(filter(None, (_image(body, base) for body in bodies)), ("", ""))
    return Canvas(_id(node), _text(node.get("label")), url, info)


def _image(body: Node, base: str) -> tuple[str, str] | None:
    """The address of an image and of its service's description, if any. Of a choice, the first is the default."""
    if _type(body) == "choice":
        options = (option for key in ("default", "items", "item") for option in _nodes(body, key))
        return next(filter(None, (_image(option, base) for option in options)), None)
    whole = next(iter(_nodes(body, "source") + _nodes(body, "full")), body)
    if _type(whole) in ("video", "sound", "text", "textualbody", "dataset", "model"):
        return None
    url = _absolute(_id(whole), base)
    service = next((node for node in _nodes(whole, "service") if _is_image_service(node)), None)
    if service is None:
        return (url, "") if url else None
    address = _absolute(_id(service), base).removesuffix(INFO).rstrip("/")
    for selector in _nodes(body, "selector"):
        region = str(selector.get("region") or str(selector.get("value", "")).partition("xywh=")[2] or "full")
        region = region.removeprefix("pixel:").replace("percent:", "pct:")
        return printable(plain_request(address, service, region, str(selector.get("rotation", 0)))), ""
    return url if is_url(url) else plain_request(address, service), address + INFO


def _is_image_service(node: Node) -> bool:
    marks = f"{_type(node)} {node.get('@context', '')} {node.get('profile', '')}".strip()
    return bool(_id(node)) and (not marks or bool(re.search(r"imageservice|api/image|image-api|level\d", marks)))


def _absolute(address: str, base: str) -> str:
    try:
        return urljoin(base, address) if address and "://" not in address else address
    except ValueError:
        return address


def _nodes(node: Node, key: str) -> list[Node]:
    """The objects under a key. A bare address stands for an object with that id."""
    value = node.get(key)
    return [item if isinstance(item, dict) else {"id": item}
            for item in (value if isinstance(value, list) else [value])
            if isinstance(item, dict | str) and item != "rdf:nil"]


def _id(node: Node) -> str:
    value = node.get("id") or node.get("@id")
    return printable(value.strip()) if isinstance(value, str) else ""


def _type(node: Node) -> str:
    return str(node.get("type") or node.get("@type") or "").rpartition(":")[2].lower()


def _text(value: Any) -> str:
    """A label on one row: a string, a number, or the first of several values or languages."""
    if isinstance(value, dict):
        value = value["@value"] if "@value" in value else [value.get("none"), *value.values()]
    if isinstance(value, list):
        return next(filter(None, map(_text, value)), "")
    return "" if value is None else printable(" ".join(str(value).split()))
