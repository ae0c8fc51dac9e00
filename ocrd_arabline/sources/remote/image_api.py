"""Asking a IIIF image service, of version 1, 2 or 3, for the largest JPEG that it allows."""
import math
import re
from typing import Any

INFO = "/info.json"


def plain_request(service: str, description: dict[str, Any], region: str = "full", rotation: str = "0") -> str:
    """The request for the whole size, which every service without limits must answer."""
    version = _version(description)
    return _request(service, version, "max" if version == 3 else "full", region, rotation)


def image_requests(service: str, info: dict[str, Any], max_pixels: int, max_side: int) -> tuple[list[str], list[str]]:
    """The requests for the largest size within the service's limits and ours, and those for smaller listed sizes.

    The first differ only in spelling: servers often lack one that their version and level promise.
    """
    version = _version(info)
    keywords = ["max", "full"] if version == 3 else ["full", "max"]
    width, height = pixel_count(info, "width"), pixel_count(info, "height")
    if not width or not height:
        return [_request(service, version, size) for size in keywords], []
    offered = _fit(width, height, *_limits(info))
    wanted = min(offered, _fit(width, height, max_side, max_side, max_pixels))
    if wanted == width:
        sizes = [*keywords, f"{width},"]
    elif wanted < offered:
        sizes = [f"{wanted},"]
    else:  # `max` came with version 2.1, which cannot be told from 2.0
        sizes = ["max", f"{wanted},"] if version == 3 else [f"{wanted},", "max"]
    entries = info["sizes"] if isinstance(info.get("sizes"), list) else []
    listed = sorted({(pixel_count(entry, "width"), pixel_count(entry, "height")) for entry in entries}, reverse=True)
    spelt = [(w, f"{w},{h}" if version == 3 else f"{w},") for w, h in listed if 0 < w <= wanted]
    return ([_request(service, version, size) for size in dict.fromkeys(sizes + [s for w, s in spelt if w == wanted])],
            [_request(service, version, size) for w, size in spelt if w < wanted][:3])


def _request(service: str, version: int, size: str, region: str = "full", rotation: str = "0") -> str:
    return f"{service}/{region}/{size}/{rotation}/{'native' if version == 1 else 'default'}.jpg"


def _version(description: dict[str, Any]) -> int:
    marks = " ".join(str(description.get(key, "")) for key in ("@context", "type", "@type", "profile"))
    if match := re.search(r"(?:api/image/|ImageService)([123])", marks):
        return int(match[1])
    return 1 if "image-api" in marks else 2


def _limits(info: dict[str, Any]) -> tuple[float, float, float]:
    """Width, height and area. Version 2 states them in the profile; a lone width also holds for the height."""
    places = [info, *(info["profile"] if isinstance(info.get("profile"), list) else [])]
    width, height, area = (max(pixel_count(place, key) for place in places)
                           for key in ("maxWidth", "maxHeight", "maxArea"))
    return width or math.inf, height or width or math.inf, area or math.inf


def _fit(width: int, height: int, max_width: float, max_height: float, max_area: float) -> int:
    """The greatest width within the limits, however the server rounds the height."""
    fit = int(min(width, max_width, max_height * width / height, math.sqrt(max_area * width / height)))
    while fit > 1 and fit * math.ceil(fit * height / width) > max_area:
        fit -= 1
    return max(fit, 1)


def pixel_count(node: Any, key: str) -> int:
    """A number of pixels; 0 if it is absent or makes no sense."""
    match = re.fullmatch(r"(\d{1,12})(\.0*)?", str(node.get(key))) if isinstance(node, dict) else None
    return int(match[1]) if match else 0
