"""The JSON of IIIF's Presentation API 2 and 3. Whatever stands alone may also be a list, and back."""
import html
import json
import re
from typing import Any
from urllib.parse import urljoin

from ...errors import InputError
from ..inputs import printable
from ..passwords import remember

Node = dict[str, Any]


def load(content: bytes, name: str) -> Node:
    """The top object of a document; an empty one if the JSON is something else."""
    try:
        root = json.loads(content, strict=False)
    except UnicodeDecodeError:
        raise InputError(f"{name}: a IIIF manifest must be in UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: this is neither a METS nor valid JSON ({error})") from None
    return root if isinstance(root, dict) else {}


def nodes(node: Node, *keys: str) -> list[Node]:
    """The objects under some keys. A bare address stands for an object with that id."""
    values = (node.get(key) for key in keys)
    return [item if isinstance(item, dict) else {"id": item}
            for value in values for item in (value if isinstance(value, list) else [value])
            if isinstance(item, dict | str) and item != "rdf:nil"]


def id_of(node: Node, base: str = "") -> str:
    """An object's address, without any password. A relative one starts from `base`."""
    value = node.get("id") or node.get("@id")
    address = printable(value.strip()) if isinstance(value, str) else ""
    try:
        return remember(urljoin(base, address) if address and "://" not in address else address)
    except ValueError:
        return address


def type_of(node: Node) -> str:
    """In small letters and without a prefix, such as `canvas`."""
    return str(node.get("type") or node.get("@type") or "").rpartition(":")[2].lower()


def texts(value: Any) -> list[str]:
    """All values in all languages, each on one row. Those that belong to no language come first."""
    if isinstance(value, dict):
        single = [value[key] for key in ("@value", "@id") if key in value]
        value = single[:1] or [value.get("none"), *value.values()]
    if isinstance(value, list):
        return list(dict.fromkeys(text for item in value for text in texts(item)))
    text = "" if value is None else printable(" ".join(str(value).split()))
    return [text] if text else []


def first_text(value: Any) -> str:
    """The first of several values or languages."""
    return next(iter(texts(value)), "")


def without_markup(text: str) -> str:
    """A value that may be HTML, as plain text. A link keeps its address, which for a licence is what counts."""
    def with_address(link: re.Match[str]) -> str:
        return link[2] if link[1] in link[2] else f"{link[2]} ({link[1]})"

    text = re.sub(r"""<a\s[^<>]*?href=["']([^"'<>]+)["'][^<>]*>(.*?)</a>""", with_address, text)
    text = re.sub(r"<(?:br|/p)\b[^<>]*>", " ", text)
    text = re.sub(r"</?(?:a|b|i|p|em|img|small|span|strong|sub|sup|div)\b[^<>]*>", "", text)
    return printable(" ".join(html.unescape(text).split()))
