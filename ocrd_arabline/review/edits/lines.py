"""Delete, join, split, reshape and add lines, and give them their text."""
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.ops import substring

from ...errors import InputError
from ...geometry import affine, curves, placing, polygons
from ...geometry.records import Line, Page, Points, Region
from .places import Place, another, chosen, free_ids, places_of, rebuilt
from .position import FOOTNOTE, MAIN, NOTE, distance, flow_of, index_for
from .roles import inserted

_BESIDE = 0.5  # of the shorter line: pieces of one row overlap less than this, and stacked lines more
_NOT_IN_XML = re.compile("[\x00-\x08\x0e-\x1b\ud800-\udfff\ufffe\uffff]")


def delete_lines(page: Page, ids: Collection[str]) -> Page:
    """Remove lines."""
    places = places_of(page)
    gone = chosen(places, ids)
    return rebuilt(page, _reparented([place for place in places if place not in gone], ids, None))


def set_text(page: Page, line_id: str, text: str) -> Page:
    """Give a line the text that a person typed. It has no confidence, which tells it from a machine's."""
    place, = chosen(places_of(page), [line_id])
    text = " ".join(filter(None, re.split(r"[ \t\n\r\v\f\x1c-\x1f\x85\u2028\u2029]+", _NOT_IN_XML.sub("", text))))
    texts, words = text.split(" "), place.line.words
    # As long as the words are as many, they keep their outlines.
    words = tuple(replace(word, text=own, text_confidence=None) for word, own in zip(words, texts, strict=False))
    line = replace(place.line, text=text or None, text_confidence=None,
                   words=words if text and len(texts) == len(place.line.words) else ())
    return _with(page, place, [line])


def join_lines(page: Page, ids: Collection[str], right_to_left: bool = True) -> Page:
    """Make one line of the pieces of a row. It takes the id and the place of the longest."""
    places = places_of(page)
    pieces = chosen(places, ids)
    if len(pieces) < 2:
        raise InputError("Select the pieces to join: hold Shift or Ctrl, and click them.")
    main = max(pieces, key=lambda place: curves.length(_course(place.line, page)))
    level = affine.rotation(-curves.heading(_course(main.line, page)))
    courses = {place.line: affine.apply(level, _course(place.line, page)) for place in pieces}
    lines = sorted(courses, key=lambda line: courses[line][:, 0].mean())
    along = _end_to_end([courses[line] for line in lines])
    baseline = affine.apply(level.T, along)
    shapes = [polygons.repair(line.polygon) for line in lines]
    thickness = _thickness(main.line)
    bridge = polygons.repair(polygons.band(baseline, 0.5 * thickness, 0.2 * thickness))
    lines = lines[::-1] if _reads_leftwards(lines, main.region, right_to_left) else lines
    read = [line for line in lines if line.text]
    rated = [line.text_confidence for line in read if line.text_confidence is not None]
    whole = replace(_shaped(main.line, baseline, polygons.outline(polygons.join([*shapes, bridge])), page),
                    text=" ".join(str(line.text) for line in read) or None,
                    # A text that is partly a person's counts as theirs, so that no machine replaces it.
                    text_confidence=min(rated) if read and len(rated) == len(read) else None)
    kept = [replace(place, line=whole) if place is main else place for place in places
            if place is main or place not in pieces]
    return rebuilt(page, _reparented(kept, ids, whole.id))


def split_line(page: Page, line_id: str, point: Sequence[float], right_to_left: bool = True) -> Page:
    """Cut a line in two, across its baseline at a point. Its text is cut at the space nearest to that place."""
    place, = chosen(places_of(page), [line_id])
    line, path = place.line, shapely.LineString(_course(place.line, page))
    at = path.project(shapely.Point(point))
    if min(at, path.length - at) < 2 * polygons.SHORTEST_BASELINE:
        raise InputError("That is too near the line's end to split it.")
    courses = [shapely.get_coordinates(substring(path, *ends)) for ends in ((0, at), (at, path.length))]
    frame = affine.rotation(-curves.heading(courses[1][:2])) @ affine.shift(*-courses[1][0])
    shape, far = polygons.repair(line.polygon), sum(page.size)
    sides = [shapely.Polygon(affine.apply(np.linalg.inv(frame), polygons.rectangle(0, -far, reach, far)))
             for reach in (-far, far)]
    halves = [_shaped(line, course, polygons.outline(polygons.join([shape.intersection(side)])), page)
              for course, side in zip(courses, sides, strict=True)]
    share = at / path.length
    if _reads_leftwards([line], place.region, right_to_left):
        halves, share = halves[::-1], 1 - share
    first, second = _cut_text(line.text or "", share)
    return _with(page, place, [replace(halves[0], text=first or None),
                               replace(halves[1], text=second or None, id=next(free_ids(page, "line")))])


def reshape_line(page: Page, line_id: str, baseline: Points, outline: Points) -> Page:
    """Give a line another baseline, and the outline that goes with it."""
    place, = chosen(places_of(page), [line_id])
    return _with(page, place, [_shaped(place.line, baseline, outline, page)])


def add_line(page: Page, baseline: Points, outline: Points, right_to_left: bool = True) -> Page:
    """Add a line where it is read. It goes into the cell that it lies in, or takes the role of a line beside it."""
    places = places_of(page)
    line = _shaped(Line(outline, id=next(free_ids(page, "line"))), baseline, outline, page)
    middle = polygons.repair(line.polygon).centroid
    for table in page.regions:
        for cell in table.cells:
            if table.lines and cell.cell and polygons.repair(cell.polygon).contains(middle):
                return rebuilt(page, _in_cell(places, Place(line, cell, table), page, right_to_left))
    near = [(distance(place.line, line, page), place.region) for place in places
            if place.table is None and place.region.category == "text" and place.region.kind != "heading"
            and flow_of(place.region) in (MAIN, FOOTNOTE, NOTE)]
    away, region = min(near, key=lambda pair: pair[0], default=(np.inf, None))
    region = another(region) if region and away < 1 else Region(outline, ())
    return rebuilt(page, inserted(places, [Place(line, region)], page, right_to_left))


def _in_cell(places: list[Place], new: Place, page: Page, right_to_left: bool) -> list[Place]:
    peers = [place for place in places if place.region is new.region]
    at = index_for(peers, [new.line], new.region, page, right_to_left)
    index = places.index(peers[at]) if at < len(peers) else len(places)  # a table gathers its lines from anywhere
    return [*places[:index], new, *places[index:]]


def _with(page: Page, old: Place, lines: Sequence[Line]) -> Page:
    """The page with some lines in the place of one."""
    return rebuilt(page, [replace(place, line=line) for place in places_of(page)
                          for line in (lines if place.line is old.line else [place.line])])


def _reparented(places: Sequence[Place], old: Collection[str], new: str | None) -> list[Place]:
    """No gloss may go on explaining a line that is gone."""
    return [replace(place, line=replace(place.line, parent=None if place.line.id == new else new))
            if place.line.parent in old else place for place in places]


def _shaped(line: Line, baseline: Points, outline: Points, page: Page) -> Line:
    """The line in a shape that PAGE accepts. The outline gives way to the baseline, which is what a person chose."""
    parts = [polygons.repair(outline), shapely.LineString(baseline).buffer(3, quad_segs=1)]
    polygon = polygons.fit_polygon(polygons.outline(polygons.join(parts)), placing.scan_outline(page.size))
    fitted = None if polygon is None else placing.fit_baseline(baseline, polygon, page.angle or 0)
    if polygon is None or fitted is None:
        raise InputError("That line is too short, or lies outside the scan.")
    return replace(line, polygon=polygon, baseline=fitted, confidence=None, words=(), images=(), draft=None)


def _course(line: Line, page: Page) -> Points:
    """A line's baseline; or for want of one, a level line through the lower part of its outline."""
    if line.baseline is not None:
        return np.asarray(line.baseline, float)
    if len(line.polygon) < 3:
        raise InputError("That line has neither an outline nor a baseline.")
    turn = affine.rotation(page.angle or 0)
    upright = affine.apply(turn, line.polygon)
    (left, top), (right, bottom) = upright.min(0), upright.max(0)
    return affine.apply(turn.T, np.array([[x, top + 0.65 * (bottom - top)] for x in (left, right)]))


def _thickness(line: Line) -> float:
    shape = polygons.repair(line.polygon)
    return max(2.0, 2 * shape.area / max(shape.length, 1))


def _end_to_end(courses: Sequence[Points]) -> Points:
    """One curve from level ones that are sorted from left to right."""
    whole = np.zeros((0, 2))
    for course in courses:
        course = course if course[-1, 0] >= course[0, 0] else course[::-1]
        if len(whole) and whole[-1, 0] - course[0, 0] > _BESIDE * min(np.ptp(whole[:, 0]), np.ptp(course[:, 0])):
            raise InputError("These lines stand one above the other. Only the pieces of one row can be joined.")
        whole = np.vstack([whole, course[course[:, 0] > whole[:, 0].max(initial=-np.inf)]])
    return whole


def _reads_leftwards(lines: Sequence[Line], region: Region, right_to_left: bool) -> bool:
    """What the lines' letters say, or else their region, or else the page."""
    ways = [unicodedata.bidirectional(letter) for line in lines for letter in line.text or ""]
    if leftwards := ways.count("AL") + ways.count("R") - ways.count("L"):
        return leftwards > 0
    return right_to_left if region.right_to_left is None else region.right_to_left


def _cut_text(text: str, share: float) -> tuple[str, str]:
    cuts = [0, *(space.start() for space in re.finditer(" ", text)), len(text)]
    cut = min(cuts, key=lambda index: abs(index - share * len(text)))
    return text[:cut], text[cut:].lstrip(" ")
