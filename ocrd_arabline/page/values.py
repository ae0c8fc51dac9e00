"""Numbers, points and text as PAGE and ALTO files give them. Coordinates that are no numbers raise ValueError."""
import math

import numpy as np
from lxml import etree

from ..geometry.records import Points

NO_POINTS = np.zeros((0, 2))


def numbers(element: etree._Element, *attributes: str) -> list[float]:
    """The numbers in one attribute, whether spaces or commas part them; or one number from each of several."""
    text = " ".join(element.get(name, "") for name in attributes)
    try:
        values = [float(item) for item in text.replace(",", " ").split()]
        if all(abs(value) < 1e7 for value in values) and not 1 < len(attributes) < len(values):
            return values
    except ValueError:
        pass
    raise ValueError(f"line {element.sourceline}: {' and '.join(attributes)} must hold coordinates, not {text[:40]!r}")


def number(element: etree._Element | None, attribute: str) -> float | None:
    """An angle, index or confidence; None if it is missing or unreadable."""
    try:
        value = float("" if element is None else element.get(attribute, ""))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def points(element: etree._Element | None, attribute: str) -> Points:
    """A list of points; PAGE before 2013 has them as children."""
    if element is None:
        return NO_POINTS
    values = numbers(element, attribute) or [value for point in element.iterfind("{*}Point")
                                             for value in numbers(point, "x", "y")]
    if len(values) % 2:
        raise ValueError(f"line {element.sourceline}: {attribute} has an x without a y")
    return np.array(values).reshape(-1, 2)


def parse_points(text: str | None) -> Points:
    """Points from PAGE's notation; none if they are unreadable."""
    try:
        points = np.array((text or "").replace(",", " ").split(), float).reshape(-1, 2)
    except ValueError:
        return np.empty((0, 2))
    return points[np.isfinite(points).all(1)]


def features(comments: str | None) -> tuple[str, ...]:
    """What the `comments` of a derived image say was done to it, in order."""
    return tuple(feature for item in (comments or "").split(",") if (feature := item.strip()))


def as_polygon(given: Points) -> Points:
    """No points, if these are too few to enclose anything."""
    return given if len(given) > 2 else NO_POINTS


def as_baseline(given: Points) -> Points | None:
    """None, if the points are all in one place."""
    return given if np.diff(given, axis=0).any() else None


def size(page: etree._Element, width: str, height: str) -> tuple[int, int]:
    """A page's width and height, or twice 0."""
    sides = [round(side) for side in numbers(page, width, height)]
    return (sides[0], sides[1]) if len(sides) == 2 and min(sides) > 0 else (0, 0)


def one_row(text: str | None) -> str | None:
    """Text with single spaces and no line breaks; None if it is blank."""
    return " ".join((text or "").split()) or None


def name(element: etree._Element) -> str:
    """An element's tag without its namespace."""
    return etree.QName(element).localname
